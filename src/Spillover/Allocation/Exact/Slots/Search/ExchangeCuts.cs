// Cuts a branch because exchanging two ads does at least as well. Each cut rests on a precondition that is named here.
//
//  - Misordered: two shown ads of one exact class, the better in a slot of no more weight. They have the same links and
//    can change places under the rules, so the exchange changes nothing but their own two slots.
//  - Passed over: a shown ad whose chain has a better one that is still free, and can't get a slot of more weight
//    further down. The better one has the same links and uses the same resources, so it can take the slot, or change
//    places with it later.
//  - Twins: the later of two ads of a chain that have the same value, before the earlier.
//  - Neighbours: two ads in a cascade over the whole page that are clearly better the other way round.
//  - In order: with one class and falling weights, only slates in the order of value are searched.
//
// A cut that overrates the weight of an ad's own slot loses slates. So weights here are exact, and only what an ad
// could get further down is an AtMost.
//
// No exchange changes which slots hold ads, so no organic result moves. The ads of a class may take the same slots.
//
// Each exchange gains score, or loses none and brings a better ad forward, so one optimal slate survives them all,
// and the transpositions too. docs/solver.md has that argument, with an example.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class ExchangeCuts
{
    // A gain must be well past what the transpositions take for rounding, or the two could defer to each other.
    private const double Clearly = 1e-12;

    private readonly Market _market;
    private readonly Effort _effort;
    private readonly Candidates _candidates;
    private readonly ClassLinks _links;
    private readonly Incumbent _incumbent;
    private readonly double[] _mostProminenceBelow;
    private readonly bool _attentionOnlyFalls;
    private readonly bool _maySwapNeighbours;

    public ExchangeCuts(Problem problem, Solve solve)
    {
        _market = problem.Market;
        _effort = problem.Effort;
        _candidates = problem.Candidates;
        _links = problem.Links;
        _incumbent = solve.Incumbent;
        _mostProminenceBelow = _market.Scratch.Zeroed<double>(_market.Slots);
        for (var slot = _market.Slots - 2; slot >= 0; slot--)
            _mostProminenceBelow[slot] = Math.Max(_mostProminenceBelow[slot + 1], _market.Prominence[slot + 1]);
        _attentionOnlyFalls = _market.Links.AttentionOnlyFalls;
        InOrder = GoInOrder(problem);

        // Two neighbours may change places only if no other slot and no rule can tell.
        var wholePageCascade = _market.Links is { WholePage: true, Type: ClickModelType.Cascade };
        _maySwapNeighbours = wholePageCascade && !problem.Constraints.DependsOnSlot && !_candidates.HasMergedClasses;
        _maySwapNeighbours &= _effort.Uses(Device.Swaps);
    }

    /// <inheritdoc cref="GoInOrder"/>
    public bool InOrder { get; }

    /// <summary>Whether some optimal slate has its ads in the order of their values.</summary>
    public static bool GoInOrder(Problem problem)
    {
        // Then all links are one number, no slot is left empty, and so weights fall with the prominence.
        var allAdsAlike = problem.Candidates is { Classes: 1, ExactClasses: 1 };
        var weightsFall = problem.Market.ProminenceFalls && problem.Market.Links.Type != ClickModelType.SlotAd;
        return allAdsAlike && weightsFall && problem.Effort.Uses(Device.InOrder);
    }

    /// <summary>Whether a candidate need not be tried in a prefix's next slot.</summary>
    public bool Excludes(Prefix prefix, int candidate) =>
        MustWait(prefix, candidate) || (_maySwapNeighbours && NeighbourShouldSwap(prefix, candidate));

    /// <summary>Whether a prefix need not be continued, now that its last slot is filled.</summary>
    public bool Ends(Prefix prefix)
    {
        if (_candidates.Crowded.IsEmpty || prefix.Depth == 0)
            return false;
        var shown = prefix.Shown;
        var last = shown.Length - 1;
        var classes = _candidates.Class;
        var values = _candidates.Value;
        var better = _candidates.Better;
        var exactClass = classes[shown[last]] < _candidates.ExactClasses ? classes[shown[last]] : -1;
        exactClass = _effort.Uses(Device.Misordered) ? exactClass : -1;
        var cutsPassedOver = _effort.Uses(Device.PassedOver);
        var value = values[shown[last]];
        var weight = prefix.Weight(last);
        var clearGain = _incumbent.Cutoff * Clearly;
        var seenBelow = _mostProminenceBelow[last] * (_attentionOnlyFalls ? prefix.Carry : 1);
        for (var slot = 0; slot < last; slot++)
        {
            var upper = shown[slot];
            var upperWeight = prefix.Weight(slot);
            if (classes[upper] == exactClass && AreMisordered(values[upper], upperWeight, value, weight, clearGain))
                return true;

            // Which of these holds is hard to predict, so they take no jumps.
            var betterIsFree = (better[upper] != Candidates.None) & !prefix.Uses(Math.Max(better[upper], 0));
            if (cutsPassedOver & betterIsFree & (seenBelow * _links.Into(classes[upper])).IsNoMoreThan(upperWeight))
                return true;
        }

        return false;
    }

    /// <summary>A tie in weight puts the better ad first. Moving it down must gain clearly.</summary>
    private static bool AreMisordered(
        double upperValue,
        double upperWeight,
        double value,
        double weight,
        double clearGain
    ) => upperValue < value ? upperWeight >= weight : (upperValue - value) * (weight - upperWeight) > clearGain;

    /// <summary>Whether the candidate before this one in its chain is free, and should go first.</summary>
    private bool MustWait(Prefix prefix, int candidate)
    {
        var better = _candidates.Better[candidate];
        if (better == Candidates.None || prefix.Uses(better))
            return false;
        var isTwin = _candidates.Value[better] == _candidates.Value[candidate];
        if (InOrder || (isTwin && _effort.Uses(Device.Twins)))
            return true;
        if (!_effort.Uses(Device.PassedOver))
            return false;

        var attention = prefix.Carry * prefix.LinkTo(candidate);
        var weight = _market.Prominence[prefix.Depth] * attention;
        var attentionBelow = (_attentionOnlyFalls ? attention : 1) * _links.Into(_candidates.Class[candidate]);
        return (_mostProminenceBelow[prefix.Depth] * attentionBelow).IsNoMoreThan(weight);
    }

    private bool NeighbourShouldSwap(Prefix prefix, int candidate)
    {
        var slot = prefix.Depth;
        if (slot == 0 || prefix.Shown[^1] == _candidates.EmptySlot || candidate == _candidates.EmptySlot)
            return false;
        var value = _candidates.Value[candidate];
        var upperValue = _candidates.Value[prefix.Shown[^1]];
        var linkIfSwapped = _links.Between(slot - 1, candidate, prefix.Shown[^1]);
        var gainAbove = _market.Prominence[slot - 1] * (value - upperValue);
        var gainHere = _market.Prominence[slot] * (linkIfSwapped * upperValue - prefix.LinkTo(candidate) * value);
        return prefix.Carry * (gainAbove + gainHere) > _incumbent.Cutoff * Clearly;
    }
}
