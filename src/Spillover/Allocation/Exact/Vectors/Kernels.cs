using System.Numerics;
using static Spillover.Allocation.Exact.Vectors.Lanes;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>The inner loops of the search and of all relaxations. Each runs over a padded vector of classes.</summary>
internal static class Kernels
{
    /// <summary>Two of the widest vectors, so that no loop has a remainder.</summary>
    public static int Padded(int length) => Math.Max(16, (length + 15) & ~15);

    public static int Eights(int length) => (length + 7) & ~7;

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
    )
    {
        Lanes most = double.MinValue;
        for (var i = 0; i < worth.Length; i += Count)
        {
            var own = At(in tail[i]) + gain * At(in row[i]) * At(in value[i]) - At(in penalty[i]);
            own.Store(ref worth[i]);
            most = Max(most, own);
        }

        most = most.Largest();
        for (var i = 0; ; i += Count)
        {
            var lane = BitOperations.TrailingZeroCount(~Exceeding(most, At(in worth[i])));
            if (lane < Count)
                return i + lane;
        }
    }

    /// <summary>Lists each i at which rest[i] + gain × row[i] × value[i] exceeds the cut, and counts them.</summary>
    public static int Select(
        ReadOnlySpan<double> rest,
        double gain,
        ReadOnlySpan<double> row,
        ReadOnlySpan<double> value,
        double cut,
        Span<int> found
    )
    {
        var count = 0;
        for (var i = 0; i < rest.Length; i += Count)
        {
            var bound = At(in rest[i]) + gain * At(in row[i]) * At(in value[i]);
            for (var passing = Exceeding(bound, cut); passing != 0; passing &= passing - 1)
                found[count++] = i + BitOperations.TrailingZeroCount(passing);
        }

        return count;
    }

    /// <summary>The largest slope × links[i] − values[i].</summary>
    public static double MostExcess(double slope, ReadOnlySpan<double> links, ReadOnlySpan<double> values)
    {
        Lanes most = double.MinValue;
        for (var i = 0; i < values.Length; i += Count)
            most = Max(most, slope * At(in links[i]) - At(in values[i]));
        return most.Largest();
    }

    /// <summary>sum[i] += factor × values[i].</summary>
    public static void AddScaled(ReadOnlySpan<double> values, double factor, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += Count)
            (At(in sum[i]) + factor * At(in values[i])).Store(ref sum[i]);
    }

    /// <summary>sum[i] += allowance − penalty[i].</summary>
    public static void AddDifference(double allowance, ReadOnlySpan<double> penalty, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += Count)
            (At(in sum[i]) + (allowance - At(in penalty[i]))).Store(ref sum[i]);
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
        for (var i = 0; i < least.Length; i += Count)
        {
            var left = allowance - At(in penalty[i]);
            Lanes low = double.MaxValue;
            for (var g = 0; g < per.Length; g++)
                low = Min(low, (At(in values[g * least.Length + i]) + left) * per[g]);
            (low * (scale * At(in row[i]))).Store(ref least[i]);
        }
    }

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
}
