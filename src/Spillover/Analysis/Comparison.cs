using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spillover.Analysis;

/// <summary>
/// Replays auctions under several mechanisms and compares each with the first, auction by auction. Bids are held fixed,
/// although real bidders would adapt. Memory grows with the number of owners, not of auctions.
/// </summary>
public sealed class Comparison
{
    /// <summary>What every report of a comparison must say.</summary>
    public const string Caveat =
        "Bids are held fixed, although real bidders would adapt to another mechanism. Clicks are those that the "
        + "click model predicts.";

    private readonly Tally[] _tallies;
    private readonly Dictionary<(string Name, bool IsAdvertiser), Sums[]> _owners = [];
    private bool _hasScore;
    private bool _hasOrganic;

    /// <summary>Compares two mechanisms or more; by default rank with GSP, and exact with VCG.</summary>
    public Comparison(params IEnumerable<Mechanism> mechanisms)
    {
        Mechanisms = [.. mechanisms];
        Mechanisms = Mechanisms.IsEmpty ? [new(Allocator.Rank), new(Allocator.Exact)] : Mechanisms;
        ArgumentOutOfRangeException.ThrowIfLessThan(Mechanisms.Length, 2, nameof(mechanisms));
        _tallies = [.. Mechanisms.Select(_ => new Tally())];
    }

    /// <summary>The baseline, and then the others.</summary>
    public ImmutableArray<Mechanism> Mechanisms { get; }

    /// <summary>Runs an auction under every mechanism, and counts it. Safe to call from many threads.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses it, and then it counts for none.</exception>
    public void Add(Auction auction, CancellationToken cancellationToken = default) =>
        Count(auction, Replay(auction, cancellationToken));

    /// <summary>The first half of <see cref="Add"/>: the outcome under each mechanism.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses the auction.</exception>
    public ImmutableArray<Outcome> Replay(Auction auction, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        var auctions = Mechanisms.Select(mechanism =>
            auction with
            {
                Allocator = mechanism.Allocator,
                Pricing = mechanism.Pricing,
            }
        );
        return [.. auctions.Select(each => Auctioneer.Run(each, cancellationToken))];
    }

    /// <summary>
    /// The second half. Counting in the order of the input gives the same digits however many threads replay.
    /// </summary>
    /// <param name="auction">The auction.</param>
    /// <param name="outcomes">What <see cref="Replay"/> gave for it.</param>
    public void Count(Auction auction, ImmutableArray<Outcome> outcomes)
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, Mechanisms.Length, nameof(outcomes));
        var shown = outcomes.SelectMany(outcome => outcome.Slots).Select(slot => slot.Ad).ToHashSet();
        var ads = auction.Ads.Where(ad => shown.Contains(ad.Id)).ToDictionary(ad => ad.Id);
        lock (_tallies)
        {
            _hasScore |= outcomes[0].HasScore;
            _hasOrganic |= outcomes[0].OrganicValueLost is not null;
            foreach (var (mechanism, outcome) in outcomes.Index())
            {
                _tallies[mechanism].Add([.. Measures(outcome), .. Measures(outcomes[0])], outcome.TimedOut);
                foreach (var slot in outcome.Slots.Where(slot => slot.Ad is not null))
                    CountForOwner(mechanism, ads[slot.Ad!], slot);
            }
        }
    }

    /// <summary>The result for each mechanism, over the auctions so far.</summary>
    public ImmutableArray<MechanismResult> Results()
    {
        lock (_tallies)
            return [.. _tallies.Select(ResultOf)];
    }

    private static double[] Measures(Outcome outcome) =>
        [
            outcome.Welfare,
            outcome.Revenue,
            outcome.Slots.Sum(slot => slot.Ad is null ? 0 : slot.ClickRate),
            outcome.Score,
            outcome.OrganicValueLost ?? 0,
        ];

    private void CountForOwner(int mechanism, Ad ad, Placement slot)
    {
        var owner = (ad.Advertiser ?? ad.Id, ad.Advertiser is not null);
        ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(_owners, owner, out _);
        sums ??= new Sums[Mechanisms.Length];
        sums[mechanism].Clicks += slot.ClickRate;
        sums[mechanism].Spend += slot.ClickRate * (double)slot.Price;
        sums[mechanism].Utility += slot.ClickRate * (double)(ad.Bid - slot.Price);
    }

    private MechanismResult ResultOf(Tally tally, int mechanism)
    {
        var changes = _owners
            .Select(owner => Change(owner.Key, owner.Value[mechanism], owner.Value[0]))
            .Where(change => change.Clicks != 0 || change.Spend != 0)
            .OrderByDescending(change => change.Utility)
            .ThenBy(change => change.Owner, StringComparer.Ordinal);
        return new MechanismResult(
            Mechanisms[mechanism],
            tally.Count,
            tally.TimedOut,
            tally.Mean(0),
            tally.Mean(1),
            tally.Mean(2),
            tally.Ratio(1, 2),
            [.. changes]
        )
        {
            Score = _hasScore ? tally.Mean(3) : null,
            OrganicValueLost = _hasOrganic ? tally.Mean(4) : null,
        };
    }

    private static OwnerChange Change((string Name, bool IsAdvertiser) owner, Sums own, Sums baseline) =>
        new(owner.Name, own.Clicks - baseline.Clicks, own.Spend - baseline.Spend, own.Utility - baseline.Utility)
        {
            IsAdvertiser = owner.IsAdvertiser,
        };

    private record struct Sums(double Clicks, double Spend, double Utility);
}

/// <summary>A way to choose slates and price them.</summary>
/// <param name="Allocator">Chooses the slate.</param>
/// <param name="Pricing">By default, what suits the allocator.</param>
public sealed record Mechanism(Allocator Allocator, PricingRule? Pricing = null)
{
    /// <summary>As in <c>exact:vcg</c>.</summary>
    public override string ToString() => $"{Allocator}:{(Pricing ?? Allocator.DefaultPricing).Name()}";
}

/// <summary>How one mechanism did against the baseline.</summary>
/// <param name="Mechanism">The mechanism.</param>
/// <param name="Auctions">How many were replayed.</param>
/// <param name="TimedOut">How many of them it didn't finish in time.</param>
/// <param name="Welfare">For each auction.</param>
/// <param name="Revenue">For each auction.</param>
/// <param name="Clicks">On ads, for each auction.</param>
/// <param name="PricePerClick">All revenue over all clicks.</param>
/// <param name="Owners">
/// Those for whom anything changes, from the one that gains most to the one that loses most.
/// </param>
public sealed record MechanismResult(
    Mechanism Mechanism,
    long Auctions,
    long TimedOut,
    Estimate Welfare,
    Estimate Revenue,
    Estimate Clicks,
    Estimate PricePerClick,
    ImmutableArray<OwnerChange> Owners
)
{
    /// <summary>For each auction. Null unless some have organic results, weights or values.</summary>
    public Estimate? Score { get; init; }

    /// <summary>
    /// For each auction, as <see cref="Outcome.OrganicValueLost"/>. Null unless some have organic results.
    /// </summary>
    public Estimate? OrganicValueLost { get; init; }
}

/// <summary>A mean, and its difference from the baseline's. What can't be estimated is NaN.</summary>
/// <param name="Value">The mean.</param>
/// <param name="Difference">The mean less the baseline's.</param>
/// <param name="Margin">
/// Half the width of the difference's paired 95% confidence interval, if auctions are independent draws.
/// </param>
public readonly record struct Estimate(double Value, double Difference, double Margin);

/// <summary>What changes for one owner against the baseline, summed over all auctions.</summary>
/// <param name="Owner">The advertiser, or the id of an ad that has none.</param>
/// <param name="Clicks">The change in expected clicks.</param>
/// <param name="Spend">The change in what it pays.</param>
/// <param name="Utility">The change in click rate × (bid − price).</param>
public sealed record OwnerChange(string Owner, double Clicks, double Spend, double Utility)
{
    /// <summary>
    /// Whether <see cref="Owner"/> is an advertiser. An ad of the same name that has none is another owner.
    /// </summary>
    public bool IsAdvertiser { get; init; }
}
