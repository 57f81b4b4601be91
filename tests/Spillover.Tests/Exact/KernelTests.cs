using CsCheck;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Tests.Exact;

/// <summary>
/// The kernels give the very bits of plain arithmetic. Another test runs whole auctions at each vector width.
/// </summary>
public class KernelTests
{
    private static readonly Gen<Draw> Draws = Gen.Select(Gen.Int[1, 4], Gen.Int.Uniform, (vectors, seed) =>
        new Draw(16 * vectors, new Random(seed))
    );

    [Fact]
    public void The_best_class_and_those_over_a_cut() =>
        Draws.Holds(100, draw =>
        {
            var (tail, row, value, penalty) = (draw.Row(), draw.Row(), draw.Row(), draw.Row());
            var bounds = draw.Each(i => tail[i] + 0.4 * row[i] * value[i]);
            var expected = draw.Each(i => bounds[i] - penalty[i]);
            var worth = draw.Row();
            var found = new int[draw.Stride];

            Assert.Equal(expected.IndexOf(expected.Max()), Kernels.Best(tail, 0.4, row, value, penalty, worth));
            Assert.Equal(expected, worth);
            var count = Kernels.Select(tail, 0.4, row, value, cut: 0.6, found);
            Assert.Equal(Enumerable.Range(0, draw.Stride).Where(i => bounds[i] > 0.6), found[..count]);
        });

    [Fact]
    public void The_highest_of_some_lines() =>
        Draws.Holds(100, draw =>
        {
            var (intercepts, slopes, columns, best) = (draw.Row(), draw.Row(), draw.Rows(3), draw.Row());
            int[] offsets = [.. Enumerable.Range(0, 9).Select(line => line % 3 * draw.Stride)];
            double Height(int line, int i) => intercepts[line] + slopes[line] * columns[offsets[line] + i];
            var expected = draw.Each(i => Math.Max(best[i], Enumerable.Range(0, 9).Max(line => Height(line, i))));

            PairKernels.RaiseToLines(intercepts, slopes, offsets, columns, best);

            Assert.Equal(expected, best);
        });

    [Fact]
    public void The_highest_of_some_choices_in_rows_that_are_no_multiple_of_four() =>
        Draws.Holds(100, draw =>
        {
            var (columns, tails, carries, best) = (draw.Rows(3), draw.Rows(3), draw.Rows(5), draw.Rows(5));
            Choice[] choices = [new(0.9, 0.5, 0), new(0.7, 0.6, 2 * draw.Stride), new(0.8, 0.4, draw.Stride)];
            double Height(Choice choice, int at)
            {
                var own = choice.Offset + at % draw.Stride;
                return tails[own] - choice.Penalty + columns[own] * choice.Worth * carries[at];
            }

            PairKernels.MaxOfChoices(choices, columns, tails, carries, new Rows(5, draw.Stride, draw.Stride), best);

            Assert.Equal(best.Select((_, at) => Math.Max(0, choices.Max(choice => Height(choice, at)))), best);
        });

    [Fact]
    public void The_highest_of_some_shifted_lines() =>
        Draws.Holds(100, draw =>
        {
            var (below, points, best) = (draw.Rows(2), draw.Row(), draw.Row());
            ShiftedLine[] lines = [new(new Shift(1, 2, 0.3), 0.7, 0.6), new(new Shift(5, 3, 0.8), 0.2, 0.5)];
            double Height(ShiftedLine line, int i)
            {
                var high = below[i + line.Shift.High];
                var tail = high + line.Shift.Share * (below[i + line.Shift.Low] - high);
                return tail - line.Penalty + line.Slope * points[i];
            }

            ContinuationKernels.MaxOfShifted(lines, below, points, best);

            Assert.Equal(draw.Each(i => Math.Max(0, lines.Max(line => Height(line, i)))), best);
        });

    private sealed record Draw(int Stride, Random Random)
    {
        public double[] Row() => Rows(1);

        public double[] Rows(int count) => [.. Enumerable.Range(0, count * Stride).Select(_ => Random.NextDouble())];

        public double[] Each(Func<int, double> entry) => [.. Enumerable.Range(0, Stride).Select(entry)];
    }
}
