using CsCheck;
using Spillover.Allocation;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Solving;
using Spillover.Allocation.Neighbours;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

/// <summary>The solver of grids, and of pages that show a product once.</summary>
public class LayoutTests
{
    // Few ads among many results, so that a node's window is shorter than the page.
    private static readonly Gen<Auction> LongPages = Auctions
        .Sized(11, 12, 8, 9)
        .AsGridsOrPromoted()
        .Where(page => page.Ads.Length <= 4);

    // Every neighbour does harm, so that an empty slot is the kindest.
    private static readonly Gen<Auction> Crowded = Auctions
        .Any.AsGrids()
        .Select(grid =>
            grid with
            {
                Model = grid.Model! with { Default = 0.2, SameGroup = null, Groups = [], Pairs = [] },
            }
        );

    private static readonly Gen<Auction> Cases = Gen.Frequency(
        (14, Auctions.Any.AsGridsOrPromoted()),
        (1, LongPages),
        (1, Crowded)
    );

    [Fact]
    public void Slate_and_prices_match_exhaustive_search_at_any_effort() =>
        Gen.Select(Cases, Efforts.Any)
            .Holds(1500, (auction, effort) =>
                OptimalityTests.AssertExact(auction, Run(auction with { Allocator = effort.Exact() }))
            );

    /// <summary>With the cutoff just under the optimum, any bound on its way that is too low loses it.</summary>
    [Fact]
    public void No_bound_is_under_the_optimum_at_any_multipliers_and_detail() =>
        Gen.Select(Cases, Efforts.Any, Gen.Int.Uniform)
            .Holds(2500, (auction, effort, seed) =>
            {
                using var scratch = Scratch.Take();
                var random = new Random(seed);
                var market = Market.Compile(auction, scratch);
                var deadline = new Deadline(TimeSpan.FromHours(1), Cancellation);
                var model = new PageModel(new ConstraintSet(market), deadline, effort);
                var detail = new Detail(Reach: random.Next(2) == 0 ? 100 : random.Next(3), random.Next(2) == 0);
                var best = new Oracle(auction).Best();
                if (best == 0 || Layouts.TryMake(model, detail, 20_000, deadline) is not { } layouts)
                    return;

                var multipliers = new PageMultipliers(model.Problem, model.Promotions);
                var size = best * random.NextDouble() * random.NextDouble();
                foreach (ref var multiplier in multipliers.Edit())
                    multiplier = random.Next(2) * size * random.NextDouble();
                multipliers.Edit()[model.Problem.Candidates.EmptySlot] = 0;
                multipliers.Edit().Slice(multipliers.OfAds.Limits.FirstResource, CountLimits.Most).Clear();
                var bound = new LayoutBound(model, multipliers, layouts, deadline);
                AtLeast(best, bound.Rebuild(repairs: false));

                var discounts = new Discounts(model.Problem, multipliers.OfAds, deadline);
                discounts.Start(none: false);
                discounts.Update(bound);
                var solve = new Solve(market, deadline, multipliers.OfAds.Limits);
                solve.Incumbent.Offer([], best * (1 - 1e-7));
                Assert.True(new LayoutSearch(model, multipliers, bound, discounts, solve).Run(double.MaxValue));
                Near(best, solve.Incumbent.Score);
            });

    /// <summary>The bundle steps by the excess, so it must be the slope of the bound.</summary>
    [Fact]
    public void The_relaxed_page_and_its_excess_add_up_to_the_bound() =>
        Gen.Select(Cases, Gen.Int.Uniform)
            .Holds(500, (auction, seed) =>
            {
                using var scratch = Scratch.Take();
                var random = new Random(seed);
                var deadline = new Deadline(TimeSpan.FromHours(1), Cancellation);
                var model = new PageModel(new ConstraintSet(Market.Compile(auction, scratch)), deadline, Effort.Usual);
                if (model.Effects.Carries)
                    return;
                var multipliers = new PageMultipliers(model.Problem, model.Promotions);
                var firstOfPromotions = multipliers.OfAds.Count;
                foreach (ref var multiplier in multipliers.Edit()[firstOfPromotions..])
                    multiplier = random.NextDouble();
                var bound = new LayoutBound(model, multipliers, new Details(model, deadline).First(), deadline);
                var height = bound.Rebuild(repairs: false);

                var excess = new double[multipliers.Count];
                multipliers.WriteExcess(bound.RelaxedSlate, excess);
                var overdrawn = excess.Zip(multipliers.Values.ToArray(), (amount, multiplier) => amount * multiplier);
                Assert.Equal(height, bound.RelaxedScore - overdrawn.Sum(), 1e-9);
            });

    [Theory]
    [InlineData("tiles")]
    [InlineData("shop-tiles")]
    public void The_verifier_confirms_full_size_grids(string name)
    {
        for (var index = 0; index < 4 * Property.Scale; index++)
        {
            var pricing = index % 4 == 3 ? PricingRule.Gsp : PricingRule.Vcg;
            AssertProvedAndConfirmed(Workloads.Make(name, 1, index) with { Pricing = pricing });
        }
    }

    /// <summary>Two ads of low rank, each in a group of its own, are the best only side by side.</summary>
    [Fact]
    public void A_pair_that_is_planted_among_hundreds_is_found() => Gen.Int.Uniform.Holds(6, seed =>
        {
            var random = new Random(seed);
            var ads = Workloads.Many(300, i => new Ad($"a{i}", 1 + random.Next(100) / 1000m) { Group = $"g{i % 250}" });
            var auction = new Auction
            {
                Slots = [1, 0.9, 0.8],
                Ads = [.. ads, new("x", 0.7m) { Group = "left" }, new("y", 0.7m) { Group = "right" }],
                Model = new ClickModel
                {
                    Type = ClickModelType.Neighbours,
                    Columns = 2,
                    SameGroup = 0.5,
                    Groups = [new("left", "right", 2)],
                    Pairs = [new("y", "x", 2)],
                },
                Pricing = PricingRule.FirstPrice,
                TimeLimit = TimeSpan.FromMinutes(5),
            };

            var outcome = Run(auction);

            Near(1.4 * 1.9 + 0.8 * (double)ads.Max(ad => ad.Bid), outcome.Score);
            Assert.True(outcome.Optimal);
        });

    [Fact]
    public void The_verifier_confirms_wide_and_shallow_ones() =>
        Auctions.Sized(40, 80, 2, 3).AsGridsOrPromoted().Holds(40, AssertProvedAndConfirmed);

    /// <summary>The clock strikes once the slate is proved, so every pivot is a guess.</summary>
    [Theory]
    [InlineData("tiles")]
    [InlineData("shop-tiles")]
    public void Guessed_pivots_keep_most_of_the_revenue_and_overcharge_no_one(string name)
    {
        var auctions = Enumerable.Range(0, 10).Select(index => Workloads.Make(name, 1, index)).ToList();
        var kept = auctions.Select(auction =>
        {
            var late = Run(auction with
            {
                Allocator = Efforts.Custom((market, deadline) => new Late(market, deadline)),
            });
            var proved = Run(auction);
            Assert.Equal((true, true, false), (late.Optimal, late.TimedOut, late.Truthful));
            Assert.All(late.Slots.Zip(proved.Slots), slot =>
                Assert.True(slot.First.Price <= slot.Second.Price + 1e-6m)
            );
            return late.Revenue / proved.Revenue;
        });
        Assert.InRange(kept.Average(), 0.7, 1 + 1e-6);
    }

    private static void AssertProvedAndConfirmed(Auction auction)
    {
        var outcome = Run(auction with { TimeLimit = TimeSpan.FromMinutes(5) });
        Assert.Equal((true, false), (outcome.Optimal, outcome.TimedOut));
        AssertConfirmed(auction.WithOutcome(outcome));
    }

    private sealed class Late(Market market, Deadline deadline) : IRangeSolver
    {
        private readonly LayoutSolver _solver = new(new ConstraintSet(market), deadline, Effort.Usual);

        public double? Guarantee => 1;

        public Solution Solve()
        {
            var solution = _solver.Solve();
            deadline.Strike();
            return solution;
        }

        public Solution Pivot(ReadOnlySpan<double> values) => _solver.Pivot(values);

        public Memory<int> Guess(ReadOnlySpan<double> values) => _solver.Guess(values);
    }
}
