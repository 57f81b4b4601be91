// The relaxation for a window that covers the whole page. All that the slots above leave to those below is one number,
// the attention: the product of their links. Each slot has a grid over the attention that can reach it, close around
// that of a good slate, since chords are tight only near their ends.
//
// Without resets, the welfare of the slots below is in proportion to the attention. So the bound at any grid point,
// credit included, can be scaled to any other attention. That rescales the prices to suit the branch, and the least of
// these bounds is never above the chord's.

using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

internal sealed class PageRelaxation(Market market, Candidates candidates, ClassLinks links, Penalties penalties)
    : Relaxation(market, candidates, links, penalties)
{
    private const int MostPoints = 35;
    private const int MostTableSize = 1 << 22;

    private readonly int[] _points = market.Scratch.Dirty<int>(market.Slots);
    private double[] _grids = [], _chords = [], _values = [], _perAttention = [];
    private int _most;

    public override void Refine(int level, Prefix good)
    {
        var around = Math.Clamp(MostTableSize / (6 * Market.Slots * Stride) - 2, 0, Math.Min((1 << Math.Min(level, 8)) - 1, (MostPoints - 3) / 2));
        _most = 2 * around + 3;
        Market.Scratch.Grow(ref _grids, Market.Slots * _most);
        Market.Scratch.Grow(ref _chords, Market.Slots * _most * 2 * Stride);
        Market.Scratch.Grow(ref _values, Market.Slots * _most * Stride);
        Market.Scratch.Grow(ref _perAttention, Market.Slots * _most);

        double least = 1, most = 1, usual = 1;
        for (var slot = 0; slot < Market.Slots; slot++)
        {
            usual = slot < good.Depth ? good.Attention(slot) : usual * Links.Largest;
            _points[slot] = LayOutGrid(_grids.AsSpan(slot * _most, _most), least, usual, most, around);
            for (var at = slot * _most; at < slot * _most + _points[slot]; at++)
                _perAttention[at] = 1 / Math.Max(_grids[at], 1e-100);
            (least, most) = (least * Links.Smallest, most * Links.Largest);
        }
    }

    public override void Tails(Prefix prefix, Span<double> tails) =>
        Kernels.MaxOfChords(Chords(prefix.Depth), prefix.Row, prefix.Carry * prefix.Outgoing, tails);

    public override void Rests(Prefix prefix, double credit, Span<double> rests)
    {
        if (!Scales(prefix.Depth, out var first))
        {
            base.Rests(prefix, credit, rests);
            return;
        }

        var perAttention = _perAttention.AsSpan(prefix.Depth * _most + first, _points[prefix.Depth] - first);
        Kernels.MinOfScaled(Values(prefix.Depth)[(first * Stride)..], perAttention, credit, Penalties.LeastCost, prefix.Row, prefix.Carry * prefix.Outgoing, rests);
    }

    public override double Rest(Prefix prefix, double credit, int c, double rest, double extra)
    {
        if (extra == 0 || !Scales(prefix.Depth, out var first))
            return rest - extra;
        var (least, at) = (double.PositiveInfinity, prefix.Depth * _most);
        for (var g = first; g < _points[prefix.Depth]; g++)
            least = double.MinNative(least, (_values[(at + g) * Stride + c] + credit - Penalties.LeastCost[c] - extra) * _perAttention[at + g]);
        return least * prefix.Carry * prefix.Outgoing * prefix.Row[c];
    }

    protected override bool BuildSlot(int slot, Deadline deadline)
    {
        var grid = _grids.AsSpan(slot * _most, _points[slot]);
        var values = Values(slot);
        if (slot == Market.Slots - 1)
            values.Clear();
        for (var g = 0; g < grid.Length && slot < Market.Slots - 1; g++)
        {
            Step(slot, Chords(slot + 1), Market.Prominence[slot + 1] * grid[g], grid[g], values.Slice(g * Stride, Stride), deadline);
            if (deadline.Struck)
                return false;
        }

        // A reset brings attention back to 1. Its own links are 1, so that is where the grid ends.
        for (var at = Candidates.AdClasses; Resets && at < values.Length; at += Stride)
            values[at] = values[values.Length - Stride + Candidates.AdClasses];
        StoreChords(slot, values, grid, Chords(slot));
        return true;
    }

    private static int LayOutGrid(Span<double> grid, double least, double usual, double most, int around)
    {
        var points = 0;
        if (most - least > Math.Max(most * 1e-12, 1e-100))
        {
            grid[points++] = least;
            var ratio = 1 + 0.9 / (around + 1.5);
            var point = Math.Max(usual, most * 1e-9);
            for (var i = 0; i < around; i++)
                point /= ratio;
            for (var i = -around; i <= around; i++, point *= ratio)
            {
                if (Math.Min(point - grid[points - 1], most - point) > point / 100)
                    grid[points++] = point;
            }
        }

        grid[points++] = most;
        return points;
    }

    /// <summary>Whether a slot's bounds can be scaled, and from which grid point: one at 0 says nothing of other attentions.</summary>
    private bool Scales(int slot, out int first)
    {
        first = _grids[slot * _most] > 1e-100 ? 0 : 1;
        return !Resets && first < _points[slot] && _grids[slot * _most + first] > 1e-100;
    }

    private Span<double> Values(int slot) => _values.AsSpan(slot * _most * Stride, _points[slot] * Stride);

    private Span<double> Chords(int slot) => _chords.AsSpan(slot * _most * 2 * Stride, Math.Max(1, _points[slot] - 1) * 2 * Stride);
}
