using System.Diagnostics;
using System.Runtime.CompilerServices;
using static Spillover.Allocation.Exact.Vectors.Lanes;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>A candidate for a slot: what it adds at full attention, and where its class's vectors start.</summary>
internal readonly record struct Choice(double Worth, double Penalty, int Offset);

/// <summary>So many rows of a table, each so long, and so far from the start of the last.</summary>
internal readonly record struct Rows(int Count, int Length, int Step);

/// <summary>The inner loops of the relaxations in which a link depends on both its ads.</summary>
internal static class PairKernels
{
    /// <summary>
    /// Each class's line: intercepts = its chord's intercept − penalty, and slopes = gain × value + scale × its chord's
    /// slope.
    /// </summary>
    public static void Lines(
        ReadOnlySpan<double> chords,
        ReadOnlySpan<double> penalty,
        ReadOnlySpan<double> value,
        double gain,
        double scale,
        Span<double> intercepts,
        Span<double> slopes
    )
    {
        for (var i = 0; i < intercepts.Length; i += Count)
        {
            (At(in chords[i]) - At(in penalty[i])).Store(ref intercepts[i]);
            (gain * At(in value[i]) + scale * At(in chords[intercepts.Length + i])).Store(ref slopes[i]);
        }
    }

    /// <summary>best[i] = the largest of itself and of each line k at columns[offsets[k] + i].</summary>
    public static void RaiseToLines(
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<int> offsets,
        ReadOnlySpan<double> columns,
        Span<double> best
    )
    {
        Debug.Assert(best.Length % 16 == 0 && (offsets.IsEmpty || offsets[^1] + best.Length <= columns.Length));
        intercepts = intercepts[..offsets.Length];
        slopes = slopes[..offsets.Length];

        // Several maxima at a time hide the latency of each and share each line's loads. They stay in registers through
        // all lines.
        var i = 0;
        for (; i + 4 * Count <= best.Length; i += 4 * Count)
        {
            ref var links = ref Unsafe.AsRef(in columns[i]);
            var a = At(in best[i]);
            var b = At(in best[i], Count);
            var c = At(in best[i], 2 * Count);
            var d = At(in best[i], 3 * Count);
            for (var k = 0; k < offsets.Length; k++)
            {
                Lanes intercept = intercepts[k];
                Lanes slope = slopes[k];
                ref var column = ref Unsafe.Add(ref links, offsets[k]);
                a = Max(a, intercept + slope * At(in column));
                b = Max(b, intercept + slope * At(in column, Count));
                c = Max(c, intercept + slope * At(in column, 2 * Count));
                d = Max(d, intercept + slope * At(in column, 3 * Count));
            }

            a.Store(ref best[i]);
            b.Store(ref best[i], Count);
            c.Store(ref best[i], 2 * Count);
            d.Store(ref best[i], 3 * Count);
        }

        if (i == best.Length)
            return;
        var left = At(in best[i]);
        var right = At(in best[i], Count);
        ref var rest = ref Unsafe.AsRef(in columns[i]);
        for (var k = 0; k < offsets.Length; k++)
        {
            Lanes intercept = intercepts[k];
            Lanes slope = slopes[k];
            ref var column = ref Unsafe.Add(ref rest, offsets[k]);
            left = Max(left, intercept + slope * At(in column));
            right = Max(right, intercept + slope * At(in column, Count));
        }

        left.Store(ref best[i]);
        right.Store(ref best[i], Count);
    }

    /// <summary>
    /// Writes intercepts, then slopes, of the chords from (x, low[i]) to (x + width, high[i]); none falls.
    /// </summary>
    public static void Chords(
        ReadOnlySpan<double> low,
        ReadOnlySpan<double> high,
        double x,
        double width,
        Span<double> chords
    )
    {
        var perWidth = 1 / width;
        for (var i = 0; i < low.Length; i += Count)
        {
            var start = At(in low[i]);
            var slope = Max(0, (At(in high[i]) - start) * perWidth);
            (start - slope * x).Store(ref chords[i]);
            slope.Store(ref chords[low.Length + i]);
        }
    }

    /// <summary>best[i] = the largest of class i's chords at scale × row[i].</summary>
    public static void MaxOfChords(
        ReadOnlySpan<double> chords,
        ReadOnlySpan<double> row,
        double scale,
        Span<double> best
    )
    {
        var stride = best.Length;
        for (var i = 0; i < stride; i += Count)
        {
            var x = scale * At(in row[i]);
            var top = At(in chords[i]) + At(in chords[i + stride]) * x;
            for (var at = i + 2 * stride; at < chords.Length; at += 2 * stride)
                top = Max(top, At(in chords[at]) + At(in chords[at + stride]) * x);
            top.Store(ref best[i]);
        }
    }

    /// <summary>
    /// In each of some rows, best[i] = the largest of 0 and, for each choice, tails[o] − its penalty + columns[o] × its
    /// worth × carries[i], where o = its offset + i.
    /// </summary>
    public static void MaxOfChoices(
        ReadOnlySpan<Choice> choices,
        ReadOnlySpan<double> columns,
        ReadOnlySpan<double> tails,
        ReadOnlySpan<double> carries,
        Rows rows,
        Span<double> best
    )
    {
        // Four rows at a time share each choice's loads. The last row stands in for any that are missing.
        var last = (rows.Count - 1) * rows.Step;
        for (var first = 0; first <= last; first += 4 * rows.Step)
        {
            var second = Math.Min(rows.Step, last - first);
            var third = Math.Min(2 * rows.Step, last - first);
            var fourth = Math.Min(3 * rows.Step, last - first);
            for (var i = 0; i < rows.Length; i += Count)
            {
                ref readonly var links = ref columns[i];
                ref readonly var tail = ref tails[i];
                var carryA = At(in carries[first + i]);
                var carryB = At(in carries[first + i], second);
                var carryC = At(in carries[first + i], third);
                var carryD = At(in carries[first + i], fourth);
                Lanes a = 0;
                Lanes b = 0;
                Lanes c = 0;
                Lanes d = 0;
                foreach (ref readonly var choice in choices)
                {
                    var rest = At(in tail, choice.Offset) - choice.Penalty;
                    var slope = At(in links, choice.Offset) * choice.Worth;
                    a = Max(a, rest + slope * carryA);
                    b = Max(b, rest + slope * carryB);
                    c = Max(c, rest + slope * carryC);
                    d = Max(d, rest + slope * carryD);
                }

                a.Store(ref best[first + i]);
                b.Store(ref best[first + i], second);
                c.Store(ref best[first + i], third);
                d.Store(ref best[first + i], fourth);
            }
        }
    }

    /// <summary>
    /// The largest tails[i] + links[i] × worth × carries[i] − values[i], over some rows of the last two.
    /// </summary>
    public static double MostOfChoice(
        double worth,
        ReadOnlySpan<double> links,
        ReadOnlySpan<double> tails,
        ReadOnlySpan<double> carries,
        Rows rows,
        ReadOnlySpan<double> values
    )
    {
        Lanes most = double.MinValue;
        for (var i = 0; i < rows.Length; i += Count)
        {
            var tail = At(in tails[i]);
            var slope = At(in links[i]) * worth;
            ref readonly var carry = ref carries[i];
            ref readonly var value = ref values[i];
            for (var at = 0; at < rows.Count * rows.Step; at += rows.Step)
                most = Max(most, tail + slope * At(in carry, at) - At(in value, at));
        }

        return most.Largest();
    }
}
