using CsCheck;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

/// <summary>Hundreds of ads on few slots, where the low-ranked ones share merged classes.</summary>
public class WideTests
{
    private static readonly Gen<Auction> Wide = Gen.Int[0, 1_000_000].Select(index => Planted.Make(seed: 1, index));

    /// <summary>Its last ad has the best links, but may not take the slots in which they count.</summary>
    [Fact]
    public void An_ad_of_a_merged_class_lends_the_others_no_link_that_none_of_them_can_use()
    {
        var deadline = new Deadline(TimeSpan.FromMinutes(1), Cancellation);

        var outcome = Auctioneer.RunWithin(Misbilled.Auction("merged-slow"), deadline);

        Assert.False(outcome.TimedOut);
        Assert.Equal(93.509410, outcome.Welfare, tolerance: 1e-6);
        Assert.InRange(deadline.Steps, 0, 100_000_000);
    }

    [Fact]
    public void The_verifier_confirms_every_bill() =>
        Gen.Select(Wide, Property.OneOf(PricingRule.Vcg, PricingRule.Gsp))
            .Holds(12, (auction, pricing) =>
            {
                AssertConfirmed(RecordOf(auction with { Pricing = pricing, TimeLimit = TimeSpan.FromMinutes(5) }));
            });

    /// <summary>No heuristic gets to find the optimum first.</summary>
    [Fact]
    public void The_cuts_keep_the_optimum_and_the_search_finds_it_from_nothing()
    {
        var throughMerged = 0;
        Wide.Holds(30, auction =>
        {
            using var scratch = Scratch.Take();
            var market = Market.Compile(auction, scratch);
            var deadline = new Deadline(TimeSpan.FromMinutes(5), Cancellation);
            var parts = new Parts(new ConstraintSet(market), deadline, Plan.Usual);
            var best = WatchedSolver.Optimum(parts, market.Values.ToArray(), WatchedSolver.ByVerifier);
            var bounder = parts.Bounder(new Greedy(parts.Problem, parts.Solve));
            bounder.LayOutGrid(level: 0);
            bounder.RebuildForSearch();
            parts.Incumbent.Reset(0);
            parts.Solve.Known = best;

            var branching = new Branching(parts.Problem, parts.Multipliers, parts.Solve, bounder);
            Assert.True(bounder.IsReady && new DepthFirst(parts.Problem, parts.Solve, branching).Run(long.MaxValue));

            Near(best.Score, parts.Incumbent.Score);
            var classes = best.Slate.ToArray().Select(j => parts.Candidates.Class[j]).ToList();
            var hasChain = classes.Exists(c => c < parts.Candidates.ExactClasses && parts.Candidates.Size(c) > 1);
            throughMerged += hasChain && classes.Exists(parts.Candidates.IsMerged) ? 1 : 0;
        });
        Assert.True(throughMerged > 15, "most optima must show both an ad of a merged class and one of a chain");
    }

    /// <summary>Each is worth a sixth less than any other ad, but only they pass all attention to each other.</summary>
    [Fact]
    public void Ads_that_are_good_only_together_are_found_among_hundreds_that_rank_higher() =>
        Gen.Select(Property.OneOf(3, 3, 3, 4), Gen.Int[180, 220], Gen.Int[1, 3], Gen.Int.Uniform)
            .Holds(8, (slots, crowd, window, seed) =>
            {
                var random = new Random(seed);
                var team = Workloads.Many(slots, i => new Ad($"t{i}", 1));
                var others = Workloads.Many(crowd, i => new Ad($"a{i}", 1.2m + random.Next(100) / 1000m)
                {
                    Group = $"g{i}",
                });
                var model = new ClickModel
                {
                    Type = ClickModelType.AdAd,
                    Window = window,
                    Default = 0.3,
                    Groups = Workloads.Many(crowd, i => new Link($"g{i}", $"g{random.Next(crowd)}", 0.5)),
                    Pairs = Workloads.Many(slots - 1, i => new Link($"t{i}", $"t{i + 1}", 1)),
                };

                var outcome = Run(
                    new Auction
                    {
                        Slots = Workloads.Many(slots, _ => 1.0),
                        Ads = [.. others, .. team],
                        Model = model,
                    }
                );

                Assert.Equal((string.Join(' ', team.Select(ad => ad.Id)), true), (Shown(outcome), outcome.Optimal));
            });

    [Theory]
    [InlineData("merged-slate", 17.753803)]
    [InlineData("merged-pairs", 93.664819)]
    [InlineData("merged-cascade", 79.715066)]
    [InlineData("merged-slot-ad", 93.509410)]
    [InlineData("merged-resets", 83.057782)]
    [InlineData("merged-organic", 98.094889)]
    [InlineData("merged-slow", 93.509410)]
    public void A_worse_ad_may_stand_below_a_weak_link_of_a_merged_class(string name, double best)
    {
        var outcome = Run(Misbilled.Auction(name) with { Pricing = PricingRule.FirstPrice });

        Assert.True(outcome.Optimal);
        Assert.Equal(best, outcome.Score, 1e-6);
    }

    [Theory]
    [InlineData("merged-slate", "s12", "4.96")]
    [InlineData("merged-price", "a84", "0.902655")]
    public void And_so_it_may_in_a_pivot(string name, string ad, string price)
    {
        var outcome = Run(Misbilled.Auction(name));

        Assert.Equal(decimal.Parse(price, null), outcome.Slots.Single(slot => slot.Ad == ad).Price);
    }
}
