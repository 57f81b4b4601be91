using System.Runtime.CompilerServices;
using static Spillover.Allocation.Exact.Vectors.Lanes;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// A blend of a row with itself: that from one place on, and a share of the way to that from another.
/// </summary>
internal readonly record struct Shift(int High, int Low, double Share);

/// <summary>At each point: the shifted row, less the penalty, plus the slope × the point.</summary>
internal readonly record struct ShiftedLine(Shift Shift, double Slope, double Penalty);

/// <summary>The inner loops of the relaxations in which a link depends on the ad above alone.</summary>
internal static class ContinuationKernels
{
    /// <summary>
    /// best[i] = the largest of 0 and of each line at points[i]. There is an even number of lines, and points come in
    /// eights.
    /// </summary>
    public static void MaxAtPoints(
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        slopes = slopes[..intercepts.Length];
        for (var i = 0; i < best.Length; i += Count)
        {
            var x = At(in points[i]);
            Lanes even = 0;
            Lanes odd = 0;
            for (var k = 0; k < intercepts.Length - 1; k += 2)
            {
                even = Max(even, intercepts[k] + slopes[k] * x);
                odd = Max(odd, intercepts[k + 1] + slopes[k + 1] * x);
            }

            Max(even, odd).Store(ref best[i]);
        }
    }

    /// <summary>
    /// The highest of 0 and the lines at each point, where each row of points has its own intercepts. They lie line by
    /// line, and the rows come in fours.
    /// </summary>
    public static void MaxOfRows(
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> slopes,
        int rows,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        var side = best.Length / rows;
        ref var first = ref Unsafe.AsRef(in intercepts[0]);
        for (var row = 0; row < rows; row += 4)
        {
            for (var i = row * side; i < (row + 1) * side; i += Count)
            {
                var pointsA = At(in points[i]);
                var pointsB = At(in points[i], side);
                var pointsC = At(in points[i], 2 * side);
                var pointsD = At(in points[i], 3 * side);
                Lanes a = 0;
                Lanes b = 0;
                Lanes c = 0;
                Lanes d = 0;
                for (var k = 0; k < slopes.Length; k++)
                {
                    Lanes slope = slopes[k];
                    ref var own = ref Unsafe.Add(ref first, k * rows + row);
                    a = Max(a, own + slope * pointsA);
                    b = Max(b, Unsafe.Add(ref own, 1) + slope * pointsB);
                    c = Max(c, Unsafe.Add(ref own, 2) + slope * pointsC);
                    d = Max(d, Unsafe.Add(ref own, 3) + slope * pointsD);
                }

                a.Store(ref best[i]);
                b.Store(ref best[i], side);
                c.Store(ref best[i], 2 * side);
                d.Store(ref best[i], 3 * side);
            }
        }
    }

    /// <summary>The most by which one such line is over a table.</summary>
    public static double MostOfRows(
        ReadOnlySpan<double> intercepts,
        double slope,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    )
    {
        var side = table.Length / intercepts.Length;
        Lanes most = double.MinValue;
        for (var row = 0; row < intercepts.Length; row++)
        {
            for (var i = row * side; i < (row + 1) * side; i += Count)
                most = Max(most, intercepts[row] + slope * At(in points[i]) - At(in table[i]));
        }

        return most.Largest();
    }

    /// <summary>A share of the way from the first half of the ends to the second, less a penalty.</summary>
    public static void Blend(ReadOnlySpan<double> ends, double share, double penalty, Span<double> blend)
    {
        for (var i = 0; i < blend.Length; i += Count)
        {
            var low = At(in ends[i]);
            var rise = At(in ends[i], blend.Length) - low;
            (low + share * rise - penalty).Store(ref blend[i]);
        }
    }

    /// <summary>The highest of 0 and the lines at each point.</summary>
    public static void MaxOfShifted(
        ReadOnlySpan<ShiftedLine> lines,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        for (var i = 0; i < best.Length; i += 2 * Count)
        {
            var x = At(in points[i]);
            var y = At(in points[i], Count);
            Lanes a = 0;
            Lanes b = 0;
            ref readonly var left = ref below[i];
            ref readonly var right = ref below[i + Count];
            foreach (ref readonly var line in lines)
            {
                a = Max(a, HeightOf(line, in left, x));
                b = Max(b, HeightOf(line, in right, y));
            }

            a.Store(ref best[i]);
            b.Store(ref best[i], Count);
        }
    }

    /// <summary>The most by which one such line is over a table.</summary>
    public static double MostOfShifted(
        ShiftedLine line,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    )
    {
        Lanes most = double.MinValue;
        for (var i = 0; i < table.Length; i += Count)
            most = Max(most, HeightOf(line, in below[i], At(in points[i])) - At(in table[i]));
        return most.Largest();
    }

    /// <summary>The least (values[i] + added) × per[i].</summary>
    public static double LeastScaled(ReadOnlySpan<double> values, double added, ReadOnlySpan<double> per)
    {
        Lanes most = double.MinValue;
        for (var i = 0; i < values.Length; i += Count)
            most = Max(most, (-added - At(in values[i])) * At(in per[i]));
        return -most.Largest();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes HeightOf(in ShiftedLine line, ref readonly double below, Lanes points)
    {
        var high = At(in below, line.Shift.High);
        var tail = high + line.Shift.Share * (At(in below, line.Shift.Low) - high);
        return tail - line.Penalty + line.Slope * points;
    }
}
