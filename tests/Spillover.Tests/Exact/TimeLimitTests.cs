using System.Collections.Immutable;
using CsCheck;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Tests.Exact;

public class TimeLimitTests
{
    /// <summary>A tour of 100 cities in four far-apart clusters, which the search can't prove in any time that a test has.</summary>
    public static Auction Hard { get; } = MakeHard();

    [Fact]
    public void A_time_out_says_so_and_claims_nothing()
    {
        var outcome = Run(Hard with { TimeLimit = TimeSpan.FromMilliseconds(50) });
        new Oracle(Hard).AssertSound(outcome);
        Assert.Equal((true, false, false, null), (outcome.TimedOut, outcome.Optimal, outcome.Truthful, outcome.Guarantee));
        Assert.InRange(outcome.UpperBound, outcome.Welfare * (1 + 1e-9), 100);
    }

    [Fact]
    public void With_no_time_at_all_the_slate_is_valid_and_the_bound_true() => Gen.OneOf(Auctions.Any.OfEveryKind(), Auctions.Small.AsPods()).Holds(500, auction =>
    {
        var outcome = Run(auction with { Allocator = Efforts.Custom((market, _) => ExactSolvers.For(market, Spent(new Deadline(TimeSpan.Zero, default)), Effort.Usual)) });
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
            var outcome = Run(auction with { Allocator = Efforts.Custom((market, _) => new OutOfTimeAfterSlate(market)) });
            Assert.True(outcome.Optimal);
            Assert.Equal(!outcome.TimedOut, outcome.Truthful);
            Assert.All(outcome.Slots.Zip(Run(auction).Slots), pair => Assert.True(pair.First.Price <= pair.Second.Price + 0.000001m));
            timedOut += outcome.TimedOut ? 1 : 0;
        });
        Assert.True(timedOut > 100);
    }

    [Fact]
    public void Cancelling_stops_the_work()
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(30));
        Assert.Throws<OperationCanceledException>(() => Auctioneer.Run(Hard with { TimeLimit = TimeSpan.FromMinutes(5) }, source.Token));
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
                Matrix = [.. cities.Select(a => cities.Select(b => (a % 4 == b % 4 ? 0.9 : 0.1) + 0.1 * random.NextDouble()).ToImmutableArray())],
            },
        };
    }

    private sealed class OutOfTimeAfterSlate : IRangeSolver
    {
        private readonly Deadline _deadline = new(null, default);
        private readonly IRangeSolver _solver;

        public OutOfTimeAfterSlate(Market market) => _solver = ExactSolvers.For(market, _deadline, Effort.Usual);

        public double? Guarantee => 1;

        public Solution Solve() => _solver.Solve();

        public Solution Pivot(ReadOnlySpan<double> values)
        {
            _deadline.Strike();
            return _solver.Pivot(values);
        }
    }
}
