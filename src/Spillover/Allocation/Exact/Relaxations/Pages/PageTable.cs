// The relaxation for a page on which ads stand among organic results.
//
// What a slot shows depends on how many ads stand above it. So the table is by the number of ads, a context, and the
// number of skips. The context is all else that the slots above mean to those below: the links that still count, and
// how long until the next ad may come. From each entry the next slot is skipped, or takes any ad less its penalty.
// Every slate is a path through the entries, and the table obeys the rules on all ads together exactly.
//
// A context's steps are the same at any number of skips, so a whole row is filled with vectors. Rows are filled by
// falling number of ads, and a skip leads to the same context or an earlier one.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

internal abstract class PageTable(Problem problem, Multipliers multipliers, PageShape shape)
    : Relaxation(problem, multipliers)
{
    private readonly PageChoice[] _choices = problem.Market.Scratch.Dirty<PageChoice>(problem.Candidates.Count);
    private readonly double[] _gains = problem.Market.Scratch.Dirty<double>(shape.RowLength);
    private readonly double[] _heights = problem.Market.Scratch.Dirty<double>(shape.RowLength);
    private double[] _values = [];
    private int _contexts;

    // By place among the penalised candidates, and slot. They are worked out together, when the first is asked for.
    private double[] _margins = [];

    public override bool Rescales => true;

    protected PageShape Shape { get; } = shape;

    /// <summary>Whether the candidates' rules are all among those that a page table knows.</summary>
    public static bool Knows(Problem problem, Multipliers multipliers)
    {
        var constraints = problem.Constraints;
        foreach (var ad in problem.Candidates.Ad.AsSpan(0, problem.Candidates.Count))
        {
            if (constraints.SlotsOf(ad) != constraints.OpenSlots)
                return false;
        }

        return problem.Candidates.MayLeaveEmpty && multipliers.SlotPenalty is null;
    }

    public override bool Build(Deadline deadline)
    {
        var choices = Sieve(ListChoices());
        Arrange(choices);
        Work = 0;
        for (var ads = Shape.MostAds; ads >= 0; ads--)
        {
            var work = 0L;
            for (var context = 0; context < _contexts && Shape.Width(ads) > 0; context++)
                work += FillRow(ads, context, choices);
            Work += work;
            if (deadline.Spend(work))
                return false;
        }

        return true;
    }

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        if (slot == Market.Slots - 2)
            FindMargins(candidates, deadline);
        for (var i = 0; i < candidates.Length; i++)
            margins[i] = double.MinNative(margins[i], _margins[i * Shape.RowLength + slot + 1]);
    }

    /// <summary>Makes room for so many contexts. The entries past the foot of the page stay 0.</summary>
    protected void LayOut(int contexts)
    {
        if (contexts == _contexts)
            return;
        _contexts = contexts;
        var length = (Shape.MostAds + 1) * contexts * Shape.RowLength;
        Market.Scratch.Grow(ref _values, length);
        Array.Clear(_values, 0, length);
    }

    /// <summary>
    /// The rows of all contexts for a number of ads: the best score − penalties from each entry down.
    /// </summary>
    protected Span<double> Rows(int ads) =>
        _values.AsSpan(ads * _contexts * Shape.RowLength, _contexts * Shape.RowLength);

    protected double Entry(int ads, int context, int skips) => Rows(ads)[context * Shape.RowLength + skips];

    /// <summary>False if no prefix with so many ads has the context.</summary>
    protected abstract bool TryDescribe(int ads, int context, out Context described);

    /// <summary>May leave out the choices that are never best.</summary>
    protected virtual Span<PageChoice> Sieve(Span<PageChoice> choices) => choices;

    /// <summary>Puts choices in the order that the next two methods need.</summary>
    protected virtual void Arrange(Span<PageChoice> choices) { }

    /// <summary>Writes what the best choice and the slots below it are worth, for each entry of a row.</summary>
    /// <param name="ads">The row's.</param>
    /// <param name="context">The row's.</param>
    /// <param name="choices">The ads that may take the next slot.</param>
    /// <param name="gains">The next slot's exposure, but for a link that depends on the choice.</param>
    /// <param name="worth">The result.</param>
    protected abstract void BestOf(
        int ads,
        int context,
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        Span<double> worth
    );

    /// <summary>Lowers each choice's margins to what some heights are over its worth in the same row.</summary>
    protected abstract void LowerToWorth(
        int ads,
        int context,
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> heights,
        Span<double> margins
    );

    private PageChoice ChoiceOf(int j) => new(Candidates.Value[j], Multipliers.Penalty[j], Candidates.Class[j]);

    private Span<PageChoice> ListChoices()
    {
        var count = 0;
        foreach (var j in Candidates.Top.AsSpan(0, Candidates.AdClasses))
            _choices[count++] = ChoiceOf(j);
        foreach (var (j, _) in Multipliers.Extras)
            _choices[count++] = ChoiceOf(j);
        return _choices.AsSpan(0, count);
    }

    private Span<double> RowOf(int ads, int context, int shift = 0) =>
        Rows(ads).Slice(context * Shape.RowLength + Shape.LeastSkips(ads) + shift, Shape.Width(ads));

    private Span<double> GainsOf(int ads, double scale, ReadOnlySpan<double> bySkips)
    {
        var gains = _gains.AsSpan(0, Shape.Width(ads));
        PageKernels.Multiply(scale, Shape.Prominence(ads), bySkips[Shape.LeastSkips(ads)..], gains);
        return gains;
    }

    /// <summary>Returns about the nanoseconds that it took.</summary>
    private int FillRow(int ads, int context, ReadOnlySpan<PageChoice> choices)
    {
        if (!TryDescribe(ads, context, out var own))
            return 0;
        Debug.Assert(own.AfterSkip <= context, "the row that a skip leads to is filled");
        var row = RowOf(ads, context);
        var takesAds = own.IsOpen && ads < Shape.MostAds;
        if (takesAds)
            BestOf(ads, context, choices, GainsOf(ads, own.Scale, own.Attention), row);
        else
            row.Clear();

        var skipped = GainsOf(ads, own.Scale, own.SkipWorth);
        if (own.AfterSkip == context)
            PageKernels.RaiseToOwnSkips(Shape.Closed(ads), skipped, row);
        else
            PageKernels.RaiseToSkips(Shape.Closed(ads), skipped, RowOf(ads, own.AfterSkip, shift: 1), row);
        return 20 + (takesAds ? choices.Length : 1) * row.Length / 8;
    }

    /// <summary>If the deadline strikes, they are all 0.</summary>
    private void FindMargins(ReadOnlySpan<int> candidates, Deadline deadline)
    {
        Market.Scratch.Grow(ref _margins, candidates.Length * Shape.RowLength);
        var margins = _margins.AsSpan(0, candidates.Length * Shape.RowLength);
        margins.Fill(-PageShape.Absent);
        var choices = _choices.AsSpan(0, candidates.Length);
        for (var i = 0; i < choices.Length; i++)
            choices[i] = ChoiceOf(candidates[i]) with { MarginsAt = i * Shape.RowLength };
        Arrange(choices);
        for (var ads = 0; ads < Shape.MostAds && !choices.IsEmpty; ads++)
        {
            for (var context = 0; context < _contexts; context++)
                LowerMargins(ads, context, choices, margins);
            if (!deadline.Spend((long)_contexts * candidates.Length * Shape.Width(ads) / 4))
                continue;
            margins.Clear();
            return;
        }
    }

    private void LowerMargins(int ads, int context, ReadOnlySpan<PageChoice> choices, Span<double> margins)
    {
        if (!TryDescribe(ads, context, out var own) || !own.IsOpen)
            return;
        var gains = GainsOf(ads, own.Scale, own.Attention);

        // A slot that no ad may take limits no margin.
        var heights = _heights.AsSpan(0, gains.Length);
        RowOf(ads, context).CopyTo(heights);
        Kernels.AddScaled(Shape.Closed(ads), -1, heights);
        LowerToWorth(ads, context, choices, gains, heights, margins[(ads + Shape.LeastSkips(ads))..]);
    }

    /// <summary>What the slots above mean to the next. Its vectors are by the number of skips.</summary>
    protected readonly ref struct Context
    {
        /// <summary>Whether the last ad is far enough above for another.</summary>
        public required bool IsOpen { get; init; }

        public required int AfterSkip { get; init; }

        /// <summary>It multiplies both vectors.</summary>
        public required double Scale { get; init; }

        /// <summary>The product of the links that count, but for one that depends on what comes next.</summary>
        public required ReadOnlySpan<double> Attention { get; init; }

        /// <summary>What the next organic result would add, in a slot of prominence 1.</summary>
        public required ReadOnlySpan<double> SkipWorth { get; init; }
    }
}
