// One step of the relaxation. Each candidate for the next slot, with each chord below it, is a line in the link that
// leads to it, and a class's value is the highest line at its own links.
//
// Where a link depends on the ad above alone, all lines share their argument. Their upper envelope is convex, so a few
// chords of it lie above it, and those few lines stand in for the many.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Envelope(Market market, Candidates candidates, ClassLinks links, Multipliers multipliers)
{
    private const int MostPoints = 64;

    private readonly double[] _points = market.Scratch.Dirty<double>(MostPoints), _perWidth = market.Scratch.Dirty<double>(MostPoints), _heights = market.Scratch.Dirty<double>(MostPoints);
    private double[] _intercepts = [], _slopes = [];
    private int[] _offsets = [];
    private int _pointCount, _segmentsWithOffsets;

    /// <summary>Call after the prices change.</summary>
    public void Prepare(int level)
    {
        _segmentsWithOffsets = 0;
        var (points, range) = (Math.Min(8 << Math.Min(level, 3), MostPoints), links.Largest - links.Smallest);
        if (!links.SharedColumn || range < 1e-6 || points == _pointCount)
            return;

        // Good slates have high links, so the points lie closer there.
        _pointCount = points;
        for (var i = 0; i < points; i++)
        {
            var down = (points - 1.0 - i) / (points - 1);
            _points[i] = i == 0 ? links.Smallest : links.Largest - range * down * (1 + down) / 2;
            _perWidth[i] = i == 0 ? 0 : 1 / (_points[i] - _points[i - 1]);
        }
    }

    /// <summary>Writes each class's best line; see <see cref="ChordRelaxation.Below"/>. Returns about the nanoseconds that it took.</summary>
    public int Evaluate(int slot, ReadOnlySpan<double> below, double gain, double scale, Span<double> best)
    {
        var extras = multipliers.Extras;
        var (stride, each, segments) = (best.Length, candidates.Classes + extras.Length, below.Length / (2 * best.Length));
        var count = each * segments;
        if (segments > _segmentsWithOffsets)
            MakeRoom(segments, each);

        // Each segment's padding is overwritten by the lines that follow it.
        var (intercepts, slopes, values, costs) = (_intercepts, _slopes, candidates.Value, multipliers.Cost);
        for (int segment = 0, at = 0; segment < segments; segment++)
        {
            var chords = below.Slice(2 * segment * stride, 2 * stride);
            Kernels.Lines(chords, multipliers.TopCost, candidates.TopValue, gain, scale, intercepts.AsSpan(at, stride), slopes.AsSpan(at));
            at += candidates.Classes;
            foreach (var (j, c) in extras)
                (intercepts[at], slopes[at++]) = (chords[c] - costs[j], gain * values[j] + scale * chords[stride + c]);
        }

        if (!links.SharedColumn)
        {
            Kernels.MaxOfLines(intercepts, slopes, _offsets.AsSpan(0, count), links.Columns, best);
            return 30 + count + count * stride / 16;
        }

        var work = 30 + count * stride / 16;
        (intercepts[count], slopes[count]) = (0, 0);
        if (_pointCount > 0 && 2 * _pointCount < Math.Min(count, stride))
            (work, count) = (50 + (count + stride) * _pointCount / 8, Simplify(count));
        Kernels.MaxAtPoints(intercepts.AsSpan(0, (count + 1) & ~1), slopes, links.Columns.Slice(links.Column(slot, 0)), best);
        return work;
    }

    private int Simplify(int lines)
    {
        var heights = _heights.AsSpan(0, _pointCount);
        Kernels.MaxAtPoints(_intercepts.AsSpan(0, (lines + 1) & ~1), _slopes, _points, heights);
        for (var i = 1; i < heights.Length; i++)
        {
            _slopes[i - 1] = (heights[i] - heights[i - 1]) * _perWidth[i];
            _intercepts[i - 1] = heights[i] - _slopes[i - 1] * _points[i];
        }

        (_intercepts[heights.Length - 1], _slopes[heights.Length - 1]) = (0, 0);
        return heights.Length - 1;
    }

    private void MakeRoom(int segments, int each)
    {
        var scratch = market.Scratch;
        scratch.Grow(ref _intercepts, segments * each + candidates.Stride);
        scratch.Grow(ref _slopes, segments * each + candidates.Stride);
        scratch.Grow(ref _offsets, segments * each);
        for (var at = _segmentsWithOffsets * each; at < segments * each && !links.SharedColumn;)
        {
            for (var c = 0; c < candidates.Classes; c++)
                _offsets[at++] = c * candidates.Stride;
            foreach (var (_, c) in multipliers.Extras)
                _offsets[at++] = c * candidates.Stride;
        }

        _segmentsWithOffsets = segments;
    }
}
