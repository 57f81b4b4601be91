// The relaxation for a window of w links. Below a slot, the last w − 1 links above it still count.
//
// The table holds the newest few of them on a grid, and takes each older one as the largest link there is. One step
// down shifts these coordinates along and adds a new link, so only that one falls between grid points, where chords
// bound it. A prefix's older links fall between points too; the bound is convex in each, so blending the corners holds.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Relaxations;

internal sealed class WindowRelaxation(Problem problem, Multipliers multipliers) : ChordRelaxation(problem, multipliers)
{
    private const int MostPoints = 33;

    private readonly double[] _grid = problem.Market.Scratch.Dirty<double>(MostPoints);
    private readonly double[] _seen = problem.Market.Scratch.Dirty<double>(problem.Market.Slots);
    private readonly List<double> _goodLinks = [];
    private int _level = -1;
    private double[] _chords = [],
        _values = [],
        _products = [],
        _blend = [];

    // A corner is a number whose digits are grid points, the newest link lowest. A plane is the chords along that
    // digit.
    private int _carried,
        _points,
        _corners,
        _planes,
        _planeSize;

    public override bool StartsCoarse => Market.Links.Window > 2;

    public override bool NeedsGoodSlate => Market.Links.Window > 1 && _level < 0;

    public override void Refine(int level, Prefix? good)
    {
        if (level == _level)
            return;
        for (var slot = 1; slot < good?.Depth; slot++)
            _goodLinks.Add(good.TrueLinkInto(slot));
        _level = level;
        var room = Math.Max(
            2,
            Math.Min(4L << Math.Min(2 * level, 20), Effort.MostTableSize / (3 * Market.Slots * Stride))
        );
        _carried = Math.Min(Market.Links.Window - 1, (int)long.Log2(room));
        _points = 2;
        while (
            _carried > 0
            && _points < Math.Min(MostPoints, 1 + (2 << Math.Min(level, 8)))
            && Power(_points + 1, _carried) <= room
        )
            _points++;
        _points = _carried == 0 ? 1 : LayOutGrid(_points);
        _corners = (int)Power(_points, _carried);
        _planes = _corners / _points;
        _planeSize = Math.Max(1, _points - 1) * 2 * Stride;

        var scratch = Market.Scratch;
        scratch.Grow(ref _chords, Market.Slots * _planes * _planeSize);
        scratch.Grow(ref _values, Market.Slots * _corners * Stride);
        scratch.Grow(ref _products, _corners);
        scratch.Grow(ref _blend, _planeSize);
        for (var corner = 0; corner < _corners; corner++)
        {
            _products[corner] = 1;
            var digits = corner;
            for (var link = 0; link < _carried; link++)
            {
                _products[corner] *= _grid[digits % _points];
                digits /= _points;
            }
        }

        for (var slot = 0; slot < Market.Slots; slot++)
        {
            _seen[slot] = Market.Prominence[slot];
            for (var older = _carried + 1; older < Math.Min(slot, Market.Links.Window); older++)
                _seen[slot] *= Links.Largest;
        }
    }

    public override void Tails(Prefix prefix, Span<double> tails)
    {
        ReadOnlySpan<double> chords = Plane(prefix.Depth, 0);
        if (_planes > 1)
        {
            _blend.AsSpan(0, _planeSize).Clear();
            Blend(prefix, _carried - 1, 0, 1);
            chords = _blend.AsSpan(0, _planeSize);
        }

        PairKernels.MaxOfChords(chords, prefix.Row.Bounds, 1, tails);
    }

    protected override int Corners(int slot) => _corners;

    protected override Span<double> Values(int slot) => _values.AsSpan(slot * _corners * Stride, _corners * Stride);

    protected override ReadOnlySpan<double> ChordsBelow(int slot, int corner, out double gain, out double scale)
    {
        gain = _seen[slot + 1] * _products[corner];
        scale = 1;
        return Plane(slot + 1, _planes == 1 ? 0 : corner % _planes);
    }

    protected override void Store(int slot)
    {
        for (var plane = 0; plane < _planes; plane++)
            StoreChords(slot, Values(slot)[(plane * _points * Stride)..], _grid.AsSpan(0, _points), Plane(slot, plane));
    }

    private static long Power(int number, int exponent) => exponent == 0 ? 1 : number * Power(number, exponent - 1);

    private Span<double> Plane(int slot, int plane) =>
        _chords.AsSpan((slot * _planes + plane) * _planeSize, _planeSize);

    /// <summary>Adds up the planes around the prefix's last <paramref name="links"/> links, oldest first.</summary>
    private void Blend(Prefix prefix, int links, int plane, double portion)
    {
        if (links == 0)
        {
            Kernels.AddScaled(Plane(prefix.Depth, plane), portion, _blend.AsSpan(0, _planeSize));
            return;
        }

        Debug.Assert(links <= _carried, "older links are taken as the largest");
        var (g, share) = LinkGrid.Locate(_grid.AsSpan(0, _points), prefix.LinkInto(prefix.Depth - links));
        if (share < 1)
            Blend(prefix, links - 1, plane * _points + g, portion * (1 - share));
        if (share > 0)
            Blend(prefix, links - 1, plane * _points + g + 1, portion * share);
    }

    /// <summary>A good slate's links are the likeliest. A fine grid also takes some of the others.</summary>
    private int LayOutGrid(int most)
    {
        Span<double> likely = stackalloc double[_goodLinks.Count + most];
        _goodLinks.CopyTo(likely);
        var others = 2 * most > _goodLinks.Count ? Links.Sample(likely[_goodLinks.Count..]) : 0;
        return LinkGrid.LayOut(_grid.AsSpan(0, most), Links.Smallest, likely[..(_goodLinks.Count + others)]);
    }
}
