// The relaxation for a full window, which covers all slots. All that the slots above leave to those below is one
// number, the attention: the product of their links. Each slot has a grid over the attention that can reach it, close
// around that of a good slate, since chords are tight only near their ends. With resets, slates that are about as good
// differ widely in it, so the points lie evenly.
//
// Without resets, the score of the slots below is in proportion to the attention. So the bound at any grid point,
// allowance included, can be scaled to any other attention. That rescales the multipliers to suit the branch, and the
// least of these bounds never exceeds the chord's.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Relaxations;

internal sealed class FullWindowRelaxation(Problem problem, Multipliers multipliers)
    : ChordRelaxation(problem, multipliers)
{
    private const int MostPoints = 35;

    private readonly int[] _points = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private double[] _grids = [],
        _chords = [],
        _values = [],
        _perAttention = [];
    private int _most;

    // The grid points that the last prefix's bounds were scaled from, and the attention that they were scaled to.
    private int _first,
        _end;
    private double _attention;

    public override bool NeedsGoodSlate => true;

    public override void Refine(int level, Prefix? good)
    {
        Debug.Assert(good is not null, "the grid lies around a good slate");
        Debug.Assert(Market.Links.FullWindow, "one attention stands for all links above");
        var around = Math.Clamp(
            Effort.MostTableSize / (6 * Market.Slots * Stride) - 2,
            0,
            Math.Min((1 << Math.Min(level, 8)) - 1, (MostPoints - 3) / 2)
        );
        _most = 2 * around + 3;
        Market.Scratch.Grow(ref _grids, Market.Slots * _most);
        Market.Scratch.Grow(ref _chords, Market.Slots * _most * 2 * Stride);
        Market.Scratch.Grow(ref _values, Market.Slots * _most * Stride);
        Market.Scratch.Grow(ref _perAttention, Market.Slots * _most);

        var lowest = Math.Clamp(0.8 * good.LeastAttention(), 0.01, 0.9);
        var usual = 1.0;
        var least = 1.0;
        var most = 1.0;
        for (var slot = 0; slot < Market.Slots; slot++)
        {
            usual = slot < good.Depth ? good.Attention(slot) : usual * Links.Largest;
            var grid = _grids.AsSpan(slot * _most, _most);
            _points[slot] = Resets ? LayOutEvenly(grid, lowest) : LayOutGrid(grid, least, usual, most, around);
            for (var at = slot * _most; at < slot * _most + _points[slot]; at++)
                _perAttention[at] = 1 / Math.Max(_grids[at], 1e-100);
            least = least * Links.Smallest;
            most = most * Links.Largest;
        }
    }

    public override void Tails(Prefix prefix, Span<double> tails) =>
        PairKernels.MaxOfChords(Chords(prefix.Depth), prefix.Row.Bounds, prefix.Carry, tails);

    public override void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        // A grid point at 0 says nothing of other attentions.
        var at = prefix.Depth * _most;
        _first = _grids[at] > 1e-100 ? at : at + 1;
        _end = at + _points[prefix.Depth];
        _attention = prefix.Carry;
        if (Resets || _first == _end || _grids[_first] <= 1e-100)
        {
            _end = _first;
            base.Rests(prefix, allowance, leastPenalty, rests);
            return;
        }

        Debug.Assert(Market.Links.AttentionOnlyFalls, "only then is a rest in proportion to the attention");
        Kernels.MinOfScaled(
            _values.AsSpan(_first * Stride),
            _perAttention.AsSpan(_first.._end),
            allowance,
            leastPenalty,
            prefix.Row.Bounds,
            _attention,
            rests
        );
    }

    public override double Rest(int c, double link, double left, double rest, double extra)
    {
        if (_first == _end)
            return rest - extra;
        var least = double.PositiveInfinity;
        for (var at = _first; at < _end; at++)
            least = double.MinNative(least, (_values[at * Stride + c] + left) * _perAttention[at]);
        return least * (_attention * link);
    }

    protected override int Corners(int slot) => _points[slot];

    protected override Span<double> Values(int slot) => _values.AsSpan(slot * _most * Stride, _points[slot] * Stride);

    protected override ReadOnlySpan<double> ChordsBelow(int slot, int corner, out double gain, out double scale)
    {
        scale = _grids[slot * _most + corner];
        gain = Market.Prominence[slot + 1] * scale;

        // Only the chords over the attention that a link can leave matter.
        var next = _grids.AsSpan((slot + 1) * _most, _points[slot + 1]);
        var first = 0;
        var last = Math.Max(1, next.Length - 1);
        while (first + 1 < last && next[first + 1] <= scale * Links.Smallest)
            first++;
        while (first + 1 < last && next[last - 1] >= scale * Links.Largest)
            last--;
        return Chords(slot + 1)[(2 * first * Stride)..(2 * last * Stride)];
    }

    protected override void Store(int slot) =>
        StoreChords(slot, Values(slot), _grids.AsSpan(slot * _most, _points[slot]), Chords(slot));

    private static int LayOutEvenly(Span<double> grid, double lowest)
    {
        grid[0] = 0;
        for (var point = 1; point < grid.Length; point++)
            grid[point] = 1 - (1 - lowest) * (grid.Length - 1 - point) / (grid.Length - 2);
        return grid.Length;
    }

    private static int LayOutGrid(Span<double> grid, double least, double usual, double most, int around)
    {
        var points = 0;
        if (most - least > Math.Max(most * 1e-12, 1e-100))
        {
            // The value at 0 comes free, and a chord from there is little worse than one from near there.
            grid[points++] = least < usual / 2 ? 0 : least;
            var ratio = 1 + 0.9 / (around + 1.5);
            var point = Math.Max(usual, most * 1e-9);
            for (var i = 0; i < around; i++)
                point /= ratio;
            for (var i = -around; i <= around; i++, point *= ratio)
            {
                if (Math.Min(point - grid[points - 1], most - point) > point / (100 + 400 * around))
                    grid[points++] = point;
            }
        }

        grid[points++] = most;
        return points;
    }

    private Span<double> Chords(int slot) =>
        _chords.AsSpan(slot * _most * 2 * Stride, Math.Max(1, _points[slot] - 1) * 2 * Stride);
}
