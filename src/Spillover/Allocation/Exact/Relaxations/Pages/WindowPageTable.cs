// The page table where a link depends on both its ends. A context holds every link that counts, so the table is exact:
// each entry is the best score − penalties below it. Where no ad can follow, the rest has no penalties, and so gets no
// allowance.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

internal sealed class WindowPageTable : PageTable
{
    private readonly Windows _windows;
    private readonly int _skipClass;

    // The slots of the last prefix that was asked about, and where it stood after each number of them.
    private readonly int[] _shown;
    private readonly (int Ads, int Context)[] _places;
    private int _depth;

    // Whether another ad can follow one in that prefix's next slot.
    private bool _hasRoomBelow;

    public WindowPageTable(Problem problem, Multipliers multipliers, PageShape shape, Windows windows)
        : base(problem, multipliers, shape)
    {
        _windows = windows;
        _skipClass = Candidates.AdClasses;
        _shown = Market.Scratch.Dirty<int>(Market.Slots);
        _places = Market.Scratch.Filled(Market.Slots + 1, (0, Windows.Top));
        LayOut(windows.Count);
    }

    public override double ExpectedWork => _windows.Work;

    /// <summary>There is nothing to refine.</summary>
    public override void Refine(int level, Prefix? good) { }

    public override void Tails(Prefix prefix, Span<double> tails) => Rests(prefix, 0, [], tails);

    public override void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        var (ads, context) = PlaceOf(prefix);
        var slot = prefix.Depth;
        var skips = slot - ads;
        var afterSkip = _windows.AfterSkip(context);
        rests.Fill(PageShape.Absent);
        rests[_skipClass] =
            Market.Prominence[slot] * _windows.SkipWorth(context)[skips]
            + Entry(ads, afterSkip, skips + 1)
            + (Shape.HasRoom(ads, slot + 1 + _windows.Wait(afterSkip)) ? allowance : 0);
        if (_windows.Wait(context) > 0 || !Shape.IsOpen(ads, slot))
            return;

        _hasRoomBelow = Shape.HasRoom(ads + 1, slot + Shape.Spacing);
        var steps = _windows.Steps(context);
        var below = Rows(ads + 1)[skips..];
        var hasAllowance = _hasRoomBelow && !leastPenalty.IsEmpty;
        for (var c = 0; c < steps.Length; c++)
            rests[c] = below[steps[c].RowAt] + (hasAllowance ? allowance - leastPenalty[c] : 0);
    }

    public override double Rest(int c, double link, double left, double rest, double extra) =>
        _hasRoomBelow ? rest - extra : rest;

    protected override bool TryDescribe(int ads, int context, out Context described)
    {
        described = new Context
        {
            IsOpen = _windows.Wait(context) == 0,
            AfterSkip = _windows.AfterSkip(context),
            Scale = 1,
            Attention = _windows.Attention(context),
            SkipWorth = _windows.SkipWorth(context),
        };
        return ads >= _windows.LeastAds(context);
    }

    protected override void BestOf(
        int ads,
        int context,
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        Span<double> worth
    )
    {
        var skips = Shape.LeastSkips(ads);
        var steps = _windows.Steps(context);
        PageKernels.BestStep(choices, steps, gains, _windows.Links[skips..], Rows(ads + 1)[skips..], worth);
    }

    protected override void LowerToWorth(
        int ads,
        int context,
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> heights,
        Span<double> margins
    )
    {
        var skips = Shape.LeastSkips(ads);
        var steps = _windows.Steps(context);
        var rests = Rows(ads + 1)[skips..];
        PageKernels.LowerToStep(choices, steps, gains, _windows.Links[skips..], rests, heights, margins);
    }

    /// <summary>Walks down from the last slot that the prefix shares with the one before.</summary>
    private (int Ads, int Context) PlaceOf(Prefix prefix)
    {
        var shown = prefix.Shown;
        for (var slot = shown.CommonPrefixLength(_shown.AsSpan(0, _depth)); slot < shown.Length; slot++)
        {
            var c = Candidates.Class[shown[slot]];
            var (ads, context) = _places[slot];
            Debug.Assert(c == _skipClass || (_windows.Wait(context) == 0 && Shape.IsOpen(ads, slot)), "it is a path");
            _shown[slot] = shown[slot];
            _places[slot + 1] =
                c == _skipClass
                    ? (ads, _windows.AfterSkip(context))
                    : (ads + 1, _windows.Steps(context)[c].RowAt / Shape.RowLength);
        }

        _depth = shown.Length;
        return _places[_depth];
    }
}
