using System.Numerics;
using System.Runtime.Intrinsics;
using CsCheck;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Tests.Exact;

public class KernelTests
{
    [Fact]
    public void Every_width_gives_the_bits_of_the_scalar_path() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int.Uniform)
            .Holds(200, (vectors, seed) =>
            {
                var scalar = RunAll<OneLane, double>(16 * vectors, seed);
                Assert.Equal(scalar, RunAll<NativeLanes, Vector<double>>(16 * vectors, seed));
                Assert.Equal(scalar, RunAll<EightLanes, Vector512<double>>(16 * vectors, seed));
            });

    private static long[] RunAll<TLanes, T>(int stride, int seed)
        where TLanes : struct, ILanes<T>
    {
        var random = new Random(seed);
        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        double[] best = new double[stride],
            chords = Numbers(4 * stride),
            tails = new double[stride],
            sum = Numbers(stride);
        double[] intercepts = new double[stride],
            slopes = new double[stride],
            atPoints = new double[8],
            worth = new double[stride];
        var found = new int[stride];
        Kernels<TLanes, T>.Lines(chords, Numbers(stride), Numbers(stride), 0.8, 0.6, intercepts, slopes);
        Kernels<TLanes, T>.RaiseToLines(
            intercepts,
            slopes,
            [.. Enumerable.Range(0, 9).Select(i => i % 3 * stride)],
            Numbers(3 * stride),
            best
        );
        Kernels<TLanes, T>.MaxAtPoints(intercepts, slopes, Numbers(8), atPoints);
        double[] single =
        [
            Kernels<TLanes, T>.Best(best, 0.4, Numbers(stride), Numbers(stride), Numbers(stride), worth),
            Kernels<TLanes, T>.MostExcess(0.3, Numbers(stride), best),
        ];
        var table = new double[5 * stride];
        Choice[] choices = [new(0.9, 0.1, 0), new(0.7, 0.2, 2 * stride), new(0.8, 0, stride)];
        Kernels<TLanes, T>.MaxOfChoices(
            choices,
            Numbers(3 * stride),
            Numbers(3 * stride),
            Numbers(5 * stride),
            new Rows(5, stride, stride),
            table
        );
        single =
        [
            .. single,
            .. table,
            Kernels<TLanes, T>.MostOfChoice(
                0.4,
                Numbers(stride),
                Numbers(stride),
                Numbers(5 * stride),
                new Rows(5, stride, stride),
                table
            ),
        ];
        Kernels<TLanes, T>.Chords(best, Numbers(stride), 0.3, 0.45, chords);
        Kernels<TLanes, T>.MaxOfChords(chords, Numbers(stride), 0.7, tails);
        Kernels<TLanes, T>.AddScaled(tails, 0.1, sum);
        Kernels<TLanes, T>.AddDifference(0.2, Numbers(stride), sum);
        Kernels<TLanes, T>.MinOfScaled(chords, Numbers(4), 0.5, Numbers(stride), Numbers(stride), 0.7, best);
        double[] rows = new double[64],
            blend = new double[stride],
            shifted = new double[stride];
        ShiftedLine[] lines = [new(new Shift(1, 2, 0.3), 0.7, 0.1), new(new Shift(5, 3, 0.8), 0.2, 0.05)];
        Kernels<TLanes, T>.MaxOfRows(Numbers(24), Numbers(3), 8, Numbers(64), rows);
        Kernels<TLanes, T>.Blend(Numbers(2 * stride), 0.3, 0.1, blend);
        Kernels<TLanes, T>.MaxOfShifted(lines, Numbers(2 * stride), Numbers(stride), shifted);
        single =
        [
            .. single,
            .. rows,
            .. blend,
            .. shifted,
            Kernels<TLanes, T>.MostOfRows(Numbers(8), 0.4, Numbers(64), rows),
        ];
        single =
        [
            .. single,
            Kernels<TLanes, T>.MostOfShifted(lines[0], Numbers(2 * stride), Numbers(stride), blend),
            Kernels<TLanes, T>.LeastScaled(blend, 0.2, Numbers(stride)),
        ];
        var count = Kernels<TLanes, T>.Select(sum, 0.9, Numbers(stride), Numbers(stride), 0.3, found);
        return
        [
            .. best.Concat(chords)
                .Concat(tails)
                .Concat([.. sum, .. atPoints, .. worth, .. single])
                .Select(BitConverter.DoubleToInt64Bits),
            .. found[..count],
        ];
    }
}
