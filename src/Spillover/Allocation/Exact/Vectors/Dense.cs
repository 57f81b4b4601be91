using System.Runtime.Intrinsics;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>
/// Linear algebra on vectors of any length. It works four numbers at a time on every processor, so that sums are added
/// up in one order.
/// </summary>
internal static class Dense
{
    /// <summary>The sum of left[i] × right[i], over the length of the left.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        var sums = Vector256<double>.Zero;
        var i = 0;
        for (; i + 4 <= left.Length; i += 4)
            sums += Vector256.LoadUnsafe(in left[i]) * Vector256.LoadUnsafe(in right[i]);
        var sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>sum[i] += factor × values[i], over the length of the values.</summary>
    public static void Add(ReadOnlySpan<double> values, double factor, Span<double> sum)
    {
        sum = sum[..values.Length];
        var i = 0;
        for (; i + 4 <= values.Length; i += 4)
            (Vector256.LoadUnsafe(in sum[i]) + Vector256.LoadUnsafe(in values[i]) * factor).StoreUnsafe(ref sum[i]);
        for (; i < values.Length; i++)
            sum[i] += values[i] * factor;
    }
}
