using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Spillover.Analysis.Bidders;

namespace Spillover.Analysis;

/// <summary>Adds up the outcomes of some mechanisms against those of the first. Not safe for threads.</summary>
internal sealed class Ledger(ImmutableArray<Mechanism> mechanisms)
{
    private readonly Tally[] _tallies = [.. mechanisms.Select(_ => new Tally())];

    // Each mechanism with its share of exploring, against itself without.
    private readonly Tally[] _exploring = [.. mechanisms.Select(_ => new Tally())];
    private readonly Dictionary<OwnerName, Sums[]> _owners = [];
    private readonly long[] _slatesChanged = new long[mechanisms.Length];

    // For each mechanism, whether it has been truthful in every auction so far.
    private readonly bool[] _isTruthful =
    [
        .. mechanisms.Select(mechanism => mechanism.ChosenPricing == PricingRule.Vcg),
    ];
    private bool _hasScore;
    private bool _hasOrganic;

    public long Count => _tallies[0].Count;

    public ImmutableArray<Mechanism> Mechanisms => mechanisms;

    public ModelError Model { get; } = new(mechanisms.Length);

    /// <param name="valued">
    /// The auction with each ad's value as its bid. Welfare and utility are measured by those.
    /// </param>
    /// <param name="outcomes">One for each mechanism, at whatever was bid there.</param>
    public void Add(Auction valued, ImmutableArray<Outcome> outcomes)
    {
        var shown = outcomes.SelectMany(outcome => outcome.Placements()).Select(slot => slot.Ad).ToHashSet();
        var ads = valued.Ads.Where(ad => shown.Contains(ad.Id)).ToDictionary(ad => ad.Id);
        var ofBaseline = Measures(valued, ads, outcomes[0]);
        _hasScore |= outcomes[0].HasScore;
        _hasOrganic |= outcomes[0].OrganicValueLost is not null;
        Model.Add(valued, outcomes, outcome => Measures(valued, ads, outcome));
        foreach (var (mechanism, outcome) in outcomes.Index())
        {
            var own = Measures(valued, ads, outcome);
            _tallies[mechanism].Add([.. own, .. ofBaseline], outcome.TimedOut);
            _slatesChanged[mechanism] += outcome.Slate.SequenceEqual(outcomes[0].Slate) ? 0 : 1;
            _isTruthful[mechanism] &= outcome.Truthful || outcome.TimedOut;
            if (outcome.Variants?.Explored is { } explored)
            {
                var share = valued.Explore!.Value;
                var ofExplored = Measures(valued, ads, explored);
                var mixed = own.Zip(ofExplored, (usual, other) => double.Lerp(usual, other, share));
                _exploring[mechanism].Add([.. mixed, .. own], outcome.TimedOut);
            }

            foreach (var slot in outcome.Placements())
                AddForOwner(mechanism, ads[slot.Ad!], slot);
        }
    }

    public ImmutableArray<MechanismResult> Results() => [.. _tallies.Select(ResultOf)];

    public WholeLog ForBidders()
    {
        var spend = _owners.ToDictionary(owner => owner.Key, owner => owner.Value[0].Spend.ToDouble());
        return new WholeLog(mechanisms, [.. _isTruthful], Count, spend);
    }

    /// <summary>A result at any bids, with the model's error at these, whose slates are much the same.</summary>
    public MechanismResult WithModelError(MechanismResult result, int mechanism) =>
        Model.Widen(result, mechanism, logged: _tallies[mechanism].Result(result.Mechanism));

    public void Write(BinaryWriter writer)
    {
        writer.Write(_hasScore);
        writer.Write(_hasOrganic);
        Model.Write(writer);
        foreach (var tally in _tallies.Concat(_exploring))
            tally.Write(writer);
        Array.ForEach(_slatesChanged, writer.Write);
        Array.ForEach(_isTruthful, writer.Write);
        writer.Write(_owners.Count);
        foreach (var (owner, byMechanism) in _owners)
        {
            writer.Write(owner.Name);
            writer.Write(owner.IsAdvertiser);
            foreach (var sums in byMechanism)
                sums.Write(writer);
        }
    }

    /// <summary>Adds what another ledger of the same mechanisms wrote.</summary>
    public void Merge(BinaryReader reader)
    {
        _hasScore |= reader.ReadBoolean();
        _hasOrganic |= reader.ReadBoolean();
        Model.Merge(reader);
        foreach (var tally in _tallies.Concat(_exploring))
            tally.Merge(reader);
        foreach (ref var count in _slatesChanged.AsSpan())
            count += reader.ReadInt64();
        foreach (ref var isTruthful in _isTruthful.AsSpan())
            isTruthful &= reader.ReadBoolean();
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var name = reader.ReadString();
            var owner = new OwnerName(name, IsAdvertiser: reader.ReadBoolean());
            foreach (ref var sums in SumsOf(owner).AsSpan())
                sums.Merge(reader);
        }
    }

    private static double[] Measures(Auction valued, Dictionary<string, Ad> ads, Outcome outcome)
    {
        double welfare = 0,
            clicks = 0,
            score = 0;
        var results = 0;
        foreach (var slot in outcome.Slots)
        {
            if (slot.Organic is not null)
            {
                // An ad may have taken its own result off the page.
                while (valued.Organic[results].Id != slot.Organic)
                    results++;
                score += slot.ClickRate * (double)(valued.Organic[results].Value ?? 0);
                results++;
            }

            if (slot.Ad is null)
                continue;
            var ad = ads[slot.Ad];
            welfare += slot.ClickRate * (double)ad.Bid;
            clicks += slot.ClickRate;
            score += slot.ClickRate * ad.ScoreOfClick(ad.Bid);
        }

        double[] measures = [welfare, outcome.Revenue, clicks, score, outcome.OrganicValueLost ?? 0];
        if (outcome.Reaction is not var (from, to))
            return measures;

        var change = Measures(valued, ads, to).Zip(Measures(valued, ads, from), (after, before) => after - before);
        return [.. measures.Zip(change, (logged, added) => logged + added)];
    }

    private static OwnerChange Change(OwnerName owner, Sums own, Sums baseline) =>
        new(
            owner.Name,
            (own.Clicks - baseline.Clicks).ToDouble(),
            (own.Spend - baseline.Spend).ToDouble(),
            (own.Utility - baseline.Utility).ToDouble()
        )
        {
            IsAdvertiser = owner.IsAdvertiser,
            BaselineClicks = baseline.Clicks.ToDouble(),
            BaselineSpend = baseline.Spend.ToDouble(),
        };

    private Sums[] SumsOf(OwnerName owner)
    {
        ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(_owners, owner, out _);
        sums ??= new Sums[mechanisms.Length];
        return sums;
    }

    private void AddForOwner(int mechanism, Ad ad, Placement slot)
    {
        ref var sums = ref SumsOf(OwnerName.Of(ad))[mechanism];
        sums.Clicks += slot.ClickRate;
        sums.Spend += slot.ClickRate * (double)slot.Price;
        sums.Utility += slot.ClickRate * (double)(ad.Bid - slot.Price);
    }

    private MechanismResult ResultOf(Tally tally, int mechanism)
    {
        var changes = _owners
            .Select(owner => Change(owner.Key, owner.Value[mechanism], owner.Value[0]))
            .Where(change => change.Clicks != 0 || change.Spend != 0)
            .OrderByDescending(change => change.Utility)
            .ThenBy(change => change.Owner, StringComparer.Ordinal)
            .ThenBy(change => change.IsAdvertiser);
        var exploring = _exploring[mechanism];
        return WithModelError(Summary(tally, mechanism), mechanism) with
        {
            Owners = [.. changes],
            SlatesChanged = _slatesChanged[mechanism],
            Exploring = exploring.Count == 0 ? null : Summary(exploring, mechanism),
        };
    }

    private MechanismResult Summary(Tally tally, int mechanism)
    {
        var result = tally.Result(mechanisms[mechanism]);
        return result with
        {
            Score = _hasScore ? result.Score : null,
            OrganicValueLost = _hasOrganic ? result.OrganicValueLost : null,
        };
    }

    private struct Sums
    {
        public ExactNumber Clicks;
        public ExactNumber Spend;
        public ExactNumber Utility;

        public readonly void Write(BinaryWriter writer)
        {
            Clicks.Write(writer);
            Spend.Write(writer);
            Utility.Write(writer);
        }

        public void Merge(BinaryReader reader)
        {
            Clicks += ExactNumber.Read(reader);
            Spend += ExactNumber.Read(reader);
            Utility += ExactNumber.Read(reader);
        }
    }
}

/// <summary>An owner across auctions: an advertiser, or the id of an ad that has none.</summary>
internal readonly record struct OwnerName(string Name, bool IsAdvertiser)
{
    public static OwnerName Of(Ad ad) => new(ad.Advertiser ?? ad.Id, ad.Advertiser is not null);
}
