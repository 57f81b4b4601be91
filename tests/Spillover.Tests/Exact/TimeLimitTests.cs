using System.Collections.Immutable;
using CsCheck;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Compilation;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class TimeLimitTests
{
    /// <summary>
    /// A tour of 100 cities in four far-apart clusters, which the search can't prove in any time that a test has.
    /// </summary>
    public static Auction Hard { get; } = MakeHard();

    [Fact]
    public void A_time_out_says_so_and_claims_nothing()
    {
        var outcome = Run(Hard with { TimeLimit = TimeSpan.FromMilliseconds(50) });
        new Oracle(Hard).AssertSound(outcome);
        Assert.Equal(
            (true, false, false, null),
            (outcome.TimedOut, outcome.Optimal, outcome.Truthful, outcome.Guarantee)
        );
        Assert.InRange(outcome.UpperBound, outcome.Welfare * (1 + 1e-9), 100);
    }

    [Fact]
    public void With_no_time_at_all_the_slate_is_valid_and_the_bound_true() =>
        Gen.OneOf(Auctions.Any.OfEveryModel(), Auctions.Small.AsPods())
            .Holds(500, auction =>
            {
                var late = Efforts.Custom(
                    (market, _) => Plan.Usual.Start(market, Spent(new Deadline(TimeSpan.Zero, default)))
                );
                var outcome = Run(auction with { Allocator = late });
                var oracle = new Oracle(auction);
                oracle.AssertSound(outcome);
                AtLeast(oracle.Best(), outcome.Optimal ? outcome.Score : outcome.UpperBound);
                Assert.False(outcome.TimedOut && outcome.Truthful);
            });

    [Fact]
    public void When_only_the_prices_time_out_the_slate_stays_optimal_and_no_one_overpays()
    {
        var timedOut = 0;
        Auctions.Small.Holds(500, auction =>
        {
            var outcome = Run(auction with
            {
                Allocator = Efforts.Custom((market, _) => new OutOfTimeAfterSlate(market)),
            });
            Assert.True(outcome.Optimal);
            Assert.Equal(!outcome.TimedOut, outcome.Truthful);
            Assert.All(outcome.Slots.Zip(Run(auction).Slots), pair =>
                Assert.True(pair.First.Price <= pair.Second.Price + 0.000001m)
            );
            timedOut += outcome.TimedOut ? 1 : 0;
        });
        Assert.True(timedOut > 100);
    }

    /// <summary>
    /// Limits of microseconds strike at every stage. Whichever it is on this machine, all of this must hold.
    /// </summary>
    [Fact]
    public void Wherever_the_limit_strikes_nothing_false_is_claimed_and_no_one_overpays() =>
        Gen.Select(Auctions.Sized(12, 30, 5, 8).OfEveryModel(), Gen.Int[5, 600], Gen.Bool)
            .Holds(400, (drawn, microseconds, isGsp) =>
            {
                var auction = drawn with { Pricing = isGsp ? PricingRule.Gsp : PricingRule.Vcg };
                var (proved, cut) = (
                    Run(auction),
                    Run(auction with { TimeLimit = TimeSpan.FromMicroseconds(microseconds) })
                );
                new Oracle(auction).AssertSound(cut);
                AtLeast(proved.Score, cut.UpperBound);
                if (!cut.TimedOut)
                    Assert.Equal(AuctionJson.Serialize(proved), AuctionJson.Serialize(cut));
                foreach (var (slot, truth) in Shown(cut) == Shown(proved) ? cut.Slots.Zip(proved.Slots) : [])
                    Assert.True(
                        (double)(slot.Price - truth.Price)
                            <= 2e-6 + (slot.ClickRate > 0 ? 8e-9 * proved.Score / slot.ClickRate : 0)
                    );
            });

    [Fact]
    public void An_unproved_slate_gives_way_to_a_better_pivot_and_is_priced_against_all_that_were_found()
    {
        var auction = Parse("{'slots':1,'ads':[{'id':'a','bid':3},{'id':'b','bid':2},{'id':'c','bid':1}]}");
        var outcome = Run(auction with { Allocator = Efforts.Custom((market, _) => new StartsWithTheWorst(market)) });
        Assert.Equal(
            ("a", 2, true, false),
            (outcome.Slots[0].Ad, outcome.Slots[0].Price, outcome.TimedOut, outcome.Truthful)
        );
    }

    [Fact]
    public void A_guess_at_a_pivot_needs_no_proof_to_be_good()
    {
        var (found, best) = (0.0, 0.0);
        for (var i = 0; i < 20; i++)
        {
            using var scratch = Scratch.Take();
            var market = Market.Compile(Workloads.Make("retail", 1, i), scratch);
            var solver = Plan.Usual.Start(market, new Deadline(null, Cancellation));
            var slate = solver.Solve().Slate;
            var values = market.Values.ToArray();
            values[slate.Span[2]] = 0;
            var withoutIt = market.Score(slate.Span, values);
            found += market.Score(solver.Hint(values).Value.Span, values) - withoutIt;
            best += market.Score(solver.Pivot(values).Slate.Span, values) - withoutIt;
        }

        Assert.InRange(found / best, 0.85, 1 + 1e-9);
    }

    [Fact]
    public void Cancelling_stops_the_work()
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(30));
        Assert.Throws<OperationCanceledException>(() =>
            Auctioneer.Run(Hard with { TimeLimit = TimeSpan.FromMinutes(5) }, source.Token)
        );
    }

    private static Deadline Spent(Deadline deadline)
    {
        deadline.Strike();
        return deadline;
    }

    private static Auction MakeHard()
    {
        var random = new Random(1);
        var cities = Enumerable.Range(0, 100);
        return new Auction
        {
            Slots = [.. cities.Select(_ => 1.0)],
            Ads = [.. cities.Select(i => new Ad($"c{i}", 1))],
            Model = new ClickModel
            {
                Type = ClickModelType.AdAd,
                Window = 1,
                Matrix =
                [
                    .. cities.Select(a =>
                        cities.Select(b => (a % 4 == b % 4 ? 0.9 : 0.1) + 0.1 * random.NextDouble()).ToImmutableArray()
                    ),
                ],
            },
        };
    }

    private sealed class StartsWithTheWorst(Market market) : IRangeSolver
    {
        public double? Guarantee => 1;

        public Solution Solve() => new(new[] { market.Ranking[^1] }, Finished: false);

        public Solution Pivot(ReadOnlySpan<double> values) =>
            new(new[] { values.IndexOf(values.ToArray().Max()) }, Finished: false);
    }

    private sealed class OutOfTimeAfterSlate : IRangeSolver
    {
        private readonly Deadline _deadline = new(null, default);
        private readonly IRangeSolver _solver;

        public OutOfTimeAfterSlate(Market market) => _solver = Plan.Usual.Start(market, _deadline);

        public double? Guarantee => 1;

        public Solution Solve() => _solver.Solve();

        public Solution Pivot(ReadOnlySpan<double> values)
        {
            _deadline.Strike();
            return _solver.Pivot(values);
        }
    }
}
