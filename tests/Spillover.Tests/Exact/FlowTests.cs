using CsCheck;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Flows;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class FlowTests
{
    private static readonly Gen<Auction> Plain = Gen.Frequency(
            (9, Auctions.Sized(2, 8, 2, 5)),
            (1, Auctions.Sized(6, 7, 6, 7))
        )
        .Select(auction =>
            auction with
            {
                Slots = [.. auction.Slots.Select(_ => 0.5)],
                Model = auction.Model with { Window = 1 },
            }
        );

    /// <summary>One search serves the slate and then some pivots, so its rows and its basis carry over.</summary>
    [Fact]
    public void The_search_over_flows_finds_the_optimum_from_nothing_and_never_gives_up()
    {
        var (searched, held) = (0, 0);
        Gen.OneOf(Plain, Plain.WithRules(), Plain.WithLengths(), Plain.WithRules().AsPages())
            .Holds(1000, auction =>
            {
                using var scratch = Scratch.Take();
                var market = Market.Compile(auction, scratch);
                var parts = new Parts(new ConstraintSet(market), new Deadline(null, Cancellation), Plan.Usual);
                if (parts.Candidates.Count == 0 || !FlowProgram.CanState(parts.Problem))
                    return;
                searched++;
                var oracle = new Oracle(auction);
                var search = new FlowSearch(parts.Problem, parts.Solve);
                foreach (var lowered in (int[])[-1, market.Ranking[0], market.Ranking[^1]])
                {
                    double[] values = [.. market.Values.ToArray().Select((value, ad) => ad == lowered ? 0 : value)];
                    var best = oracle.Slates().Max(slate => oracle.Score(slate, values));
                    parts.Candidates.Revalue(values);
                    parts.Solve.Known = WatchedSolver.Optimum(parts, values);
                    parts.Incumbent.Reset(market.Values[market.Ranking[0]]);
                    Assert.True(search.Run());
                    Near(best, parts.Incumbent.Score);
                    held += parts.Solve.Known.CheckedBy.Count(part => part == Part.Flows);
                }
            });
        Assert.True(searched > 450, "most cases must be flows");
        Assert.True(held > 2 * searched || !Asserts, "most searches must be held to the known optimum");
    }

    [Fact]
    public void The_bound_of_a_program_holds_at_any_multipliers() => Gen.Int.Uniform.Holds(300, seed =>
        {
            using var scratch = Scratch.Take();
            var random = new Random(seed);
            double Number() => 2 * random.NextDouble() - 1;
            var program = new LinearProgram([(0, 2), (0, 3), (1, 2), (1, 3)], features: 4, mostRows: 2, scratch);
            double[] solution = [.. Enumerable.Range(0, 4).Select(_ => random.Next(3))];
            for (var column = 0; column < 4; column++)
                (program.Gain[column], program.Lower[column], program.Upper[column]) = (
                    Number(),
                    solution[column] - random.Next(2),
                    solution[column] + random.Next(2)
                );
            for (var row = 0; row < 2; row++)
            {
                foreach (ref var number in program.AddRow(0, 0))
                    number = Number();
                var sum = solution.Select((count, column) => count * program.Entry(row, column)).Sum();
                (program.Lower[4 + row], program.Upper[4 + row]) = (sum - random.Next(2), sum + random.Next(2));
            }

            var worth = solution.Select((count, column) => count * program.Gain[column]).Sum();
            Assert.True(program.Bound([Number(), Number()], new double[6]) >= worth - 1e-12);
        });

    [Theory]
    [InlineData(3, 14)]
    [InlineData(12, 10)]
    public void Flows_and_slots_reach_one_answer_at_full_size(int groups, int slots)
    {
        var overSlots = new Effort { MostFlowClasses = 0 }.Exact();
        var overFlows = new Effort
        {
            FirstSearchWork = 0,
            NodesPerSlot = 0,
            MainRounds = 0,
        }.Exact();
        for (var seed = 0UL; seed < 10; seed++)
        {
            var auction = new Workloads(seed).Grouped(150, slots, groups, window: 1) with
            {
                Slots = Workloads.Many(slots, _ => 1.0),
            };
            var (expected, actual) = (
                Run(auction with { Allocator = overSlots }),
                Run(auction with { Allocator = overFlows })
            );
            Assert.True(expected.Truthful && actual.Truthful);
            Near(expected.Score, actual.Score);
            Assert.Equal(expected.Revenue, actual.Revenue, 1e-5);
        }
    }
}
