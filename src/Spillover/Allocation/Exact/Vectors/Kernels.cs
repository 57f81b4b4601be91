using System.Numerics;
using System.Runtime.Intrinsics;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// The solver's inner loops, at the widest width that the processor has. Each runs over a padded vector of classes.
/// </summary>
internal static class Kernels
{
    /// <summary>Two of the widest vectors, so that no loop has a remainder.</summary>
    public static int Padded(int length) => Math.Max(16, (length + 15) & ~15);

    public static int Eights(int length) => (length + 7) & ~7;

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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.Lines(chords, penalty, value, gain, scale, intercepts, slopes);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.Lines(chords, penalty, value, gain, scale, intercepts, slopes);
        else
            Kernels<OneLane, double>.Lines(chords, penalty, value, gain, scale, intercepts, slopes);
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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.RaiseToLines(intercepts, slopes, offsets, columns, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.RaiseToLines(intercepts, slopes, offsets, columns, best);
        else
            Kernels<OneLane, double>.RaiseToLines(intercepts, slopes, offsets, columns, best);
    }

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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxAtPoints(intercepts, slopes, points, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxAtPoints(intercepts, slopes, points, best);
        else
            Kernels<OneLane, double>.MaxAtPoints(intercepts, slopes, points, best);
    }

    /// <summary>
    /// Writes worth[i] = tail[i] + gain × row[i] × value[i] − penalty[i], and returns the first i at which it is
    /// largest.
    /// </summary>
    public static int Best(
        ReadOnlySpan<double> tail,
        double gain,
        ReadOnlySpan<double> row,
        ReadOnlySpan<double> value,
        ReadOnlySpan<double> penalty,
        Span<double> worth
    ) =>
        Vector512.IsHardwareAccelerated
            ? Kernels<EightLanes, Vector512<double>>.Best(tail, gain, row, value, penalty, worth)
        : Vector.IsHardwareAccelerated
            ? Kernels<NativeLanes, Vector<double>>.Best(tail, gain, row, value, penalty, worth)
        : Kernels<OneLane, double>.Best(tail, gain, row, value, penalty, worth);

    /// <summary>The largest slope × links[i] − values[i].</summary>
    public static double MostExcess(double slope, ReadOnlySpan<double> links, ReadOnlySpan<double> values) =>
        Vector512.IsHardwareAccelerated ? Kernels<EightLanes, Vector512<double>>.MostExcess(slope, links, values)
        : Vector.IsHardwareAccelerated ? Kernels<NativeLanes, Vector<double>>.MostExcess(slope, links, values)
        : Kernels<OneLane, double>.MostExcess(slope, links, values);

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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxOfChoices(choices, columns, tails, carries, rows, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxOfChoices(choices, columns, tails, carries, rows, best);
        else
            Kernels<OneLane, double>.MaxOfChoices(choices, columns, tails, carries, rows, best);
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
    ) =>
        Vector512.IsHardwareAccelerated
            ? Kernels<EightLanes, Vector512<double>>.MostOfChoice(worth, links, tails, carries, rows, values)
        : Vector.IsHardwareAccelerated
            ? Kernels<NativeLanes, Vector<double>>.MostOfChoice(worth, links, tails, carries, rows, values)
        : Kernels<OneLane, double>.MostOfChoice(worth, links, tails, carries, rows, values);

    /// <summary>
    /// A sum in four strands, which is the same on every processor and doesn't wait on one chain of additions.
    /// </summary>
    public static double Sum(ReadOnlySpan<double> values)
    {
        double a = 0,
            b = 0,
            c = 0,
            d = 0;
        for (; values.Length >= 4; values = values[4..])
        {
            a = a + values[0];
            b = b + values[1];
            c = c + values[2];
            d = d + values[3];
        }

        foreach (var value in values)
            a += value;
        return a + b + (c + d);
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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.Chords(low, high, x, width, chords);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.Chords(low, high, x, width, chords);
        else
            Kernels<OneLane, double>.Chords(low, high, x, width, chords);
    }

    /// <summary>best[i] = the largest of class i's chords at scale × row[i].</summary>
    public static void MaxOfChords(
        ReadOnlySpan<double> chords,
        ReadOnlySpan<double> row,
        double scale,
        Span<double> best
    )
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxOfChords(chords, row, scale, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxOfChords(chords, row, scale, best);
        else
            Kernels<OneLane, double>.MaxOfChords(chords, row, scale, best);
    }

    /// <summary>sum[i] += weight × values[i].</summary>
    public static void AddScaled(ReadOnlySpan<double> values, double weight, Span<double> sum)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.AddScaled(values, weight, sum);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.AddScaled(values, weight, sum);
        else
            Kernels<OneLane, double>.AddScaled(values, weight, sum);
    }

    /// <summary>sum[i] += allowance − penalty[i].</summary>
    public static void AddDifference(double allowance, ReadOnlySpan<double> penalty, Span<double> sum)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.AddDifference(allowance, penalty, sum);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.AddDifference(allowance, penalty, sum);
        else
            Kernels<OneLane, double>.AddDifference(allowance, penalty, sum);
    }

    /// <summary>
    /// least[i] = scale × row[i] × the least over g of (values[g, i] + allowance − penalty[i]) × per[g].
    /// </summary>
    public static void MinOfScaled(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> per,
        double allowance,
        ReadOnlySpan<double> penalty,
        ReadOnlySpan<double> row,
        double scale,
        Span<double> least
    )
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MinOfScaled(values, per, allowance, penalty, row, scale, least);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MinOfScaled(values, per, allowance, penalty, row, scale, least);
        else
            Kernels<OneLane, double>.MinOfScaled(values, per, allowance, penalty, row, scale, least);
    }

    /// <summary>Lists each i at which rest[i] + gain × row[i] × value[i] exceeds the cut, and counts them.</summary>
    public static int Select(
        ReadOnlySpan<double> rest,
        double gain,
        ReadOnlySpan<double> row,
        ReadOnlySpan<double> value,
        double cut,
        Span<int> found
    ) =>
        Vector512.IsHardwareAccelerated
            ? Kernels<EightLanes, Vector512<double>>.Select(rest, gain, row, value, cut, found)
        : Vector.IsHardwareAccelerated ? Kernels<NativeLanes, Vector<double>>.Select(rest, gain, row, value, cut, found)
        : Kernels<OneLane, double>.Select(rest, gain, row, value, cut, found);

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
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxOfRows(intercepts, slopes, rows, points, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxOfRows(intercepts, slopes, rows, points, best);
        else
            Kernels<OneLane, double>.MaxOfRows(intercepts, slopes, rows, points, best);
    }

    /// <summary>The most by which one such line is over a table.</summary>
    public static double MostOfRows(
        ReadOnlySpan<double> intercepts,
        double slope,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    ) =>
        Vector512.IsHardwareAccelerated
            ? Kernels<EightLanes, Vector512<double>>.MostOfRows(intercepts, slope, points, table)
        : Vector.IsHardwareAccelerated
            ? Kernels<NativeLanes, Vector<double>>.MostOfRows(intercepts, slope, points, table)
        : Kernels<OneLane, double>.MostOfRows(intercepts, slope, points, table);

    /// <summary>A share of the way from the first half of the ends to the second, less a penalty.</summary>
    public static void Blend(ReadOnlySpan<double> ends, double share, double penalty, Span<double> blend)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.Blend(ends, share, penalty, blend);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.Blend(ends, share, penalty, blend);
        else
            Kernels<OneLane, double>.Blend(ends, share, penalty, blend);
    }

    /// <summary>The highest of 0 and the lines at each point.</summary>
    public static void MaxOfShifted(
        ReadOnlySpan<ShiftedLine> lines,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxOfShifted(lines, below, points, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxOfShifted(lines, below, points, best);
        else
            Kernels<OneLane, double>.MaxOfShifted(lines, below, points, best);
    }

    /// <summary>The most by which one such line is over a table.</summary>
    public static double MostOfShifted(
        ShiftedLine line,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    ) =>
        Vector512.IsHardwareAccelerated
            ? Kernels<EightLanes, Vector512<double>>.MostOfShifted(line, below, points, table)
        : Vector.IsHardwareAccelerated ? Kernels<NativeLanes, Vector<double>>.MostOfShifted(line, below, points, table)
        : Kernels<OneLane, double>.MostOfShifted(line, below, points, table);

    /// <summary>The least (values[i] + added) × per[i].</summary>
    public static double LeastScaled(ReadOnlySpan<double> values, double added, ReadOnlySpan<double> per) =>
        Vector512.IsHardwareAccelerated ? Kernels<EightLanes, Vector512<double>>.LeastScaled(values, added, per)
        : Vector.IsHardwareAccelerated ? Kernels<NativeLanes, Vector<double>>.LeastScaled(values, added, per)
        : Kernels<OneLane, double>.LeastScaled(values, added, per);
}
