// Cuts a branch because exchanging two ads does at least as well. Two ads of a chain have the same links and use the
// same resources, so their exchange changes nothing but their own slots. No exchange moves an organic result.
//
//  - Passed over: a shown ad whose chain has a better one that is still free, and can't get a slot of more exposure
//    further down. The better one can take the slot, or change places with it later.
//  - Twins: the later of two ads of a chain that have the same value, before the earlier.
//  - In order: with one class and falling prominence, only slates in the order of value are searched.
//  - Neighbours: two ads in a cascade with a full window that are clearly better the other way round. The slots below
//    get both their links in either order.
//
// A cut that overrates the exposure of an ad's own slot loses slates. So that number is exact here, and only what an
// ad could get further down is an AtMost.
//
// Each exchange gains score, or loses none and brings a better ad forward, so one optimal slate survives them all, and
// the transpositions too. docs/solver.md has that argument, with an example.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class ExchangeCuts
{
    // A gain must be well past what the transpositions take for rounding, or the two could defer to each other.
    private const double Clearly = 1e-12;

    private readonly Incumbent _incumbent;
    private readonly Market _market;
    private readonly Candidates _candidates;
    private readonly ClassLinks _links;
    private readonly double[] _mostProminenceBelow;
    private readonly bool _attentionOnlyFalls;
    private readonly bool _cutsPassedOver;
    private readonly bool _cutsNeighbours;

    public ExchangeCuts(Problem problem, Incumbent incumbent)
    {
        _incumbent = incumbent;
        _market = problem.Market;
        _candidates = problem.Candidates;
        _links = problem.Links;
        _mostProminenceBelow = _market.Scratch.Zeroed<double>(_market.Slots);
        for (var slot = _market.Slots - 2; slot >= 0; slot--)
            _mostProminenceBelow[slot] = Math.Max(_mostProminenceBelow[slot + 1], _market.Prominence[slot + 1]);
        _attentionOnlyFalls = _market.Links.AttentionOnlyFalls;
        _cutsPassedOver = problem.Effort.Uses(Device.PassedOver) && !_candidates.Crowded.IsEmpty;
        InOrder = GoInOrder(problem);

        // Two neighbours may change places only if no other slot and no rule can tell.
        var isFullCascade = _market.Links is { FullWindow: true, Type: ClickModelType.Cascade };
        var maySwap = isFullCascade && !problem.Constraints.DependsOnSlot && !_candidates.HasMergedClasses;
        _cutsNeighbours = maySwap && problem.Effort.Uses(Device.Neighbours);
    }

    /// <inheritdoc cref="GoInOrder"/>
    public bool InOrder { get; }

    /// <summary>Whether some optimal slate has its ads in the order of their values.</summary>
    public static bool GoInOrder(Problem problem)
    {
        // Then all links are one number, no slot is left empty, and so exposure falls with the prominence.
        var allAdsAlike = problem.Candidates is { Classes: 1, ExactClasses: 1 };
        var hasOneLink =
            problem.Market.Links.Type is ClickModelType.Position or ClickModelType.Cascade or ClickModelType.AdAd;
        var exposureFalls = problem.Market.ProminenceFalls && hasOneLink;
        return allAdsAlike && exposureFalls && problem.Effort.Uses(Device.InOrder);
    }

    /// <summary>Whether a candidate need not be tried in a prefix's next slot.</summary>
    public bool Excludes(Prefix prefix, int candidate) =>
        MustWait(prefix, candidate) || (_cutsNeighbours && IsBetterAbove(prefix, candidate));

    /// <summary>Whether a prefix need not be continued, since the slots that are left are seen too little.</summary>
    public bool Ends(Prefix prefix)
    {
        Debug.Assert(!prefix.IsRelaxed, "a cut needs the true exposure of each slot");
        if (!_cutsPassedOver || prefix.Depth == 0)
            return false;
        var shown = prefix.Shown;
        var last = shown.Length - 1;
        var classes = _candidates.Class;
        var better = _candidates.Better;
        var seenBelow = _mostProminenceBelow[last] * (_attentionOnlyFalls ? prefix.Carry : 1);
        for (var slot = 0; slot < last; slot++)
        {
            // Which of these holds is hard to predict, so they take no jumps.
            var upper = shown[slot];
            var betterIsFree = (better[upper] != Candidates.None) & !prefix.Uses(Math.Max(better[upper], 0));
            if (betterIsFree & (seenBelow * _links.Into(classes[upper])).IsNoMoreThan(prefix.Exposure(slot)))
                return true;
        }

        return false;
    }

    /// <summary>Whether a candidate must wait for the one before it in its chain, which is still free.</summary>
    private bool MustWait(Prefix prefix, int candidate)
    {
        var better = _candidates.Better[candidate];
        if (better == Candidates.None || prefix.Uses(better))
            return false;
        Debug.Assert(_candidates.Value[better] >= _candidates.Value[candidate], "a chain falls in value");
        Debug.Assert(!_candidates.IsMerged(_candidates.Class[candidate]), "the ads of a chain have the same links");
        var isTwin = _candidates.Value[better] == _candidates.Value[candidate];
        if (InOrder || isTwin)
            return true;

        var attention = prefix.Carry * prefix.LinkTo(candidate);
        var exposure = _market.Prominence[prefix.Depth] * attention;
        var attentionBelow = (_attentionOnlyFalls ? attention : 1) * _links.Into(_candidates.Class[candidate]);
        return _cutsPassedOver && (_mostProminenceBelow[prefix.Depth] * attentionBelow).IsNoMoreThan(exposure);
    }

    /// <summary>Whether a candidate and the prefix's last ad would clearly gain by changing places.</summary>
    private bool IsBetterAbove(Prefix prefix, int candidate)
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
