// The relaxation for a window of several links that each depend on the ad above alone. All that a prefix leaves to the
// slots below is its last few continuations, whichever ads they came from. So a table over a grid of links serves any
// number of classes. Links older than those in the table are taken as the largest there is.
//
// For a fixed rest of the slate, score − penalties is linear in each link, so the best over all rests is convex in it.
// A blend of the grid points around a link is therefore never under the truth. One step down shifts the links along and
// adds the next ad's continuation, so only that one falls between points.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

internal sealed class ContinuationWindow(Problem problem, Multipliers multipliers) : Relaxation(problem, multipliers)
{
    private const int MostPoints = 32;

    // The kernels take points in eights. Those past the grid's own are 1.
    private readonly double[] _grid = problem.Market.Scratch.Dirty<double>(MostPoints);
    private int _points;

    // By slot: its prominence, times the links that are too old for the table.
    private readonly double[] _seen = problem.Market.Scratch.Dirty<double>(problem.Market.Slots);

    // By view and class: where its continuation lies on the grid.
    private readonly (int Point, double Share)[] _places = problem.Market.Scratch.Dirty<(int, double)>(
        problem.Market.Links.Views * problem.Candidates.Stride
    );

    private readonly Lines _lines = new(problem, multipliers);
    private readonly ChordsAtClasses _chords = new(problem, MostPoints);
    private readonly double[] _heights = problem.Market.Scratch.Dirty<double>(MostPoints);
    private readonly double[] _slopes = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count + 1);

    // A corner is a number whose digits are grid points, the newest link highest. By slot and corner: the best score −
    // penalties that can follow. By corner: the product of its links. A row is the corners that differ in the oldest.
    private double[] _tables = [];
    private double[] _products = [];

    // By line and row: what can follow the line's ad, less its penalty.
    private double[] _intercepts = [];
    private int _level = -1;
    private int _links;
    private int _side;
    private int _rows;

    public override double ExpectedWork =>
        Market.Slots * SlotWork(Math.Min(Candidates.Classes, 3 * Market.Slots), Market.Links.Window == 2 ? 64 : 512);

    private int Corners => _rows * _side;

    private ReadOnlySpan<double> Grid => _grid.AsSpan(0, _points);

    public override void Refine(int level, Prefix? good)
    {
        if (level == _level)
            return;
        _level = level;
        _links = Math.Min(Market.Links.Window, level >= 2 ? 4 : 3);
        _side = _links switch
        {
            2 => 8 << Math.Min(level, 2),
            3 when level >= 1 => 16,
            _ => 8,
        };
        _rows = 1;
        for (var link = 1; link < _links; link++)
            _rows *= _side;
        Market.Scratch.Grow(ref _tables, Market.Slots * Corners);
        Market.Scratch.Grow(ref _products, Corners);
        Market.Scratch.Grow(ref _intercepts, (Candidates.Count + 1) * _rows);
        LayOutGrid();
        MultiplyOut();
    }

    public override bool Build(Deadline deadline)
    {
        Debug.Assert(Links.SharedColumn && Market.Results == 0, "the last continuations decide every link");
        Work = 0;
        Table(Market.Slots - 1).Clear();
        for (var slot = Market.Slots - 1; slot > 0; slot--)
        {
            var lines = _lines.In(slot);
            for (var k = 0; k < lines.Length; k++)
            {
                _slopes[k] = _seen[slot] * lines[k].Value;
                WriteIntercepts(slot, lines[k].Class, lines[k].Penalty, _intercepts.AsSpan(k * _rows, _rows));
            }

            ContinuationKernels.MaxOfRows(
                _intercepts,
                _slopes.AsSpan(0, lines.Length),
                _rows,
                _products,
                Table(slot - 1)
            );
            Work += SlotWork(lines.Length, Corners);
            if (deadline.Spend(SlotWork(lines.Length, Corners)))
                return false;
        }

        return true;
    }

    public override void Tails(Prefix prefix, Span<double> tails)
    {
        var heights = _heights.AsSpan(0, _points);
        heights.Clear();
        Blend(prefix, age: 1, row: 0, portion: 1);
        for (var point = 0; point + 1 < heights.Length; point++)
        {
            var slope = (heights[point + 1] - heights[point]) / (_grid[point + 1] - _grid[point]);
            _chords.Add(heights[point] - slope * _grid[point], slope);
        }

        _chords.Read(prefix.Depth, tails);
        if (Resets)
            tails[Candidates.AdClasses] = AfterReset(prefix.Depth);
        Multipliers.TakeOffSlotPenalties(prefix.Depth, tails);
    }

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var intercepts = _intercepts.AsSpan(0, _rows);
        for (var i = 0; i < candidates.Length; i++)
        {
            if (margins[i] <= 0)
                continue;
            var j = candidates[i];
            var c = Candidates.Class[j];
            WriteIntercepts(slot + 1, c, Multipliers.Penalty[j] + Multipliers.InSlot(slot + 1, c), intercepts);
            var excess = ContinuationKernels.MostOfRows(
                intercepts,
                _seen[slot + 1] * Candidates.Value[j],
                _products,
                Table(slot)
            );
            margins[i] = double.MinNative(margins[i], -excess);
        }

        if (deadline.Spend(SlotWork(candidates.Length, Corners)))
            margins.Clear();
    }

    private static long SlotWork(int lines, int corners) => 60 + lines * (3L + corners / 12);

    private Span<double> Table(int slot) => _tables.AsSpan(slot * Corners, Corners);

    /// <summary>In the last corner all links are 1, which is how a reset leaves them.</summary>
    private double AfterReset(int slot) => Table(slot)[^1];

    /// <summary>The first classes are those of the best ads, whose continuations are the likeliest links.</summary>
    private void LayOutGrid()
    {
        var views = Market.Links.Views;
        var samples = Math.Min(Math.Max(4 * Market.Slots, 2 * _side), Candidates.AdClasses * views);
        Span<double> likely = stackalloc double[samples];
        for (var i = 0; i < samples; i++)
            likely[i] = Links.Outgoing(i % views, i / views).Bound;
        _points = LinkGrid.LayOut(_grid.AsSpan(0, _side), Links.Smallest, likely);
        _grid.AsSpan(_points.._side).Fill(1);
        for (var view = 0; view < views; view++)
        {
            for (var c = 0; c < Candidates.Classes; c++)
                _places[view * Stride + c] = LinkGrid.Locate(Grid, Links.Outgoing(view, c).Bound);
        }
    }

    private void MultiplyOut()
    {
        _grid.AsSpan(0, _side).CopyTo(_products);
        for (var known = _side; known < Corners; known *= _side)
        {
            for (var point = _side - 1; point >= 0; point--)
            {
                for (var corner = 0; corner < known; corner++)
                    _products[point * known + corner] = _grid[point] * _products[corner];
            }
        }

        for (var slot = 0; slot < Market.Slots; slot++)
        {
            _seen[slot] = Market.Prominence[slot];
            for (var older = _links; older < Math.Min(slot, Market.Links.Window); older++)
                _seen[slot] *= Links.Largest;
        }
    }

    private void WriteIntercepts(int slot, int c, double penalty, Span<double> intercepts)
    {
        var (point, share) = _places[Links.Column(slot, 0) + c];
        if (Resets && c == Candidates.AdClasses)
            intercepts.Fill(AfterReset(slot) - penalty);
        else
            ContinuationKernels.Blend(Table(slot).Slice(point * _rows, 2 * _rows), share, penalty, intercepts);
    }

    /// <summary>Adds up the heights over the newest link, at the corners around the prefix's own links.</summary>
    private void Blend(Prefix prefix, int age, int row, double portion)
    {
        if (age == _links)
        {
            var table = Table(prefix.Depth);
            for (var point = 0; point < _points; point++)
                _heights[point] += portion * table[point * _rows + row];
            return;
        }

        var (lower, share) = LinkGrid.Locate(
            Grid,
            age == 1 ? prefix.Outgoing.Bound : prefix.LinkInto(prefix.Depth + 1 - age)
        );
        if (share < 1)
            Blend(prefix, age + 1, row * _side + lower, portion * (1 - share));
        if (share > 0)
            Blend(prefix, age + 1, row * _side + lower + 1, portion * share);
    }
}
