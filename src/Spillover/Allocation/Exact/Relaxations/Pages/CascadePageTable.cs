// The page table for a cascade with a full window.
//
// The attention is the product of the results' continuations, which follows from the skips, and that of the ads', which
// is called the carry here. A context is a point of a grid over the carry, and the slots until the next ad.
//
// Any one path's score − penalties is a line in the carry, so the best of them is convex in it, and is never over the
// chord between two points. A real rest is also in proportion to the carry. So the bound at any point, allowance
// included, holds for a prefix once it is scaled to that one's carry, and the search takes the least of these.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

internal sealed class CascadePageTable : PageTable
{
    private readonly int _skipClass;
    private readonly CarryGrids _grids;
    private readonly double[] _keys;

    // By skips: the product of the results' continuations, and that × the next result's value.
    private readonly double[] _attention;
    private readonly double[] _skipWorth;

    // Where an ad leads from the last prefix that was asked about, but for its own link. Null if none may come.
    private Place? _afterAd;

    public CascadePageTable(Problem problem, Multipliers multipliers, PageShape shape)
        : base(problem, multipliers, shape)
    {
        _skipClass = Candidates.AdClasses;
        _grids = new CarryGrids(problem, shape.MostAds);
        _keys = Market.Scratch.Dirty<double>(Candidates.Count);
        _attention = Market.Scratch.Zeroed<double>(shape.RowLength);
        _skipWorth = Market.Scratch.Zeroed<double>(shape.RowLength);
        _attention[0] = 1;
        for (var skips = 0; skips < Market.Slots; skips++)
        {
            var isResult = skips < Market.Results;
            var link = isResult ? problem.Results!.Outgoing(0, skips) : Market.Links.EmptyLink;
            _skipWorth[skips] = isResult ? _attention[skips] * Market.ResultValues[skips] : 0;
            _attention[skips + 1] = _attention[skips] * link;
        }
    }

    public override double ExpectedWork => (double)_grids.MostPoints * Shape.Eights * (20 + Shape.MostAds);

    public override bool NeedsGoodSlate => true;

    private ReadOnlySpan<double> Continuations => Links.ContinuationBounds(0);

    public static bool CanDescribe(Problem problem) =>
        problem.Market.Links is { Type: ClickModelType.Cascade, AttentionOnlyFalls: true };

    public override void Refine(int level, Prefix? good)
    {
        _grids.LayOut(level, good!.Shown);
        LayOut(contexts: _grids.MostPoints * Shape.Spacing);
    }

    public override void Tails(Prefix prefix, Span<double> tails)
    {
        var place = PlaceOf(prefix);
        tails.Fill(PageShape.Absent);
        if (AfterAd(place) is { } afterAd)
            RaiseToChords(afterAd, Continuations, tails);
        Span<double> skipped = [0, 0, 0, 0, 0, 0, 0, 0];
        RaiseToChords(AfterSkip(place), [1, 1, 1, 1, 1, 1, 1, 1], skipped);
        tails[_skipClass] = WorthOfSkip(place) + skipped[0];
    }

    public override void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        var place = PlaceOf(prefix);
        _afterAd = AfterAd(place);
        rests.Fill(PageShape.Absent);
        if (_afterAd is { } afterAd)
            ScaleRests(afterAd, allowance, leastPenalty, rests);
        rests[_skipClass] = WorthOfSkip(place) + ScaledRest(AfterSkip(place), allowance);
    }

    public override double Rest(int c, double link, double left, double rest, double extra) =>
        _afterAd is { } place && c != _skipClass
            ? ScaledRest(place with { Carry = place.Carry * Continuations[c] }, left)
            : rest;

    protected override bool TryDescribe(int ads, int context, out Context described)
    {
        var (wait, point) = Math.DivRem(context, _grids.MostPoints);
        var grid = _grids[ads];
        described = new Context
        {
            IsOpen = wait == 0,
            AfterSkip = wait == 0 ? context : context - _grids.MostPoints,
            Scale = point < grid.Length ? grid[point] : 0,
            Attention = _attention,
            SkipWorth = _skipWorth,
        };
        return point < grid.Length;
    }

    /// <summary>A choice is never best if one without a penalty has as high a value and continuation.</summary>
    protected override Span<PageChoice> Sieve(Span<PageChoice> choices)
    {
        var links = Continuations;
        var bar = (Value: 0.0, Link: -1.0);
        var kept = 0;
        foreach (var choice in choices)
        {
            if (choice.Penalty >= 0 && choice.Value <= bar.Value && links[choice.Class] <= bar.Link)
                continue;
            if (choice is { Penalty: 0, Value: > 0 } && links[choice.Class] > bar.Link)
                bar = (choice.Value, links[choice.Class]);
            choices[kept++] = choice;
        }

        return choices[..kept];
    }

    /// <summary>By rising continuation, so that those under one chord stand together.</summary>
    protected override void Arrange(Span<PageChoice> choices)
    {
        for (var i = 0; i < choices.Length; i++)
            _keys[i] = Continuations[choices[i].Class];
        _keys.AsSpan(0, choices.Length).Sort(choices);
    }

    protected override void BestOf(
        int ads,
        int context,
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        Span<double> worth
    )
    {
        var carry = _grids[ads][context];
        worth.Fill(PageShape.Absent);
        while (!choices.IsEmpty)
        {
            var under = FirstChord(ads, carry, choices, out var chord);
            PageKernels.RaiseToChord(choices[..under], gains, carry, Continuations, chord, worth);
            choices = choices[under..];
        }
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
        var carry = _grids[ads][context];
        while (!choices.IsEmpty)
        {
            var under = FirstChord(ads, carry, choices, out var chord);
            PageKernels.LowerToChord(choices[..under], gains, carry, Continuations, chord, heights, margins);
            choices = choices[under..];
        }
    }

    /// <summary>Finds the chord that the first choice leads to, and counts the choices that do.</summary>
    private int FirstChord(int ads, double carry, ReadOnlySpan<PageChoice> choices, out RowChord chord)
    {
        var grid = _grids[ads + 1];
        var links = Continuations;
        var first = carry * links[choices[0].Class];
        Debug.Assert(first <= grid[^1] && (first >= grid[0] || grid.Length == 1), "a grid spans every carry");
        var high = Math.Min(1, grid.Length - 1);
        while (grid[high] < first)
            high++;
        var under = 1;
        while (under < choices.Length && carry * links[choices[under].Class] <= grid[high])
            under++;

        var low = Math.Max(high - 1, 0);
        var length = Shape.RowLength;
        var rows = Rows(ads + 1)[((Shape.Spacing - 1) * _grids.MostPoints * length + Shape.LeastSkips(ads))..];
        chord = new RowChord(grid[low], rows[(low * length)..], grid[high], rows[(high * length)..]);
        return under;
    }

    private Place PlaceOf(Prefix prefix)
    {
        var links = Continuations;
        var shown = prefix.Shown;
        var ads = 0;
        var lastAd = -Shape.Spacing;
        var carry = 1.0;
        for (var slot = 0; slot < shown.Length; slot++)
        {
            if (shown[slot] == Candidates.EmptySlot)
                continue;
            ads++;
            lastAd = slot;
            carry *= links[Candidates.Class[shown[slot]]];
        }

        return new Place(ads, shown.Length - ads, Math.Max(lastAd + Shape.Spacing - shown.Length, 0), carry);
    }

    private static Place AfterSkip(Place place) =>
        place with
        {
            Skips = place.Skips + 1,
            Wait = Math.Max(place.Wait - 1, 0),
        };

    private Place? AfterAd(Place place) =>
        place.Wait == 0 && Shape.IsOpen(place.Ads, place.Slot)
            ? place with
            {
                Ads = place.Ads + 1,
                Wait = Shape.Spacing - 1,
            }
            : null;

    private double WorthOfSkip(Place place) => Market.Prominence[place.Slot] * place.Carry * _skipWorth[place.Skips];

    private double EntryAt(Place place, int point) =>
        Entry(place.Ads, place.Wait * _grids.MostPoints + point, place.Skips);

    private bool HasRoom(Place place) => Shape.HasRoom(place.Ads, place.Slot + place.Wait);

    /// <summary>Raises each value to the table's at the carry × its link, which is that of the highest chord.</summary>
    private void RaiseToChords(Place place, ReadOnlySpan<double> links, Span<double> values)
    {
        var grid = _grids[place.Ads];
        var low = EntryAt(place, 0);
        PageKernels.RaiseToLine(low, 0, links, values);
        for (var point = 1; point < grid.Length; point++)
        {
            var high = EntryAt(place, point);
            var slope = (high - low) / (grid[point] - grid[point - 1]);
            PageKernels.RaiseToLine(high - slope * grid[point], slope * place.Carry, links, values);
            low = high;
        }
    }

    /// <summary>A bound on the score below a place. With no room for an ad, it needs no allowance.</summary>
    private double ScaledRest(Place place, double allowance)
    {
        var grid = _grids[place.Ads];
        var left = HasRoom(place) ? allowance : 0;
        var least = EntryAt(place, grid.Length - 1) + left;
        for (var point = 0; point < grid.Length; point++)
        {
            if (grid[point] > CarryGrids.LeastCarry)
                least = double.MinNative(least, (EntryAt(place, point) + left) * (place.Carry / grid[point]));
        }

        return least;
    }

    /// <summary>The same after an ad of each class.</summary>
    private void ScaleRests(Place place, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        if (!HasRoom(place))
        {
            RaiseToChords(place, Continuations, rests);
            return;
        }

        var grid = _grids[place.Ads];
        rests.Fill(EntryAt(place, grid.Length - 1));
        Kernels.AddDifference(allowance, leastPenalty, rests);
        for (var point = 0; point < grid.Length; point++)
        {
            var left = EntryAt(place, point) + allowance;
            if (grid[point] > CarryGrids.LeastCarry)
                PageKernels.LowerToScaled(left, leastPenalty, place.Carry / grid[point], Continuations, rests);
        }
    }

    private readonly record struct Place(int Ads, int Skips, int Wait, double Carry)
    {
        public int Slot => Ads + Skips;
    }
}
