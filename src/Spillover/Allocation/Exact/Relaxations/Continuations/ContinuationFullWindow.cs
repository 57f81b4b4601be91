// The relaxation for links that depend on the ad above alone, under a full window. All that a prefix leaves to
// the slots below is one number, the attention, so one row of a table serves any number of classes.
//
// The best score − penalties is convex in the attention, so a blend of the grid points around one is never under the
// truth. The grid falls from 1 in a fixed ratio. A continuation then shifts every point by the same number of places,
// and a step down is a blend of two shifted rows.
//
// Without resets, a real rest is in proportion to the attention. So the bound at any grid point, allowance included,
// can be scaled to any other attention, and the least of these is taken.

using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

internal sealed class ContinuationFullWindow(Problem problem, Multipliers multipliers)
    : Relaxation(problem, multipliers)
{
    private const int FewestPoints = 16;
    private const int MostPoints = 128;

    // It goes on for as many points again as the table is worked out at, and one more.
    private readonly double[] _grid = problem.Market.Scratch.Dirty<double>(2 * MostPoints + 1);
    private int _points;

    // By point: 1 over its attention, and 1 over the way down to the next point, or from the last to 0.
    private readonly double[] _perAttention = problem.Market.Scratch.Dirty<double>(MostPoints);
    private readonly double[] _perWidth = problem.Market.Scratch.Dirty<double>(MostPoints);

    // By view and class.
    private readonly Shift[] _shifts = problem.Market.Scratch.Dirty<Shift>(
        problem.Market.Links.Views * problem.Candidates.Stride
    );

    private readonly Lines _lines = new(problem, multipliers);
    private readonly ShiftedLine[] _shifted = problem.Market.Scratch.Dirty<ShiftedLine>(problem.Candidates.Count + 1);
    private readonly ChordsAtClasses _chords = new(problem, MostPoints);

    // By slot, the best score − penalties that can follow, in four parts of one length: at the points; at as many more,
    // on the chord down to 0; at 0, again and again; and likewise at 1.
    private double[] _tables = [];
    private int _level = -1;

    // For the last prefix that was asked about: its next slot, its attention, and the first point to be scaled from.
    private int _slot;
    private double _attention;
    private int _firstScaled;

    public override double ExpectedWork => Market.Slots * SlotWork(Candidates.Classes / 2, FewestPoints);

    public override bool NeedsGoodSlate => true;

    private int AtZero => 2 * _points;

    private int AtOne => 3 * _points;

    public override void Refine(int level, Prefix? good)
    {
        Debug.Assert(good is not null, "the grid reaches past the attentions of a good slate");
        if (level == _level)
            return;
        _level = level;
        _points = Math.Min(FewestPoints << level, MostPoints);
        Market.Scratch.Grow(ref _tables, Market.Slots * 4 * _points);
        LayOutGrid(end: Math.Clamp(0.7 * good.LeastAttention(), 1e-3, 0.9));
        for (var view = 0; view < Market.Links.Views; view++)
        {
            for (var c = 0; c < Candidates.Classes; c++)
                _shifts[view * Stride + c] = ShiftOf(Links.Outgoing(view, c).Bound);
            if (Resets)
                _shifts[view * Stride + Candidates.AdClasses] = new Shift(AtOne, AtOne, 0);
        }
    }

    public override bool Build(Deadline deadline)
    {
        Debug.Assert(Links.SharedColumn && Market.Links.FullWindow, "one attention stands for all links above");
        Work = 0;
        Table(Market.Slots - 1).Clear();
        for (var slot = Market.Slots - 1; slot > 0; slot--)
        {
            var lines = _lines.In(slot);
            FillAbove(slot, lines);
            Work += SlotWork(lines.Length, _points);
            if (deadline.Spend(SlotWork(lines.Length, _points)))
                return false;
        }

        return true;
    }

    public override void Tails(Prefix prefix, Span<double> tails)
    {
        var table = Table(prefix.Depth);
        var attention = prefix.Carry * prefix.Outgoing.Bound;
        var first = PointOver(attention);
        for (
            var point = first;
            point == first || (point < _points && _grid[point] > attention * Links.Smallest);
            point++
        )
        {
            var slope = (table[point] - table[point + 1 < _points ? point + 1 : AtZero]) * _perWidth[point];
            _chords.Add(table[point] - slope * _grid[point], slope * attention);
        }

        _chords.Read(prefix.Depth, tails);
        if (Resets)
            tails[Candidates.AdClasses] = table[AtOne];
        Multipliers.TakeOffSlotPenalties(prefix.Depth, tails);
    }

    /// <summary>All classes are scaled from the one point that suits an ad without a penalty best.</summary>
    public override void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        if (Resets)
        {
            base.Rests(prefix, allowance, leastPenalty, rests);
            return;
        }

        Debug.Assert(Market.Links.AttentionOnlyFalls, "only then is a rest in proportion to the attention");
        _slot = prefix.Depth;
        _attention = prefix.Carry * prefix.Outgoing.Bound;
        _firstScaled = Math.Clamp(PointOver(_attention) - FewestPoints / 4, 0, _points - FewestPoints);
        var table = Table(_slot);
        var best = _firstScaled;
        for (var point = best + 1; point < _firstScaled + FewestPoints; point++)
        {
            if ((table[point] + allowance) * _perAttention[point] < (table[best] + allowance) * _perAttention[best])
                best = point;
        }

        rests.Fill(table[best]);
        Multipliers.TakeOffSlotPenalties(_slot, rests);
        var links = Links.ContinuationBounds(_slot);
        Kernels.MinOfScaled(rests, _perAttention.AsSpan(best, 1), allowance, leastPenalty, links, _attention, rests);
    }

    public override double Rest(int c, double link, double left, double rest, double extra)
    {
        if (Resets)
            return rest - extra;
        var values = Table(_slot).Slice(_firstScaled, FewestPoints);
        var least = ContinuationKernels.LeastScaled(
            values,
            left - Multipliers.InSlot(_slot, c),
            _perAttention.AsSpan(_firstScaled)
        );
        return least * _attention * Links.Outgoing(_slot, c).Bound;
    }

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var table = Table(slot);
        var below = Table(slot + 1);
        for (var i = 0; i < candidates.Length; i++)
        {
            if (margins[i] <= 0)
                continue;
            var j = candidates[i];
            var c = Candidates.Class[j];
            var penalty = Multipliers.Penalty[j] + Multipliers.InSlot(slot + 1, c);
            var line = Shifted(slot + 1, new Line(Candidates.Value[j], penalty, c));
            var excess = ContinuationKernels.MostOfShifted(line, below, _grid, table[.._points]);
            var excessAtZero = below[AtZero] - penalty - table[AtZero];
            margins[i] = double.MinNative(margins[i], -double.MaxNative(excess, excessAtZero));
        }

        if (deadline.Spend(SlotWork(candidates.Length, _points)))
            margins.Clear();
    }

    private static long SlotWork(int lines, int points) => 60 + lines * (3L + points / 5);

    private Span<double> Table(int slot) => _tables.AsSpan(slot * 4 * _points, 4 * _points);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ShiftedLine Shifted(int slot, Line line) =>
        new(_shifts[Links.Column(slot, 0) + line.Class], Market.Prominence[slot] * line.Value, line.Penalty);

    private void FillAbove(int slot, ReadOnlySpan<Line> lines)
    {
        var below = Table(slot);
        var atZero = 0.0;
        for (var k = 0; k < lines.Length; k++)
        {
            _shifted[k] = Shifted(slot, lines[k]);
            var follows = below[_shifted[k].Shift.High == AtOne ? AtOne : AtZero];
            atZero = double.MaxNative(atZero, follows - lines[k].Penalty);
        }

        var table = Table(slot - 1);
        ContinuationKernels.MaxOfShifted(_shifted.AsSpan(0, lines.Length), below, _grid, table[.._points]);
        var lastSlope = (table[_points - 1] - atZero) * _perWidth[_points - 1];
        table[_points..AtOne].Fill(atZero);
        Kernels.AddScaled(_grid.AsSpan(_points), lastSlope, table[_points..AtZero]);
        table[AtOne..].Fill(table[0]);
    }

    /// <summary>The ratio comes from square roots, which every processor rounds alike.</summary>
    private void LayOutGrid(double end)
    {
        var ratio = end;
        for (var points = 1; points < _points; points *= 2)
            ratio = Math.Sqrt(ratio);
        _grid[0] = 1;
        for (var point = 1; point <= 2 * _points; point++)
            _grid[point] = _grid[point - 1] * ratio;
        for (var point = 0; point < _points; point++)
        {
            _perAttention[point] = 1 / _grid[point];
            _perWidth[point] = 1 / (_grid[point] - (point + 1 < _points ? _grid[point + 1] : 0));
        }
    }

    /// <summary>The last of the table's own points that is not under an attention.</summary>
    private int PointOver(double attention)
    {
        var point = 0;
        for (var step = _points / 2; step > 0; step /= 2)
            point += _grid[point + step] >= attention ? step : 0;
        return point;
    }

    private Shift ShiftOf(double link)
    {
        var high = PointOver(link);
        Debug.Assert(link <= _grid[high], "a link is blended from the points around it");
        return link < _grid[high + 1]
            ? new Shift(_points, AtZero, 1 - link / _grid[_points])
            : new Shift(high, high + 1, (_grid[high] - link) / (_grid[high] - _grid[high + 1]));
    }
}
