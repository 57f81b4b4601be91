// One step of a relaxation over chords. Each candidate for the next slot, with each chord below it, is a line in the
// link that leads to it, and a class's value is the highest line at its own links.
//
// With many classes, the lines of the best ads go first. Any other line is left out if, even at the largest link, it is
// no higher than every class already is.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Relaxations;

internal sealed class Envelope(Problem problem, Multipliers multipliers)
{
    private readonly Candidates _candidates = problem.Candidates;
    private readonly ClassLinks _links = problem.Links;
    private readonly Multipliers _multipliers = multipliers;

    // The lines, and where each one's column of links starts.
    private double[] _intercepts = [];
    private double[] _slopes = [];
    private int[] _offsets = [];
    private int[] _sievedOffsets = [];
    private int _segmentsWithOffsets;

    /// <summary>Call after the multipliers change.</summary>
    public void Prepare() => _segmentsWithOffsets = 0;

    /// <summary>
    /// Writes each class's best line; see <see cref="ChordRelaxation.ChordsBelow"/>. Returns about the nanoseconds that
    /// it took.
    /// </summary>
    public int Evaluate(ReadOnlySpan<double> below, double gain, double scale, Span<double> best)
    {
        var count = ListLines(below, gain, scale, best.Length);
        var sieves = best.Length > problem.Effort.SievedStride && problem.Effort.Uses(Device.SievedLines);
        var first = sieves ? Math.Min(count, problem.Effort.FirstLines) : count;
        best.Clear();
        PairKernels.RaiseToLines(_intercepts, _slopes, _offsets.AsSpan(0, first), _links.ColumnBounds, best);
        var others = first < count ? Sieve(first, count, floor: Least(best[.._candidates.Classes])) : 0;
        if (others > 0)
            PairKernels.RaiseToLines(_intercepts, _slopes, _sievedOffsets.AsSpan(0, others), _links.ColumnBounds, best);
        return 30 + count + (first + others) * best.Length / 16;
    }

    private static double Least(ReadOnlySpan<double> values)
    {
        var least = double.MaxValue;
        foreach (var value in values)
            least = double.MinNative(least, value);
        return least;
    }

    /// <summary>
    /// Moves those of some lines that get over a floor to the front, and counts them. It takes no jumps.
    /// </summary>
    private int Sieve(int first, int end, double floor)
    {
        var intercepts = _intercepts.AsSpan(0, end);
        var slopes = _slopes.AsSpan(0, end);
        var offsets = _offsets.AsSpan(0, end);
        var sieved = _sievedOffsets;
        var largest = _links.Largest;
        var kept = 0;
        for (var k = first; k < intercepts.Length; k++)
        {
            var intercept = intercepts[k];
            var slope = slopes[k];
            intercepts[kept] = intercept;
            slopes[kept] = slope;
            sieved[kept] = offsets[k];
            kept += intercept + slope * largest > floor ? 1 : 0;
        }

        return kept;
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
        for (var segment = segments - 1; segment >= 0; segment--)
        {
            var chords = below.Slice(2 * segment * stride, 2 * stride);
            PairKernels.Lines(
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

    private void MakeRoom(int segments, int each)
    {
        var scratch = problem.Market.Scratch;
        var stride = _candidates.Stride;
        var length = segments * each + stride;
        scratch.Grow(ref _intercepts, length);
        scratch.Grow(ref _slopes, length);
        scratch.Grow(ref _offsets, segments * each);
        scratch.Grow(ref _sievedOffsets, segments * each);
        var at = _segmentsWithOffsets * each;
        while (at < segments * each)
        {
            for (var c = 0; c < _candidates.Classes; c++)
                _offsets[at++] = c * stride;
            foreach (var extra in _multipliers.Extras)
                _offsets[at++] = extra.Class * stride;
        }

        _segmentsWithOffsets = segments;
    }
}
