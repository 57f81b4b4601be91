// The thresholds of any number of losers under the exact allocator, from a few solves that they share.
//
// A loser's threshold is where its value reaches the least that it needs in any opening. Losers of one kind have the
// same links and use the same of every rule, apart from their advertisers and tags. So a copy without those two, beside
// all the real ads, has every opening that any of them has, and needs no more than any of them. Where a loser fits the
// copy's best opening, that is its own best too. Where it doesn't, the copy gets the advertiser or the tags that were
// in the way, and is probed again.
//
// In a cascade, nearly every ad has its own links. But what an opening needs is a line in the continuation, so the
// least over all openings is concave in it, and never under the chord between two probes. A loser whose continuation
// lies between them is settled if one of their two openings is on that chord. Otherwise the next probe is where those
// cross.

using System.Text;
using Spillover.Analysis;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Pricing.Thresholds;

internal sealed class ThresholdFinder
{
    private const decimal Step = 0.000001m;

    private readonly Market _market;
    private readonly ConstraintSet _constraints;
    private readonly Prober _prober;
    private readonly StringBuilder _kind = new();

    // By kind: its probes, by rising continuation.
    private readonly Dictionary<string, List<Probed>> _probes = [];

    /// <param name="market">The auction.</param>
    /// <param name="chosen">A slate that is proved best.</param>
    /// <param name="overall">For all thresholds together.</param>
    public ThresholdFinder(Market market, int[] chosen, Deadline overall)
    {
        _market = market;
        _constraints = new ConstraintSet(market);
        _prober = new Prober(_constraints, chosen, overall);
    }

    /// <summary>
    /// Null for an ad under its reserve that would be shown without clicks, just to keep others apart.
    /// </summary>
    public Threshold? Find(int ad)
    {
        try
        {
            if (!_constraints.FitsAlone(ad))
                return new Threshold(null);
            var probed = _prober.InSet(ad) ?? Shared(ad) ?? _prober.Alone(ad);
            return probed.IsSpacer ? null : ThresholdOf(ad, probed);
        }
        catch (TimeoutException)
        {
            return new Threshold(null, TimedOut: true);
        }
    }

    private Threshold ThresholdOf(int ad, Probed probed)
    {
        if (probed.Best is not { } opening || _market.Quality(ad) == 0)
            return new Threshold(null);

        // A tie goes by lot, so the threshold is the first millionth at which the ad is surely ahead.
        var ahead = _market.Items[ad].BidFor(probed.Needed + _prober.Tolerance / opening.Exposure);
        var bid = Math.Floor((decimal)Math.Clamp(ahead, -1, 2 * (double)Limits.Amount) / Step) * Step + Step;
        bid = Math.Max(bid, _market.Reserve(ad));
        return new Threshold(bid > Limits.Amount ? null : Money.WithoutTrailingZeros(bid))
        {
            Slots = [.. opening.With(ad).Select(_market.Id)],
        };
    }

    /// <summary>Null if the ad needs a probe of its own.</summary>
    private Probed? Shared(int ad)
    {
        var own = _market.Items[ad];
        var hasOwnLinks = _market.Links is MatrixLinks || (_market.Links is GroupLinks links && links.HasPairs(ad));
        if (hasOwnLinks || _market.PromotedBy(ad) != NameIndex.None)
            return null;

        var copy = own.Advertiser is null && own.Tags.IsEmpty ? own : own with { Advertiser = null, Tags = [] };
        while (true)
        {
            var probed = Between(ad, copy, ProbesOfKind(ad, copy));
            if (probed.IsSpacer || probed.Best?.Slate.Contains(ad) == true)
                return null;
            if (probed.Best is null || WithWhatClashes(copy, own, probed.Best.Slate) is not { } stricter)
                return probed;
            copy = stricter;
        }
    }

    private List<Probed> ProbesOfKind(int ad, Ad copy)
    {
        var linksKind = _market.Links.Type == ClickModelType.Cascade ? 0 : _market.Links.Kind(ad);
        _kind.Clear().Append(linksKind).Append(' ').Append(_constraints.PlacementKind(ad));
        foreach (var knapsack in _constraints.Knapsacks)
            _kind.Append(' ').Append(knapsack.Amounts[ad]);
        if (_constraints.GroupQuota is not null)
            _kind.Append(' ').Append(_market.Names.Group[ad]);
        _kind.Append(' ').Append(copy.Advertiser is null ? -1 : _market.Names.Owner[ad]);
        foreach (var tag in copy.Tags)
            _kind.Append(' ').Append(_market.Names.Tags!.Names.Find(tag));

        var kind = _kind.ToString();
        return _probes.GetValueOrDefault(kind) ?? (_probes[kind] = []);
    }

    /// <summary>The copy with the ad's advertiser and tags that a slate has no room for. Null if it has room.</summary>
    private Ad? WithWhatClashes(Ad copy, Ad own, int[] slate)
    {
        if (_market.Auction.Rules is not { } rules || (rules.MaxPerAdvertiser ?? rules.MaxPerTag) is null)
            return null;
        var others = slate.Where(ad => ad != Market.Empty).Select(ad => _market.Items[ad]).ToList();
        var ofAdvertiser = own.Advertiser is null ? 0 : others.Count(ad => ad.Advertiser == own.Advertiser);
        if (ofAdvertiser >= rules.MaxPerAdvertiser)
            return copy with { Advertiser = own.Advertiser };
        var full = own.Tags.RemoveAll(tag => !(others.Count(ad => ad.Tags.Contains(tag)) >= rules.MaxPerTag));
        return full.IsEmpty ? null : copy with { Tags = [.. copy.Tags.Union(full).Order(StringComparer.Ordinal)] };
    }

    /// <summary>What a probe at the ad's continuation comes to, from as few more probes as will settle that.</summary>
    private Probed Between(int ad, Ad copy, List<Probed> probes)
    {
        var openings = _prober.Openings;
        var own = openings.ContinuationOf(ad);
        while (true)
        {
            var place = probes.Count(probe => probe.Continuation < own);
            var low = probes.ElementAtOrDefault(place - 1);
            var high = probes.ElementAtOrDefault(place);
            if (high?.Continuation == own)
                return high;
            if (low is not null && high is not null && OnChord(low, high, own) is { } opening)
                return new Probed(own, opening);

            var next =
                low is null ? openings.LeastContinuation
                : high is null ? openings.MostContinuation
                : Crossing(low, high) ?? own;
            var known = probes.Select(probe => probe.Best).OfType<Opening>();
            probes.Insert(place, _prober.Copy(ad, copy, next, known));
        }
    }

    private static bool IsExact(Probed probed) => probed is { IsSpacer: false, Best: not null, Needed: >= 0 };

    private Opening? OnChord(Probed low, Probed high, double continuation)
    {
        if (!IsExact(low) || !IsExact(high))
            return null;
        var share = (continuation - low.Continuation) / (high.Continuation - low.Continuation);
        var chord = low.Needed + share * (high.Needed - low.Needed);
        var best = low.Best!.Needed(continuation) <= high.Best!.Needed(continuation) ? low.Best : high.Best;
        return (best.Needed(continuation) - chord) * best.Exposure <= _prober.Tolerance ? best : null;
    }

    /// <summary>Null unless their openings need the same at a continuation that is clearly between theirs.</summary>
    private static double? Crossing(Probed low, Probed high)
    {
        const double Clearly = 1e-9;
        if (!IsExact(low) || !IsExact(high))
            return null;
        var crossing = (high.Best!.NeededAtZero - low.Best!.NeededAtZero) / (low.Best.Slope - high.Best.Slope);
        return crossing > low.Continuation + Clearly && crossing < high.Continuation - Clearly ? crossing : null;
    }
}
