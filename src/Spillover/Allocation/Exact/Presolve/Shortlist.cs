// The shortlist: the ads that some optimal slate, and some optimal slate of every pivot, is made of.
//
// An ad stands in for another if it is ranked higher, lowers no link in its place (or, see below, makes up for it), is of the same group where a rule
// speaks of groups, and lasts no longer. The exchange then loses no welfare. So an ad is dropped if any slate that shows
// it leaves one of its stand-ins free:
//  - The other K − 1 slots hold at most K − 1 stand-ins, fewer under a cap on the group. One more than that is enough.
//  - Under a cap on advertisers each other slot can shut out a whole owner, so K different owners are needed.
//  - A pivot lowers one owner's bids, so the count must hold without the owner that has most stand-ins.
// Where a link depends on the ad above alone and counts for the whole page, it multiplies the slots below, and those are worth
// at most the best ads with no links. A lower link is then made up for by a value that is higher by the link's loss on that.
// Each exchange moves up the ranking, so they end, in a slate of shortlisted ads. Keeping too many ads is always safe.

using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Presolve;

internal sealed class Shortlist
{
    // Keeps the cost linear where hardly any ad stands in for another.
    private const int MostCompared = 512;

    private readonly Market _market;
    private readonly Links _links;
    private readonly RuleBook _rules;
    private readonly int[] _next;
    private readonly int[] _ofOwner;
    private readonly int[] _owners;
    private readonly double[] _strengths;
    private int _compared;

    private Shortlist(Market market, RuleBook rules)
    {
        (_market, _links, _rules) = (market, market.Links, rules);
        _strengths = Strengths(market);
        _next = market.Scratch.Dirty<int>(market.Count);
        _ofOwner = market.HasAdvertisers ? market.Scratch.Zeroed<int>(market.Names.Owners) : [];
        _owners = market.HasAdvertisers ? market.Scratch.Dirty<int>(MostCompared) : [];
    }

    /// <summary>The shortlist in the order of the ranking. If the deadline strikes it is cut short, and proves nothing.</summary>
    public static Memory<int> Of(Market market, RuleBook rules, Deadline deadline) => new Shortlist(market, rules).Select(deadline);

    private Memory<int> Select(Deadline deadline)
    {
        var scratch = _market.Scratch;
        var ranking = _market.Ranking;
        var views = _links.Views;
        var kept = scratch.Dirty<int>(ranking.Length);
        var count = 0;

        // A pool is a list of kept ads that can be compared. Its bar, in each view, is an ad that had enough stand-ins.
        var pools = new PairMap<int>(!_rules.CapsGroups ? 0 : _links is MatrixLinks ? ranking.Length : _market.Names.Groups, scratch);
        var poolOfFamily = scratch.Zeroed<int>(2 + (_links is MatrixLinks ? _market.Count : _market.Names.Groups));
        var (ends, bars) = (scratch.Dirty<(int First, int Last)>(16), scratch.Dirty<int>(16 * views));
        var poolCount = 0;
        foreach (var ad in ranking)
        {
            if (count > 4 * _market.Slots && deadline.Spend(views + 4 * _compared))
                break;
            _compared = 0;
            if (!_rules.FitsAtAll(ad))
                continue;

            var (family, group) = (_links.Family(ad), _rules.CapsGroups ? _market.Names.Group[ad] : -1);
            if (group < 0 && poolOfFamily[family + 1] == 0)
                poolOfFamily[family + 1] = poolCount + 1;
            var pool = group < 0 ? poolOfFamily[family + 1] - 1 : pools.GetOrAdd(family, group, poolCount, out _);
            if (pool == poolCount)
            {
                scratch.Grow(ref ends, ++poolCount);
                scratch.Grow(ref bars, poolCount * views);
                ends[pool] = (-1, -1);
                bars.AsSpan(pool * views, views).Fill(-1);
            }
            else if (_links.CanBeReplaced(ad) && IsOutdone(ad, ends[pool].First, bars.AsSpan(pool * views, views), group < 0 ? _market.Slots : _rules.PerGroup))
            {
                continue;
            }

            kept[count++] = ad;
            if (!_links.CanStandIn(ad))
                continue;
            _next[ad] = -1;
            (ends[pool].First < 0 ? ref ends[pool].First : ref _next[ends[pool].Last]) = ad;
            ends[pool].Last = ad;
        }

        return kept.AsMemory(0, count);
    }

    private bool IsOutdone(int ad, int first, Span<int> bars, int needed)
    {
        var strengths = _strengths.AsSpan(ad * bars.Length, bars.Length);
        for (var view = 0; view < bars.Length; view++)
        {
            // Whatever stands in for the bar stands in for all that the bar does.
            if (bars[view] >= 0 && _strengths[bars[view] * bars.Length + view] >= strengths[view] && _rules.IsNoLonger(bars[view], ad))
                continue;
            if (!HasStandIns(ad, first, view, needed))
                return false;
            bars[view] = ad;
        }

        return true;
    }

    private bool HasStandIns(int ad, int first, int view, int needed)
    {
        var (strengths, next, views, owned) = (_strengths, _next, _links.Views, _market.HasAdvertisers);
        int found = 0, owners = 0, mostOfOne = 1, left = MostCompared;
        var (strength, enough) = (strengths[ad * views + view], false);
        for (var other = first; other >= 0 && left > 0 && !enough; other = next[other], left--)
        {
            var standsIn = (strengths[other * views + view] >= strength) & _rules.IsNoLonger(other, ad);
            found += standsIn ? 1 : 0;
            if (owned && standsIn)
            {
                var owner = _market.Names.Owner[other];
                if (_ofOwner[owner]++ == 0)
                    _owners[owners++] = owner;
                mostOfOne = Math.Max(mostOfOne, _ofOwner[owner]);
            }

            enough = owned && _rules.CapsAdvertisers ? owners - 1 >= _market.Slots : found - mostOfOne >= needed;
        }

        _compared += MostCompared - left;
        while (owners > 0)
            _ofOwner[_owners[--owners]] = 0;
        return enough;
    }

    /// <summary>For each ad and view, a number that a stand-in must match: its continuation, with its value where that can make up for it.</summary>
    private static double[] Strengths(Market market)
    {
        var views = market.Links.Views;
        var strengths = market.Scratch.Zeroed<double>(market.Count * views);
        if (market.Links is not ContinuationLinks links)
            return strengths;
        links.Continuations.CopyTo(strengths);
        if (!links.WholePage || !market.ProminenceFalls || market.Prominence[^1] < 1e-3)
            return strengths;

        // The most that the slots below can be worth, for each unit of the prominence of the ad's own.
        Span<double> worth = stackalloc double[views];
        for (var slot = 0; slot < market.Slots - 1; slot++)
        {
            var below = 0.0;
            for (var rank = 0; rank < Math.Min(market.Slots - slot - 1, market.Ranking.Length); rank++)
                below += market.Prominence[slot + 1 + rank] * market.Values[market.Ranking[rank]];
            worth[Math.Min(slot, views - 1)] = Math.Max(worth[Math.Min(slot, views - 1)], below / market.Prominence[slot]);
        }

        var values = market.Values;
        for (int ad = 0, at = 0; ad < values.Length; ad++)
        {
            for (var view = 0; view < views; view++, at++)
                strengths[at] = values[ad] + worth[view] * strengths[at];
        }

        return strengths;
    }
}
