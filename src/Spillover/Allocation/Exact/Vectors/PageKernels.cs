using System.Runtime.CompilerServices;
using static Spillover.Allocation.Exact.Vectors.Lanes;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>An ad that a page table may put in a slot, and where its margins start if it has any.</summary>
internal readonly record struct PageChoice(double Value, double Penalty, int Class, int MarginsAt = 0);

/// <summary>Where an ad of some class leads from one context.</summary>
/// <param name="Factor">The link into it is this number × a vector.</param>
/// <param name="LinksAt">Where that vector starts.</param>
/// <param name="RowAt">Where the row of the next context starts.</param>
internal readonly record struct ClassStep(double Factor, int LinksAt, int RowAt);

/// <summary>The lines between two rows, which stand at two points.</summary>
internal readonly ref struct RowChord(double low, ReadOnlySpan<double> atLow, double high, ReadOnlySpan<double> atHigh)
{
    private readonly ReadOnlySpan<double> _atHigh = atHigh;
    private readonly double _perUnit = high > low ? 1 / (high - low) : 0;

    public double Low { get; } = low;

    public ReadOnlySpan<double> AtLow { get; } = atLow;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Slope(int i) => (At(in _atHigh[i]) - At(in AtLow[i])) * _perUnit;
}

/// <summary>The inner loops of the page tables. Each runs over a vector whose length is a multiple of eight.</summary>
internal static class PageKernels
{
    /// <summary>product[i] = scale × a[i] × b[i].</summary>
    public static void Multiply(double scale, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        for (var i = 0; i < product.Length; i += Count)
            (scale * At(in a[i]) * At(in b[i])).Store(ref product[i]);
    }

    /// <summary>worth[i] = the largest of gains[i] × link[i] × value − penalty + rest[i], over some choices.</summary>
    public static void BestStep(
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<ClassStep> steps,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> links,
        ReadOnlySpan<double> rests,
        Span<double> worth
    )
    {
        for (var i = 0; i < worth.Length; i += Count)
        {
            var gain = At(in gains[i]);
            ref readonly var link = ref links[i];
            ref readonly var rest = ref rests[i];
            Lanes best = double.MinValue;
            foreach (ref readonly var choice in choices)
            {
                ref readonly var step = ref steps[choice.Class];
                var own = gain * (step.Factor * choice.Value) * At(in link, step.LinksAt) - choice.Penalty;
                best = Max(best, own + At(in rest, step.RowAt));
            }

            best.Store(ref worth[i]);
        }
    }

    /// <summary>
    /// Lowers each choice's margins[i] to what heights[i] is over that choice's worth in the same sum.
    /// </summary>
    public static void LowerToStep(
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<ClassStep> steps,
        ReadOnlySpan<double> gains,
        ReadOnlySpan<double> links,
        ReadOnlySpan<double> rests,
        ReadOnlySpan<double> heights,
        Span<double> margins
    )
    {
        for (var i = 0; i < heights.Length; i += Count)
        {
            var gain = At(in gains[i]);
            var height = At(in heights[i]);
            ref readonly var link = ref links[i];
            ref readonly var rest = ref rests[i];
            ref var margin = ref margins[i];
            foreach (ref readonly var choice in choices)
            {
                ref readonly var step = ref steps[choice.Class];
                var own = gain * (step.Factor * choice.Value) * At(in link, step.LinksAt) - choice.Penalty;
                var lead = height - (own + At(in rest, step.RowAt));
                Min(At(in margin, choice.MarginsAt), lead).Store(ref margin, choice.MarginsAt);
            }
        }
    }

    /// <summary>Raises worth[i] to gains[i] × value − penalty + a chord at carry × link, for some choices.</summary>
    public static void RaiseToChord(
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        double carry,
        ReadOnlySpan<double> links,
        in RowChord chord,
        Span<double> worth
    )
    {
        var low = chord.Low;
        for (var i = 0; i < worth.Length; i += Count)
        {
            var gain = At(in gains[i]);
            var slope = chord.Slope(i);
            Lanes best = double.MinValue;
            foreach (ref readonly var choice in choices)
                best = Max(best, gain * choice.Value - choice.Penalty + slope * (carry * links[choice.Class] - low));
            Max(At(in worth[i]), best + At(in chord.AtLow[i])).Store(ref worth[i]);
        }
    }

    /// <summary>
    /// Lowers each choice's margins[i] to what heights[i] is over that choice's worth in the same sum.
    /// </summary>
    public static void LowerToChord(
        ReadOnlySpan<PageChoice> choices,
        ReadOnlySpan<double> gains,
        double carry,
        ReadOnlySpan<double> links,
        in RowChord chord,
        ReadOnlySpan<double> heights,
        Span<double> margins
    )
    {
        var low = chord.Low;
        for (var i = 0; i < heights.Length; i += Count)
        {
            var gain = At(in gains[i]);
            var height = At(in heights[i]) - At(in chord.AtLow[i]);
            var slope = chord.Slope(i);
            ref var margin = ref margins[i];
            foreach (ref readonly var choice in choices)
            {
                var own = gain * choice.Value - choice.Penalty + slope * (carry * links[choice.Class] - low);
                Min(At(in margin, choice.MarginsAt), height - own).Store(ref margin, choice.MarginsAt);
            }
        }
    }

    /// <summary>Raises values[i] to a line's height at points[i].</summary>
    public static void RaiseToLine(double atZero, double slope, ReadOnlySpan<double> points, Span<double> values)
    {
        for (var i = 0; i < values.Length; i += Count)
            Max(At(in values[i]), atZero + slope * At(in points[i])).Store(ref values[i]);
    }

    /// <summary>Lowers least[i] to (left − penalty[i]) × scale × links[i].</summary>
    public static void LowerToScaled(
        double left,
        ReadOnlySpan<double> penalty,
        double scale,
        ReadOnlySpan<double> links,
        Span<double> least
    )
    {
        for (var i = 0; i < least.Length; i += Count)
            Min(At(in least[i]), (left - At(in penalty[i])) * (scale * At(in links[i]))).Store(ref least[i]);
    }

    /// <summary>row[i] = the larger of row[i] + closed[i] and skipped[i] + rests[i].</summary>
    public static void RaiseToSkips(
        ReadOnlySpan<double> closed,
        ReadOnlySpan<double> skipped,
        ReadOnlySpan<double> rests,
        Span<double> row
    )
    {
        for (var i = 0; i < row.Length; i += Count)
            Max(At(in row[i]) + At(in closed[i]), At(in skipped[i]) + At(in rests[i])).Store(ref row[i]);
    }

    /// <summary>The same where rests[i] is row[i + 1], or 0 at the end.</summary>
    public static void RaiseToOwnSkips(ReadOnlySpan<double> closed, ReadOnlySpan<double> skipped, Span<double> row)
    {
        var rest = 0.0;
        for (var i = row.Length - 1; i >= 0; i--)
        {
            rest = double.MaxNative(row[i] + closed[i], skipped[i] + rest);
            row[i] = rest;
        }
    }
}
