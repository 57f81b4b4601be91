using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Allocation.Exact.Vectors;

/// <summary>The bodies of <see cref="Kernels"/>, at one width.</summary>
internal static class Kernels<TLanes, T>
    where TLanes : struct, ILanes<T>
{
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
        for (var i = 0; i < intercepts.Length; i += TLanes.Count)
        {
            TLanes.Store(
                TLanes.Subtract(TLanes.Load(in chords[i], 0), TLanes.Load(in penalty[i], 0)),
                ref intercepts[i],
                0
            );
            var own = TLanes.Multiply(TLanes.Broadcast(gain), TLanes.Load(in value[i], 0));
            TLanes.Store(
                TLanes.AddProduct(own, TLanes.Broadcast(scale), TLanes.Load(in chords[intercepts.Length + i], 0)),
                ref slopes[i],
                0
            );
        }
    }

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
        for (; i + 4 * TLanes.Count <= best.Length; i += 4 * TLanes.Count)
        {
            ref readonly var links = ref columns[i];
            var a = TLanes.Load(in best[i], 0);
            var b = TLanes.Load(in best[i], TLanes.Count);
            var c = TLanes.Load(in best[i], 2 * TLanes.Count);
            var d = TLanes.Load(in best[i], 3 * TLanes.Count);
            for (var k = 0; k < offsets.Length; k++)
            {
                T intercept = TLanes.Broadcast(intercepts[k]),
                    slope = TLanes.Broadcast(slopes[k]);
                ref readonly var column = ref Unsafe.Add(ref Unsafe.AsRef(in links), offsets[k]);
                a = TLanes.Max(a, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, 0)));
                b = TLanes.Max(b, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, TLanes.Count)));
                c = TLanes.Max(c, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, 2 * TLanes.Count)));
                d = TLanes.Max(d, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, 3 * TLanes.Count)));
            }

            TLanes.Store(a, ref best[i], 0);
            TLanes.Store(b, ref best[i], TLanes.Count);
            TLanes.Store(c, ref best[i], 2 * TLanes.Count);
            TLanes.Store(d, ref best[i], 3 * TLanes.Count);
        }

        if (i == best.Length)
            return;
        var left = TLanes.Load(in best[i], 0);
        var right = TLanes.Load(in best[i], TLanes.Count);
        ref readonly var rest = ref columns[i];
        for (var k = 0; k < offsets.Length; k++)
        {
            T intercept = TLanes.Broadcast(intercepts[k]),
                slope = TLanes.Broadcast(slopes[k]);
            ref readonly var column = ref Unsafe.Add(ref Unsafe.AsRef(in rest), offsets[k]);
            left = TLanes.Max(left, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, 0)));
            right = TLanes.Max(right, TLanes.AddProduct(intercept, slope, TLanes.Load(in column, TLanes.Count)));
        }

        TLanes.Store(left, ref best[i], 0);
        TLanes.Store(right, ref best[i], TLanes.Count);
    }

    public static void MaxAtPoints(
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> slopes,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        slopes = slopes[..intercepts.Length];
        for (var i = 0; i < best.Length; i += TLanes.Count)
        {
            T x = TLanes.Load(in points[i], 0),
                even = TLanes.Broadcast(0),
                odd = even;
            for (var k = 0; k < intercepts.Length - 1; k += 2)
            {
                even = TLanes.Max(
                    even,
                    TLanes.AddProduct(TLanes.Broadcast(intercepts[k]), TLanes.Broadcast(slopes[k]), x)
                );
                odd = TLanes.Max(
                    odd,
                    TLanes.AddProduct(TLanes.Broadcast(intercepts[k + 1]), TLanes.Broadcast(slopes[k + 1]), x)
                );
            }

            TLanes.Store(TLanes.Max(even, odd), ref best[i], 0);
        }
    }

    public static int Best(
        ReadOnlySpan<double> tail,
        double gain,
        ReadOnlySpan<double> row,
        ReadOnlySpan<double> value,
        ReadOnlySpan<double> penalty,
        Span<double> worth
    )
    {
        var most = TLanes.Broadcast(double.MinValue);
        for (var i = 0; i < worth.Length; i += TLanes.Count)
        {
            var weight = TLanes.Multiply(TLanes.Broadcast(gain), TLanes.Load(in row[i], 0));
            var own = TLanes.Subtract(
                TLanes.AddProduct(TLanes.Load(in tail[i], 0), weight, TLanes.Load(in value[i], 0)),
                TLanes.Load(in penalty[i], 0)
            );
            TLanes.Store(own, ref worth[i], 0);
            most = TLanes.Max(most, own);
        }

        most = TLanes.Broadcast(TLanes.Largest(most));
        for (var i = 0; ; i += TLanes.Count)
        {
            var lane = BitOperations.TrailingZeroCount(~TLanes.Exceeding(most, TLanes.Load(in worth[i], 0)));
            if (lane < TLanes.Count)
                return i + lane;
        }
    }

    public static double MostExcess(double slope, ReadOnlySpan<double> links, ReadOnlySpan<double> values)
    {
        var most = TLanes.Broadcast(double.MinValue);
        for (var i = 0; i < values.Length; i += TLanes.Count)
            most = TLanes.Max(
                most,
                TLanes.Subtract(
                    TLanes.Multiply(TLanes.Broadcast(slope), TLanes.Load(in links[i], 0)),
                    TLanes.Load(in values[i], 0)
                )
            );
        return TLanes.Largest(most);
    }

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
            for (var i = 0; i < rows.Length; i += TLanes.Count)
            {
                ref readonly var links = ref columns[i];
                ref readonly var tail = ref tails[i];
                var carryA = TLanes.Load(in carries[first + i], 0);
                var carryB = TLanes.Load(in carries[first + i], second);
                var carryC = TLanes.Load(in carries[first + i], third);
                var carryD = TLanes.Load(in carries[first + i], fourth);
                T a = TLanes.Broadcast(0),
                    b = a,
                    c = a,
                    d = a;
                foreach (ref readonly var choice in choices)
                {
                    var rest = TLanes.Subtract(TLanes.Load(in tail, choice.Offset), TLanes.Broadcast(choice.Penalty));
                    var slope = TLanes.Multiply(TLanes.Load(in links, choice.Offset), TLanes.Broadcast(choice.Worth));
                    a = TLanes.Max(a, TLanes.AddProduct(rest, slope, carryA));
                    b = TLanes.Max(b, TLanes.AddProduct(rest, slope, carryB));
                    c = TLanes.Max(c, TLanes.AddProduct(rest, slope, carryC));
                    d = TLanes.Max(d, TLanes.AddProduct(rest, slope, carryD));
                }

                TLanes.Store(a, ref best[first + i], 0);
                TLanes.Store(b, ref best[first + i], second);
                TLanes.Store(c, ref best[first + i], third);
                TLanes.Store(d, ref best[first + i], fourth);
            }
        }
    }

    public static double MostOfChoice(
        double worth,
        ReadOnlySpan<double> links,
        ReadOnlySpan<double> tails,
        ReadOnlySpan<double> carries,
        Rows rows,
        ReadOnlySpan<double> values
    )
    {
        var most = TLanes.Broadcast(double.MinValue);
        for (var i = 0; i < rows.Length; i += TLanes.Count)
        {
            var tail = TLanes.Load(in tails[i], 0);
            var slope = TLanes.Multiply(TLanes.Load(in links[i], 0), TLanes.Broadcast(worth));
            ref readonly var carry = ref carries[i];
            ref readonly var value = ref values[i];
            for (var at = 0; at < rows.Count * rows.Step; at += rows.Step)
            {
                var own = TLanes.AddProduct(tail, slope, TLanes.Load(in carry, at));
                most = TLanes.Max(most, TLanes.Subtract(own, TLanes.Load(in value, at)));
            }
        }

        return TLanes.Largest(most);
    }

    public static void Chords(
        ReadOnlySpan<double> low,
        ReadOnlySpan<double> high,
        double x,
        double width,
        Span<double> chords
    )
    {
        T perWidth = TLanes.Broadcast(1 / width),
            back = TLanes.Broadcast(-x),
            zero = TLanes.Broadcast(0);
        for (var i = 0; i < low.Length; i += TLanes.Count)
        {
            var start = TLanes.Load(in low[i], 0);
            var slope = TLanes.Max(zero, TLanes.Multiply(TLanes.Subtract(TLanes.Load(in high[i], 0), start), perWidth));
            TLanes.Store(TLanes.AddProduct(start, slope, back), ref chords[i], 0);
            TLanes.Store(slope, ref chords[low.Length + i], 0);
        }
    }

    public static void MaxOfChords(
        ReadOnlySpan<double> chords,
        ReadOnlySpan<double> row,
        double scale,
        Span<double> best
    )
    {
        var stride = best.Length;
        for (var i = 0; i < stride; i += TLanes.Count)
        {
            var x = TLanes.Multiply(TLanes.Broadcast(scale), TLanes.Load(in row[i], 0));
            var top = TLanes.AddProduct(TLanes.Load(in chords[i], 0), TLanes.Load(in chords[i + stride], 0), x);
            for (var at = i + 2 * stride; at < chords.Length; at += 2 * stride)
                top = TLanes.Max(
                    top,
                    TLanes.AddProduct(TLanes.Load(in chords[at], 0), TLanes.Load(in chords[at + stride], 0), x)
                );
            TLanes.Store(top, ref best[i], 0);
        }
    }

    public static void AddScaled(ReadOnlySpan<double> values, double weight, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += TLanes.Count)
            TLanes.Store(
                TLanes.AddProduct(TLanes.Load(in sum[i], 0), TLanes.Broadcast(weight), TLanes.Load(in values[i], 0)),
                ref sum[i],
                0
            );
    }

    public static void AddDifference(double allowance, ReadOnlySpan<double> penalty, Span<double> sum)
    {
        for (var i = 0; i < sum.Length; i += TLanes.Count)
            TLanes.Store(
                TLanes.Add(
                    TLanes.Load(in sum[i], 0),
                    TLanes.Subtract(TLanes.Broadcast(allowance), TLanes.Load(in penalty[i], 0))
                ),
                ref sum[i],
                0
            );
    }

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
        for (var i = 0; i < least.Length; i += TLanes.Count)
        {
            var left = TLanes.Subtract(TLanes.Broadcast(allowance), TLanes.Load(in penalty[i], 0));
            var low = TLanes.Broadcast(double.MaxValue);
            for (var g = 0; g < per.Length; g++)
                low = TLanes.Min(
                    low,
                    TLanes.Multiply(
                        TLanes.Add(TLanes.Load(in values[g * least.Length + i], 0), left),
                        TLanes.Broadcast(per[g])
                    )
                );
            TLanes.Store(
                TLanes.Multiply(low, TLanes.Multiply(TLanes.Broadcast(scale), TLanes.Load(in row[i], 0))),
                ref least[i],
                0
            );
        }
    }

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
        for (var i = 0; i < rest.Length; i += TLanes.Count)
        {
            var weight = TLanes.Multiply(TLanes.Broadcast(gain), TLanes.Load(in row[i], 0));
            var bound = TLanes.AddProduct(TLanes.Load(in rest[i], 0), weight, TLanes.Load(in value[i], 0));
            for (var passing = TLanes.Exceeding(bound, TLanes.Broadcast(cut)); passing != 0; passing &= passing - 1)
                found[count++] = i + BitOperations.TrailingZeroCount(passing);
        }

        return count;
    }

    public static void MaxOfRows(
        ReadOnlySpan<double> intercepts,
        ReadOnlySpan<double> slopes,
        int rows,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        var side = best.Length / rows;
        ref readonly var first = ref intercepts[0];
        for (var row = 0; row < rows; row += 4)
        {
            for (var i = row * side; i < (row + 1) * side; i += TLanes.Count)
            {
                T xa = TLanes.Load(in points[i], 0),
                    xb = TLanes.Load(in points[i], side),
                    xc = TLanes.Load(in points[i], 2 * side),
                    xd = TLanes.Load(in points[i], 3 * side);
                T a = TLanes.Broadcast(0),
                    b = a,
                    c = a,
                    d = a;
                for (var k = 0; k < slopes.Length; k++)
                {
                    var slope = TLanes.Broadcast(slopes[k]);
                    ref var own = ref Unsafe.Add(ref Unsafe.AsRef(in first), k * rows + row);
                    a = TLanes.Max(a, TLanes.AddProduct(TLanes.Broadcast(own), slope, xa));
                    b = TLanes.Max(b, TLanes.AddProduct(TLanes.Broadcast(Unsafe.Add(ref own, 1)), slope, xb));
                    c = TLanes.Max(c, TLanes.AddProduct(TLanes.Broadcast(Unsafe.Add(ref own, 2)), slope, xc));
                    d = TLanes.Max(d, TLanes.AddProduct(TLanes.Broadcast(Unsafe.Add(ref own, 3)), slope, xd));
                }
                TLanes.Store(a, ref best[i], 0);
                TLanes.Store(b, ref best[i], side);
                TLanes.Store(c, ref best[i], 2 * side);
                TLanes.Store(d, ref best[i], 3 * side);
            }
        }
    }

    public static double MostOfRows(
        ReadOnlySpan<double> intercepts,
        double slope,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    )
    {
        var side = table.Length / intercepts.Length;
        var most = TLanes.Broadcast(double.MinValue);
        for (var row = 0; row < intercepts.Length; row++)
        {
            for (var i = row * side; i < (row + 1) * side; i += TLanes.Count)
            {
                var own = TLanes.AddProduct(
                    TLanes.Broadcast(intercepts[row]),
                    TLanes.Broadcast(slope),
                    TLanes.Load(in points[i], 0)
                );
                most = TLanes.Max(most, TLanes.Subtract(own, TLanes.Load(in table[i], 0)));
            }
        }

        return TLanes.Largest(most);
    }

    public static void Blend(ReadOnlySpan<double> ends, double share, double penalty, Span<double> blend)
    {
        for (var i = 0; i < blend.Length; i += TLanes.Count)
        {
            var low = TLanes.Load(in ends[i], 0);
            var rise = TLanes.Subtract(TLanes.Load(in ends[i], blend.Length), low);
            TLanes.Store(
                TLanes.Subtract(TLanes.AddProduct(low, TLanes.Broadcast(share), rise), TLanes.Broadcast(penalty)),
                ref blend[i],
                0
            );
        }
    }

    public static void MaxOfShifted(
        ReadOnlySpan<ShiftedLine> lines,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        Span<double> best
    )
    {
        for (var i = 0; i < best.Length; i += 2 * TLanes.Count)
        {
            T x = TLanes.Load(in points[i], 0),
                y = TLanes.Load(in points[i], TLanes.Count),
                a = TLanes.Broadcast(0),
                b = a;
            ref readonly var left = ref below[i];
            ref readonly var right = ref below[i + TLanes.Count];
            foreach (ref readonly var line in lines)
            {
                a = TLanes.Max(a, At(line, in left, x));
                b = TLanes.Max(b, At(line, in right, y));
            }
            TLanes.Store(a, ref best[i], 0);
            TLanes.Store(b, ref best[i], TLanes.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T At(in ShiftedLine line, ref readonly double below, T points)
    {
        var high = TLanes.Load(in below, line.Shift.High);
        var fall = TLanes.Subtract(TLanes.Load(in below, line.Shift.Low), high);
        var tail = TLanes.AddProduct(high, TLanes.Broadcast(line.Shift.Share), fall);
        return TLanes.AddProduct(
            TLanes.Subtract(tail, TLanes.Broadcast(line.Penalty)),
            TLanes.Broadcast(line.Slope),
            points
        );
    }

    public static double MostOfShifted(
        ShiftedLine line,
        ReadOnlySpan<double> below,
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> table
    )
    {
        var most = TLanes.Broadcast(double.MinValue);
        for (var i = 0; i < table.Length; i += TLanes.Count)
            most = TLanes.Max(
                most,
                TLanes.Subtract(At(line, in below[i], TLanes.Load(in points[i], 0)), TLanes.Load(in table[i], 0))
            );
        return TLanes.Largest(most);
    }

    public static double LeastScaled(ReadOnlySpan<double> values, double added, ReadOnlySpan<double> per)
    {
        var most = TLanes.Broadcast(double.MinValue);
        for (var i = 0; i < values.Length; i += TLanes.Count)
            most = TLanes.Max(
                most,
                TLanes.Multiply(
                    TLanes.Subtract(TLanes.Broadcast(-added), TLanes.Load(in values[i], 0)),
                    TLanes.Load(in per[i], 0)
                )
            );
        return -TLanes.Largest(most);
    }
}
