// The shortlist: the ads that some optimal slate, and some optimal slate of every pivot, is made of.
//
// An ad stands in for another if it is ranked higher, lowers no link in its place, is of the same group where groups
// have a quota, and uses no more of any other constraint. The exchange then loses no score and breaks no rule. So an
// ad is dropped if any slate that shows it leaves one of its stand-ins free:
//  - With at most K ads on the page, the others are at most K − 1 stand-ins, fewer under a quota on the group. One more
//    than that is enough.
//  - Under a quota on owners each other slot can shut out a whole owner, so K different owners are needed.
//  - A pivot lowers one owner's bids, so the count must hold without the owner that has most stand-ins.
//
// Where a link depends on the ad above alone and the window is full, it multiplies the slots below, and those
// are worth at most the best ads with no links. A lower link is then made up for by a value that is higher by the loss
// on those.
//
// An exchange moves no organic result, and a stand-in's links with those count like any other. It must also be allowed
// in every slot that the dropped ad is. An ad that promotes a result would move others, so it takes no part.
//
// Each exchange moves up the ranking, so they end, in a slate of shortlisted ads. Keeping too many ads is always safe.

using System.Diagnostics;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Model;

internal sealed class Shortlist
{
    private const int None = -1;

    // Below this, dividing by a slot's prominence would lose the precision that the comparison of strengths needs.
    private const double LeastProminence = 1e-3;

    private readonly Market _market;
    private readonly Links _links;
    private readonly ConstraintSet _constraints;
    private readonly int _mostCompared;
    private readonly int _views;
    private readonly double[] _strengths;

    // A pool is a list of the kept ads that can be compared: those of one family, and of one group if groups have a
    // quota.
    private readonly PairMap<int> _poolOfGroup;
    private readonly int[] _poolOfFamily;
    private readonly int[] _nextInPool;
    private (int First, int Last)[] _pools;
    private int _poolCount;

    // For each pool and view, an ad that had enough stand-ins. Whatever stands in for it stands in for all that it
    // does.
    private int[] _bars;

    // The stand-ins of one ad, counted by owner, and the owners that have any.
    private readonly int[] _ofOwner;
    private readonly int[] _owners;
    private int _compared;

    private Shortlist(Market market, ConstraintSet constraints, Effort effort)
    {
        var scratch = market.Scratch;
        _market = market;
        _links = market.Links;
        _constraints = constraints;
        _mostCompared = effort.Uses(Device.Shortlist) ? effort.MostCompared : 0;
        _views = _links.Views;
        _strengths = Strengths(market, effort);
        var families = _links is MatrixLinks ? market.Count : market.Names.Groups;
        _poolOfGroup = new PairMap<int>(constraints.GroupQuota is null ? 0 : families, scratch);
        _poolOfFamily = scratch.Filled(families + 2, None);
        _nextInPool = scratch.Dirty<int>(market.Count);
        _pools = scratch.Dirty<(int, int)>(16);
        _bars = scratch.Dirty<int>(16 * _views);
        _ofOwner = market.HasAdvertisers ? scratch.Zeroed<int>(market.Names.Owners) : [];
        _owners = market.HasAdvertisers ? scratch.Dirty<int>(_mostCompared) : [];
    }

    /// <summary>
    /// The shortlist in the order of the ranking. If the deadline strikes it is cut short, and proves nothing.
    /// </summary>
    public static Memory<int> Of(Market market, ConstraintSet constraints, Effort effort, Deadline deadline) =>
        new Shortlist(market, constraints, effort).Select(deadline);

    private Memory<int> Select(Deadline deadline)
    {
        var kept = _market.Scratch.Dirty<int>(_market.Ranking.Length);
        var count = 0;
        var groupQuota = _constraints.GroupQuota;
        foreach (var ad in _market.Ranking)
        {
            if (count > 4 * _market.Slots && deadline.Spend(_views + 4 * _compared))
                break;
            _compared = 0;
            if (!_constraints.FitsAlone(ad))
                continue;
            if (_market.PromotedBy(ad) != NameIndex.None)
            {
                kept[count++] = ad;
                continue;
            }

            var group = groupQuota is null ? None : _market.Names.Group[ad];
            var pool = PoolOf(_links.Family(ad), group);
            var needed = Math.Min(_constraints.MostAds, group == None ? int.MaxValue : groupQuota!.Capacity);
            if (_links.CanBeReplaced(ad) && IsOutdone(ad, pool, needed))
                continue;
            kept[count++] = ad;
            if (_links.CanStandIn(ad))
                Append(ad, pool);
        }

        return kept.AsMemory(0, count);
    }

    private int PoolOf(int family, int group)
    {
        if (group == None && _poolOfFamily[family + 1] == None)
            _poolOfFamily[family + 1] = _poolCount;
        var pool = group == None ? _poolOfFamily[family + 1] : _poolOfGroup.GetOrAdd(family, group, _poolCount, out _);
        if (pool < _poolCount)
            return pool;
        _poolCount++;
        _market.Scratch.Grow(ref _pools, _poolCount);
        _market.Scratch.Grow(ref _bars, _poolCount * _views);
        _pools[pool] = (None, None);
        _bars.AsSpan(pool * _views, _views).Fill(None);
        return pool;
    }

    private void Append(int ad, int pool)
    {
        _nextInPool[ad] = None;
        if (_pools[pool].First == None)
            _pools[pool].First = ad;
        else
            _nextInPool[_pools[pool].Last] = ad;
        _pools[pool].Last = ad;
    }

    private bool IsOutdone(int ad, int pool, int needed)
    {
        var bars = _bars.AsSpan(pool * _views, _views);
        for (var view = 0; view < bars.Length; view++)
        {
            if (bars[view] != None && StandsIn(bars[view], ad, view))
                continue;
            if (!HasStandIns(ad, pool, view, needed))
                return false;
            bars[view] = ad;
        }

        return true;
    }

    private bool StandsIn(int better, int ad, int view) =>
        (_strengths[better * _views + view] >= _strengths[ad * _views + view])
        & (!_constraints.Any || _constraints.UsesNoMore(better, ad));

    private bool HasStandIns(int ad, int pool, int view, int needed)
    {
        var hasOwners = _market.HasAdvertisers;
        var ownersNeeded = _constraints.OwnerQuota is null ? 0 : _constraints.MostAds + 1;
        var found = 0;
        var owners = 0;
        var mostOfOne = 1;
        var compared = 0;
        var enough = false;
        for (
            var other = _pools[pool].First;
            other != None && compared < _mostCompared && !enough;
            other = _nextInPool[other]
        )
        {
            Debug.Assert(_market.Values[other] >= _market.Values[ad], "a stand-in ranks higher");
            Debug.Assert(_links.Family(other) == _links.Family(ad) && _links.CanStandIn(other), "and lowers no link");
            var standsIn = StandsIn(other, ad, view);
            compared++;
            found += standsIn ? 1 : 0;
            if (hasOwners && standsIn)
            {
                var owner = _market.Names.Owner[other];
                if (_ofOwner[owner] == 0)
                    _owners[owners++] = owner;
                _ofOwner[owner]++;
                mostOfOne = Math.Max(mostOfOne, _ofOwner[owner]);
            }

            enough = ownersNeeded > 0 ? owners >= ownersNeeded : found - mostOfOne >= needed;
        }

        _compared += compared;
        foreach (var owner in _owners.AsSpan(0, owners))
            _ofOwner[owner] = 0;
        return enough;
    }

    /// <summary>
    /// For each ad and view, a number that a stand-in must match: its continuation, with its value where that can make
    /// up for it.
    /// </summary>
    private static double[] Strengths(Market market, Effort effort)
    {
        var views = market.Links.Views;
        var strengths = market.Scratch.Zeroed<double>(market.Count * views);
        if (market.Links is not ContinuationLinks links)
            return strengths;
        links.Continuations[..(market.Count * views)].CopyTo(strengths);
        var valueMakesUp = links.FullWindow && market.ProminenceFalls && market.Prominence[^1] >= LeastProminence;
        if (!valueMakesUp || !effort.Uses(Device.ValueMakesUp))
            return strengths;

        var bestResult = 0.0;
        foreach (var value in market.ResultValues)
            bestResult = Math.Max(bestResult, value);

        // The most that the slots below can be worth, for each unit of the prominence of the ad's own.
        Span<double> worthBelow = stackalloc double[views];
        for (var slot = 0; slot < market.Slots - 1; slot++)
        {
            var below = 0.0;
            for (var rank = 0; rank < market.Slots - slot - 1; rank++)
            {
                var value = rank < market.Ranking.Length ? market.Values[market.Ranking[rank]] : 0;
                below += market.Prominence[slot + 1 + rank] * Math.Max(value, bestResult);
            }

            var view = Math.Min(slot, views - 1);
            worthBelow[view] = Math.Max(worthBelow[view], below / market.Prominence[slot]);
        }

        var values = market.Values;
        for (var ad = 0; ad < values.Length; ad++)
        {
            for (var view = 0; view < views; view++)
                strengths[ad * views + view] = values[ad] + worthBelow[view] * strengths[ad * views + view];
        }

        return strengths;
    }
}
