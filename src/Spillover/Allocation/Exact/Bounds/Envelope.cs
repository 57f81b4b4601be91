// One step of a relaxation over chords. Each candidate for the next slot, with each chord below it, is a line in the
// link that leads to it, and a class's value is the highest line at its own links.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Envelope(SolverState state)
{
    private readonly Candidates _candidates = state.Candidates;
    private readonly ClassLinks _links = state.Links;
    private readonly Multipliers _multipliers = state.Multipliers;

    // The lines, and where each one's column of links starts.
    private double[] _intercepts = [];
    private double[] _slopes = [];
    private int[] _offsets = [];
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
        Kernels.MaxOfLines(_intercepts, _slopes, _offsets.AsSpan(0, count), _links.Columns, best);
        return 30 + count + count * best.Length / 16;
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

    private void MakeRoom(int segments, int each)
    {
        var scratch = state.Market.Scratch;
        var stride = _candidates.Stride;
        var length = segments * each + stride;
        scratch.Grow(ref _intercepts, length);
        scratch.Grow(ref _slopes, length);
        scratch.Grow(ref _offsets, segments * each);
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
