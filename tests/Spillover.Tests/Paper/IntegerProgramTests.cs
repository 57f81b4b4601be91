using Spillover.Compilation;
using Spillover.OrTools;
using Spillover.Synthetic;

namespace Spillover.Tests.Paper;

public class IntegerProgramTests
{
    [Theory]
    [InlineData("glpsol")]
    [InlineData("cbc")]
    public void An_outside_solver_finds_the_welfare_of_exact(string solver)
    {
        Assert.Equal(
            3,
            LpSolvers.Solve(solver, AuctionJson.Parse(File.ReadAllText(Example("paper/fractional.json"))), relax: true),
            1e-6
        );
        Auctions
            .Sized(0, 5, 1, 4)
            .OfEveryKind()
            .Holds(80, auction =>
            {
                var best = Run(auction).Score;
                Assert.Equal(best, LpSolvers.Solve(solver, auction, relax: false), 1e-6);
                AtLeast(best - 1e-6, LpSolvers.Solve(solver, auction, relax: true));
            });
    }

    [Fact]
    public void OrTools_finds_the_best_slate_at_vcg_prices()
    {
        var branched = 0;
        Auctions
            .Sized(0, 5, 1, 4)
            .OfEveryKind()
            .Holds(400, auction =>
            {
                var outcome = Run(auction with
                {
                    Allocator =
                        auction.Ads.Length % 2 == 0
                            ? OrToolsAllocator.IntegerProgram
                            : OrToolsAllocator.ShortlistedIntegerProgram,
                });
                new Oracle(auction).AssertBestWithVcg(outcome);
                Assert.True(outcome.Optimal && outcome.IntegralityGap >= 1);
                branched += outcome.IntegralityGap > 1 ? 1 : 0;
            });
        Assert.True(branched > 0);
    }

    [Fact]
    public void OrTools_agrees_with_exact_beyond_exhaustive_search()
    {
        foreach (var name in (string[])["slot-ad", "flat", "long"])
        {
            var auction = Workloads.Make(name, 1, 0, ads: 16, slots: 8);
            var (ours, theirs) = (
                Run(auction),
                Run(auction with { Allocator = OrToolsAllocator.IntegerProgram, TimeLimit = TimeSpan.FromMinutes(5) })
            );
            Near(theirs.Welfare, ours.Welfare);
            Near(Math.Round(theirs.Revenue, 6), Math.Round(ours.Revenue, 6));
        }
    }

    [Fact]
    public void OrTools_obeys_the_time_limit()
    {
        var outcome = Run(Workloads.Make("slot-ad", 1, 0) with
        {
            Allocator = OrToolsAllocator.IntegerProgram,
            TimeLimit = TimeSpan.FromMilliseconds(1),
        });
        Assert.Equal((true, false, false), (outcome.TimedOut, outcome.Optimal, outcome.Truthful));
    }

    [Fact]
    public void There_is_no_integrality_gap_without_a_solved_relaxation()
    {
        using var scratch = Runtime.Scratch.Take();
        var market = Market.Compile(Workloads.Make("slot-ad", 1, 0, 5, 3), scratch);
        var deadline = new Runtime.Deadline(null, default);
        var solver = OrToolsAllocator.IntegerProgram.Start(market, deadline);
        deadline.Strike();
        solver.Solve();
        Assert.Null(solver.IntegralityGap);
    }

    [Fact]
    public void No_line_is_too_long_for_CPLEX()
    {
        var program = Piped(
            """
            {"slots":90,"ads":[{"id":"a","bid":1.23456789,"quality":0.123456789,"continuation":0.5}],
             "model":{"type":"cascade","emptySlot":"neutral"}}
            """,
            "export",
            "-"
        ).Output;
        Assert.InRange(program.Split('\n').Max(line => line.Length), 300, 560);
    }

    [Fact]
    public void A_program_that_is_too_large_is_refused_and_nothing_is_written()
    {
        var call = Piped(AuctionJson.Serialize(Workloads.Make("dense", 1, 0)), "export", "-");
        Assert.Equal((1, ""), (call.Exit, call.Output));
        Assert.Contains("past the limit of 1,000,000", call.Error);
    }

    [Fact]
    public void An_id_can_not_break_out_of_its_comment() =>
        Assert.Contains(
            @"\ ad 1: a\nEnd",
            Piped("""{"slots":1,"ads":[{"id":"a\nEnd","bid":1}]}""", "export", "-").Output
        );
}
