using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spillover.Allocation.Exact;

/// <summary>Intercept + slope × link, where the links are those of one column.</summary>
internal readonly record struct Line(double Intercept, double Slope, int Column);

/// <summary>The solver's inner loops, at the widest width that the processor has. Each runs over a padded vector of classes.</summary>
internal static class Kernels
{
    /// <summary>Two of the widest vectors, so that no loop has a remainder.</summary>
    public static int Padded(int length) => Math.Max(16, (length + 15) & ~15);

    /// <summary>best[i] = the largest of 0 and of each line at the link columns[line.Column + i].</summary>
    public static void MaxOfLines(ReadOnlySpan<Line> lines, ReadOnlySpan<double> columns, Span<double> best)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MaxOfLines(lines, columns, best);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MaxOfLines(lines, columns, best);
        else
            Kernels<OneLane, double>.MaxOfLines(lines, columns, best);
    }

    /// <summary>Writes intercepts, then slopes, of the chords from (x, low[i]) to (x + width, high[i]); none falls.</summary>
    public static void Chords(ReadOnlySpan<double> low, ReadOnlySpan<double> high, double x, double width, Span<double> chords)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.Chords(low, high, x, width, chords);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.Chords(low, high, x, width, chords);
        else
            Kernels<OneLane, double>.Chords(low, high, x, width, chords);
    }

    /// <summary>best[i] = the largest of class i's chords at scale × row[i].</summary>
    public static void MaxOfChords(ReadOnlySpan<double> chords, ReadOnlySpan<double> row, double scale, Span<double> best)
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

    /// <summary>sum[i] += credit − cost[i].</summary>
    public static void AddDifference(double credit, ReadOnlySpan<double> cost, Span<double> sum)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.AddDifference(credit, cost, sum);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.AddDifference(credit, cost, sum);
        else
            Kernels<OneLane, double>.AddDifference(credit, cost, sum);
    }

    /// <summary>least[i] = scale × row[i] × the least over g of (values[g, i] + credit − cost[i]) × per[g].</summary>
    public static void MinOfScaled(
        ReadOnlySpan<double> values, ReadOnlySpan<double> per, double credit, ReadOnlySpan<double> cost, ReadOnlySpan<double> row, double scale, Span<double> least)
    {
        if (Vector512.IsHardwareAccelerated)
            Kernels<EightLanes, Vector512<double>>.MinOfScaled(values, per, credit, cost, row, scale, least);
        else if (Vector.IsHardwareAccelerated)
            Kernels<NativeLanes, Vector<double>>.MinOfScaled(values, per, credit, cost, row, scale, least);
        else
            Kernels<OneLane, double>.MinOfScaled(values, per, credit, cost, row, scale, least);
    }

    /// <summary>Lists each i at which rest[i] + gain × row[i] × value[i] is above the cut, and counts them.</summary>
    public static int Select(ReadOnlySpan<double> rest, double gain, ReadOnlySpan<double> row, ReadOnlySpan<double> value, double cut, Span<int> found) =>
        Vector512.IsHardwareAccelerated ? Kernels<EightLanes, Vector512<double>>.Select(rest, gain, row, value, cut, found)
        : Vector.IsHardwareAccelerated ? Kernels<NativeLanes, Vector<double>>.Select(rest, gain, row, value, cut, found)
        : Kernels<OneLane, double>.Select(rest, gain, row, value, cut, found);
}

/// <summary>The bodies of <see cref="Kernels"/>, at one width.</summary>
internal static class Kernels<TLanes, T>
    where TLanes : struct, ILanes<T>
{
    public static void MaxOfLines(ReadOnlySpan<Line> lines, ReadOnlySpan<double> columns, Span<double> best)
    {
        Debug.Assert(best.Length % 16 == 0 && (lines.IsEmpty || lines[^1].Column + best.Length <= columns.Length));
        ref var links = ref MemoryMarshal.GetReference(columns);

        // Two maxima at a time hide the latency of each, and stay in registers through all lines.
        for (var i = 0; i < best.Length; i += 2 * TLanes.Count)
        {
            T left = TLanes.Broadcast(0), right = left;
            foreach (ref readonly var line in lines)
            {
                T intercept = TLanes.Broadcast(line.Intercept), slope = TLanes.Broadcast(line.Slope);
                left = TLanes.Max(left, TLanes.AddProduct(intercept, slope, TLanes.Load(in links, line.Column + i)));
                right = TLanes.Max(right, TLanes.AddProduct(intercept, slope, TLanes.Load(in links, line.Column + i + TLanes.Count)));
            }

            TLanes.Store(left, ref best[i], 0);
            TLanes.Store(right, ref best[i], TLanes.Count);
        }
    }

    public static void Chords(ReadOnlySpan<double> low, ReadOnlySpan<double> high, double x, double width, Span<double> chords)
    {
        T perWidth = TLanes.Broadcast(1 / width), back = TLanes.Broadcast(-x), zero = TLanes.Broadcast(0);
        for (var i = 0; i < low.Length; i += TLanes.Count)
        {
            var start = TLanes.Load(in low[i], 0);
            var slope = TLanes.Max(zero, TLanes.Multiply(TLanes.Subtract(TLanes.Load(in high[i], 0), start), perWidth));
            TLanes.Store(TLanes.AddProduct(start, slope, back), ref chords[i], 0);
            TLanes.Store(slope, ref chords[low.Length + i], 0);
        }
    }

    public static void MaxOfChords(ReadOnlySpan<double> chords, ReadOnlySpan<double> row, double scale, Span<double> best)
    {
        var stride = best.Length;
        for (var i = 0; i < stride; i += TLanes.Count)
        {
            var x = TLanes.Multiply(TLanes.Broadcast(scale), TLanes.Load(in row[i], 0));
            var top = TLanes.AddProduct(TLanes.Load(in chords[i], 0), TLanes.Load(in chords[i + stride], 0), x);
            for (var at = i + 2 * stride; at < chords.Length; at += 2 * stride)
                top = TLanes.Max(top, TLanes.AddProduct(TLanes.Load(in chords[at], 0), TLanes.Load(in chords[at + stride], 0), x));
            TLanes.Store(top, ref best[i], 0);
        }
    }

    public static void AddScaled(ReadOnlySpan<double> values, double weight, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += TLanes.Count)
            TLanes.Store(TLanes.AddProduct(TLanes.Load(in sum[i], 0), TLanes.Broadcast(weight), TLanes.Load(in values[i], 0)), ref sum[i], 0);
    }

    public static void AddDifference(double credit, ReadOnlySpan<double> cost, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += TLanes.Count)
            TLanes.Store(TLanes.Add(TLanes.Load(in sum[i], 0), TLanes.Subtract(TLanes.Broadcast(credit), TLanes.Load(in cost[i], 0))), ref sum[i], 0);
    }

    public static void MinOfScaled(
        ReadOnlySpan<double> values, ReadOnlySpan<double> per, double credit, ReadOnlySpan<double> cost, ReadOnlySpan<double> row, double scale, Span<double> least)
    {
        for (var i = 0; i < least.Length; i += TLanes.Count)
        {
            var left = TLanes.Subtract(TLanes.Broadcast(credit), TLanes.Load(in cost[i], 0));
            var low = TLanes.Broadcast(double.MaxValue);
            for (var g = 0; g < per.Length; g++)
                low = TLanes.Min(low, TLanes.Multiply(TLanes.Add(TLanes.Load(in values[g * least.Length + i], 0), left), TLanes.Broadcast(per[g])));
            TLanes.Store(TLanes.Multiply(low, TLanes.Multiply(TLanes.Broadcast(scale), TLanes.Load(in row[i], 0))), ref least[i], 0);
        }
    }

    public static int Select(ReadOnlySpan<double> rest, double gain, ReadOnlySpan<double> row, ReadOnlySpan<double> value, double cut, Span<int> found)
    {
        var count = 0;
        for (var i = 0; i < rest.Length; i += TLanes.Count)
        {
            var weight = TLanes.Multiply(TLanes.Broadcast(gain), TLanes.Load(in row[i], 0));
            var bound = TLanes.AddProduct(TLanes.Load(in rest[i], 0), weight, TLanes.Load(in value[i], 0));
            for (var above = TLanes.Above(bound, TLanes.Broadcast(cut)); above != 0; above &= above - 1)
                found[count++] = i + BitOperations.TrailingZeroCount(above);
        }

        return count;
    }
}
