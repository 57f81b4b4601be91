// One step of the relaxation. Each candidate for the next slot, with each chord below it, is a line in the link that
// leads to it, and a class's value is the highest line at its own links.
//
// Where a link depends on the ad above alone, all lines share their argument. Their upper envelope is convex, so a few
// chords of it are never under it, and those few lines stand in for the many.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Envelope(SolverState state)
{
    private const int MostPoints = 64;

    private readonly Candidates _candidates = state.Candidates;
    private readonly ClassLinks _links = state.Links;
    private readonly Multipliers _multipliers = state.Multipliers;
    private readonly int _linesPerPoint = state.Effort.LinesPerPoint;

    // The points between which chords are taken, 1 over the width of the step up to each, and the envelope's height at
    // each.
    private readonly double[] _points = state.Market.Scratch.Dirty<double>(MostPoints);
    private readonly double[] _perWidth = state.Market.Scratch.Dirty<double>(MostPoints);
    private readonly double[] _heights = state.Market.Scratch.Dirty<double>(MostPoints);
    private int _pointCount;

    // The lines, and where each one's column of links starts.
    private double[] _intercepts = [];
    private double[] _slopes = [];
    private int[] _offsets = [];
    private int _segmentsWithOffsets;

    /// <summary>Call after the multipliers change.</summary>
    public void Prepare(int level)
    {
        _segmentsWithOffsets = 0;
        var points = Math.Min(8 << Math.Min(level, 3), MostPoints);
        var range = _links.Largest - _links.Smallest;
        if (!_links.SharedColumn || range < 1e-6 || points == _pointCount)
            return;

        // Good slates have high links, so the points lie closer there.
        _pointCount = points;
        _points[0] = _links.Smallest;
        for (var i = 1; i < points; i++)
        {
            var down = (points - 1.0 - i) / (points - 1);
            _points[i] = _links.Largest - range * down * (1 + down) / 2;
            _perWidth[i] = 1 / (_points[i] - _points[i - 1]);
        }
    }

    /// <summary>
    /// Writes each class's best line; see <see cref="ChordRelaxation.ChordsBelow"/>. Returns about the nanoseconds that
    /// it took.
    /// </summary>
    public int Evaluate(int slot, ReadOnlySpan<double> below, double gain, double scale, Span<double> best)
    {
        var stride = best.Length;
        var count = ListLines(below, gain, scale, stride);
        if (!_links.SharedColumn)
        {
            Kernels.MaxOfLines(_intercepts, _slopes, _offsets.AsSpan(0, count), _links.Columns, best);
            return 30 + count + count * stride / 16;
        }

        var work = 30 + count * stride / 16;
        if (_pointCount > 0 && _linesPerPoint * _pointCount < Math.Min(count, stride))
        {
            work = 50 + (count + stride) * _pointCount / 8;
            count = ReplaceByChords(count);
        }

        Kernels.MaxAtPoints(InPairs(count), _slopes, _links.Columns[_links.Column(slot, 0)..], best);
        return work;
    }

    /// <summary>Returns their number.</summary>
    private int ListLines(ReadOnlySpan<double> below, double gain, double scale, int stride)
    {
        var extras = _multipliers.Extras;
        var segments = below.Length / (2 * stride);
        if (segments > _segmentsWithOffsets)
            MakeRoom(segments, _candidates.Classes + extras.Length);

        // Each segment's padding is overwritten by the lines that follow it.
        var intercepts = _intercepts;
        var slopes = _slopes;
        var values = _candidates.Value;
        var penalties = _multipliers.Penalty;
        var count = 0;
        for (var segment = 0; segment < segments; segment++)
        {
            var chords = below.Slice(2 * segment * stride, 2 * stride);
            Kernels.Lines(
                chords,
                _multipliers.TopPenalty,
                _candidates.TopValue,
                gain,
                scale,
                intercepts.AsSpan(count, stride),
                slopes.AsSpan(count)
            );
            count += _candidates.Classes;
            foreach (var (j, c) in extras)
            {
                intercepts[count] = chords[c] - penalties[j];
                slopes[count] = gain * values[j] + scale * chords[stride + c];
                count++;
            }
        }

        return count;
    }

    /// <summary>The intercepts of so many lines, with a line of 0 after them if that makes their number even.</summary>
    private ReadOnlySpan<double> InPairs(int lines)
    {
        _intercepts[lines] = 0;
        _slopes[lines] = 0;
        return _intercepts.AsSpan(0, (lines + 1) & ~1);
    }

    /// <summary>Returns the number of chords.</summary>
    private int ReplaceByChords(int lines)
    {
        var heights = _heights.AsSpan(0, _pointCount);
        Kernels.MaxAtPoints(InPairs(lines), _slopes, _points, heights);
        for (var i = 1; i < heights.Length; i++)
        {
            _slopes[i - 1] = (heights[i] - heights[i - 1]) * _perWidth[i];
            _intercepts[i - 1] = heights[i] - _slopes[i - 1] * _points[i];
        }

        return heights.Length - 1;
    }

    private void MakeRoom(int segments, int each)
    {
        var scratch = state.Market.Scratch;
        var stride = _candidates.Stride;
        var length = Math.Max(segments * each + stride, _pointCount);
        scratch.Grow(ref _intercepts, length);
        scratch.Grow(ref _slopes, length);
        scratch.Grow(ref _offsets, segments * each);
        var at = _segmentsWithOffsets * each;
        while (at < segments * each && !_links.SharedColumn)
        {
            for (var c = 0; c < _candidates.Classes; c++)
                _offsets[at++] = c * stride;
            foreach (var extra in _multipliers.Extras)
                _offsets[at++] = extra.Class * stride;
        }

        _segmentsWithOffsets = segments;
    }
}
