using CsCheck;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Sets;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class OptimalityTests
{
    private static readonly Auction LastTwoAreBest = Parse(
        """
        {'slots':2,'rules':{'maxPerTag':1},'ads':[{'id':'a','bid':10,'tags':['t','u']},{'id':'b','bid':6,'tags':['t']},
         {'id':'c','bid':6,'tags':['u']}]}
        """
    );

    [Fact]
    public void Slate_and_prices_match_exhaustive_search() =>
        Auctions.Any.Holds(2500, auction => AssertExact(auction, Run(auction)));

    [Fact]
    public void They_match_under_rules_and_owners() =>
        Auctions.Any.WithRules().Holds(2500, auction => AssertExact(auction, Run(auction)));

    [Fact]
    public void They_match_at_any_effort() =>
        Gen.Select(Auctions.Any.OfEveryKind(), Efforts.Any)
            .Holds(4000, (auction, effort) => AssertExact(auction, Run(auction with { Allocator = effort.Exact() })));

    /// <summary>A search over slots that gets no work leaves the proof to the method.</summary>
    [Theory]
    [InlineData(nameof(Method.Sets))]
    [InlineData(nameof(Method.Flows))]
    [InlineData(nameof(Method.Diagram))]
    [InlineData(nameof(Method.Pages))]
    [InlineData(nameof(Method.Tuples))]
    [InlineData(nameof(Method.Chords))]
    public void They_match_under_each_method_when_it_is_forced(string name)
    {
        var method = Enum.Parse<Method>(name);
        var starved = Effort.Usual with { MainRounds = 0, FirstSearchWork = 0, NodesPerSlot = 0 };
        var picksNone = starved with { Without = Device.Sets, MostFlowClasses = 0, DiagramShare = 0, TupleWork = 0 };
        var plan = new Plan(picksNone) { Forced = method };
        var even = Auctions
            .Sized(4, 7, 3, 5)
            .Select(each =>
                each with
                {
                    Slots = [.. each.Slots.Select(_ => 0.5)],
                    Model = each.Model with { Window = 1 },
                }
            );
        var ran = 0;
        Gen.OneOf(Auctions.Any.OfEveryKind(), even.WithOrWithoutRules())
            .Holds(200, auction =>
            {
                var (outcome, solver) = WatchedSolver.Run(auction, plan);
                AssertExact(auction, outcome);
                ran += solver.Used(method) ? 1 : 0;
            });
        Assert.True(ran > 2 || !Asserts, $"it must run on some cases, and ran on {ran}");
    }

    [Fact]
    public void They_match_on_a_long_page_of_organic_results() =>
        Gen.Select(
                Auctions.Sized(12, 13, 9, 10).WithOrWithoutRules().AsPages().Where(page => page.Ads.Length <= 4),
                Efforts.Any
            )
            .Holds(120, (auction, effort) => AssertExact(auction, Run(auction with { Allocator = effort.Exact() })));

    /// <summary>The greedy sets that a whole solve tries would hide most faults of the search.</summary>
    [Fact]
    public void The_search_over_sets_finds_the_optimum_from_nothing_at_any_multipliers() =>
        Gen.Select(
                Gen.Frequency((50, Auctions.Sized(4, 8, 2, 4).AsPods()), (1, Gen.Const(LastTwoAreBest))),
                Gen.Int.Uniform
            )
            .Holds(1500, (auction, seed) =>
            {
                using var scratch = Runtime.Scratch.Take();
                var market = Market.Compile(auction, scratch);
                var constraints = new ConstraintSet(market);
                if (!SetSolver.CanSolve(constraints))
                    return;
                var (deadline, random) = (new Runtime.Deadline(null, Cancellation), new Random(seed));
                var problem = new SetProblem(
                    constraints,
                    [.. market.Ranking.ToArray().Where(constraints.FitsAlone)],
                    Effort.Usual
                );
                var multipliers = new SetMultipliers(problem);
                var search = new SetSearch(problem, multipliers, deadline);
                problem.Revalue(market.Values);
                foreach (ref var multiplier in multipliers.Values.AsSpan())
                    multiplier = random.Next(2) * random.NextDouble() / 2;
                var best = new Oracle(auction).Best();
                AtLeast(best, market.Prominence[0] * multipliers.Evaluate());
                var bestSlate = new Oracle(auction)
                    .Slates()
                    .Select(slate => slate.ToArray())
                    .MaxBy(slate => market.Score(slate, market.Values));
                var members = bestSlate
                    .Where(ad => ad >= 0 && market.Values[ad] > 0)
                    .Select(ad => problem.Ad.IndexOf(ad));
                search.Known = new KnownOptimum([.. members], best / market.Prominence[0]);
                search.Reset(scale: 0);
                Assert.True(search.Run(long.MaxValue));
                Near(best, market.Prominence[0] * search.BestScore);
            });

    [Fact]
    public void They_match_in_a_video_break() =>
        Gen.Select(Gen.OneOf(Auctions.Sized(5, 9, 2, 5), Auctions.Crowded).AsPods(), Efforts.Any)
            .Holds(2000, (auction, effort) => AssertExact(auction, Run(auction with { Allocator = effort.Exact() })));

    /// <summary>Past the first 63, rows share one bit.</summary>
    [Fact]
    public void They_match_in_a_break_with_a_hundred_tags() => Gen.Int.Uniform.Holds(10, seed =>
        {
            var random = new Random(seed);
            var ads = Workloads.Many(10, i => new Ad($"a{i}", random.Next(1, 9))
            {
                Duration = i,
                Tags = Workloads.Many(20, tag => $"t{i % 5}-{tag}"),
            });
            var auction = new Auction
            {
                Slots = [1, 1, 1, 1, 1],
                Ads = ads,
                Rules = new Rules { MaxPerTag = 1, MaxDuration = 30 },
            };
            AssertExact(auction, Run(auction));
        });

    /// <summary>With no search to speak of, regions are split until their bounds meet the optimum.</summary>
    [Fact]
    public void They_match_when_lengths_and_counts_are_split() =>
        Gen.Select(Auctions.Sized(6, 8, 3, 5).WithLengths(), Gen.Bool)
            .Holds(1200, (auction, isWatched) =>
            {
                var effort = new Effort
                {
                    FirstSearchWork = 0,
                    NodesPerSlot = 0,
                    BestFirstShare = 0,
                    Progress = 0,
                    SplitOverError = 0,
                    Without = Device.Repairs,
                    MostFlowClasses = 0,
                };
                var outcome = isWatched
                    ? WatchedSolver.Run(auction, effort).Outcome
                    : Run(auction with { Allocator = effort.Exact() });
                AssertExact(auction, outcome);
            });

    /// <summary>Ads of one merged class have links of their own, which nothing may take for equal.</summary>
    [Fact]
    public void They_match_when_all_ads_share_a_merged_class() => Gen.Int.Uniform.Holds(400, seed =>
        {
            var random = new Random(seed);
            string[] ids = ["a", "b", "c", "d", "e", "f"];
            var auction = new Auction
            {
                Slots = [1, 1, 1, 1, 1],
                Ads = [.. ids.Select(id => new Ad(id, random.Next(9, 12)))],
                Model = new ClickModel
                {
                    Type = ClickModelType.AdAd,
                    Window = random.Next(1, 3),
                    Pairs =
                    [
                        .. ids.SelectMany(a => ids.Where(b => b != a).Select(b => new Link(a, b, random.NextDouble()))),
                    ],
                },
            };
            AssertExact(
                auction,
                Run(auction with { Allocator = new Effort { MostClasses = 0, MoreClassesPerSlot = 0 }.Exact() })
            );
        });

    [Fact]
    public void No_bound_on_the_way_is_under_the_optimum() =>
        Gen.Select(Auctions.Any.OfEveryKind(), Efforts.Any)
            .Holds(1500, (auction, effort) =>
            {
                Near(new Oracle(auction).Best(), WatchedSolver.Run(auction, effort).Outcome.Score);
            });

    [Fact]
    public void Nor_in_a_search_over_sets()
    {
        var searched = 0;
        Auctions
            .Sized(5, 8, 2, 4)
            .AsPods()
            .Holds(600, auction =>
            {
                var (outcome, solver) = WatchedSolver.Run(auction, new Effort { SetRounds = 0.1 });

                AssertExact(auction, outcome);
                searched += solver.CheckedBy.Contains(Part.Sets) ? 1 : 0;
            });
        Assert.True(searched > 100 || !Asserts, "many cases must need the search");
    }

    [Fact]
    public void They_match_under_rules_on_a_long_page() =>
        Gen.Select(Auctions.Sized(3, 4, 8, 12).WithRules(), Efforts.Any)
            .Holds(300, (auction, effort) => AssertExact(auction, Run(auction with { Allocator = effort.Exact() })));

    [Fact]
    public void The_order_of_the_input_changes_nothing() =>
        Gen.Select(Gen.OneOf(Auctions.Sized(0, 40, 1, 7).OfEveryKind(), Auctions.Any.OfEveryModel()), Gen.Int)
            .Holds(1500, (drawn, seed) =>
            {
                foreach (var allocator in (Allocator[])[Allocator.Exact, Allocator.Rank])
                {
                    var auction = drawn with { Allocator = allocator };
                    Assert.Equal(
                        AuctionJson.Serialize(Run(auction)),
                        AuctionJson.Serialize(Run(auction.Shuffled(seed)))
                    );
                }
            });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Ads_that_are_alike_win_equally_often(bool overIds)
    {
        var auction = Parse("{'slots':1,'ads':[{'id':'a','bid':1},{'id':'b','bid':1},{'id':'c','bid':1}]}");
        var wins = Enumerable
            .Range(0, 3000)
            .CountBy(i => Shown(Run(overIds ? auction with { Id = $"page-{i}" } : auction with { Seed = i })))
            .ToList();
        Assert.Equal(3, wins.Count);
        Assert.All(wins, won => Assert.InRange(won.Value, 900, 1100));
    }

    [Fact]
    public void Many_threads_give_what_one_gives()
    {
        var auctions = Workloads
            .Names.SelectMany(name => Enumerable.Range(0, 4).Select(i => Workloads.Make(name, 1, i, ads: 60, slots: 8)))
            .ToList();
        Assert.Equal(
            auctions.Select(auction => AuctionJson.Serialize(Run(auction))),
            auctions.AsParallel().AsOrdered().Select(auction => AuctionJson.Serialize(Run(auction)))
        );
    }

    [Fact]
    public void A_house_ad_takes_a_spare_slot_for_nothing()
    {
        var outcome = Run("{'slots':[1,0.5,0.2],'ads':[{'id':'paid','bid':1},{'id':'house','bid':0}]}");
        Assert.Equal(("paid house -", 0m), (Shown(outcome), outcome.Slots[1].Price));
    }

    [Fact]
    public void Any_slate_is_evaluated_as_the_oracle_does() =>
        Auctions
            .Small.OfEveryKind()
            .Holds(200, auction =>
            {
                var oracle = new Oracle(auction);
                foreach (var slate in oracle.Slates().Where((_, i) => i % 37 == 0))
                {
                    var value = Auctioneer.Evaluate(
                        auction,
                        [.. slate.Select(ad => ad < 0 ? null : auction.Ads[ad].Id)]
                    );
                    Near(oracle.Welfare(slate), value.Welfare);
                    Near(oracle.Score(slate), value.Score);
                    Assert.All(value.ClickRates, (rate, slot) => Near(oracle.Rate(slate, slot), rate));
                }
            });

    internal static void AssertExact(Auction auction, Outcome outcome)
    {
        var oracle = new Oracle(auction);
        oracle.AssertBestWithVcg(outcome);
        oracle.AssertNoSpareSlot(outcome);
        Assert.Equal(
            (true, false, 1, outcome.Score),
            (outcome.Optimal, outcome.TimedOut, outcome.Guarantee, outcome.UpperBound)
        );
    }
}
