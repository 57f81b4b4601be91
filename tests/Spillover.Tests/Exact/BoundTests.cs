using CsCheck;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations.Diagrams;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Tests.Exact;

/// <summary>
/// Each part of the exact solver on its own, at multipliers and grids that a whole solve would rarely reach.
/// </summary>
public class BoundTests
{
    // The better ad belongs below the result, whose link to it is higher than any ad's.
    private static readonly Auction BestBelowResult = Parse(
        """
        {'slots':[0.5,1,1],'ads':[{'id':'a','bid':2,'group':'g'},{'id':'b','bid':1,'group':'g'}],'organic':[{'id':'x'}],
         'model':{'type':'ad-ad','window':1,'groups':[{'above':'g','below':'g','factor':0.1}]}}
        """
    );

    // The weakest ad is the only one that lets readers go on to a result that is worth more than any ad.
    private static readonly Auction WorthItForTheResult = Parse(
        """
        {'slots':[1,1],'model':{'type':'cascade'},'ads':[]}
        """
    ) with
    {
        Ads =
        [
            .. Enumerable.Range(0, 6).Select(i => new Ad($"a{i}", i == 0 ? 1 : 5) { Continuation = i == 0 ? 1 : 0.5 }),
        ],
        Organic = [new OrganicResult("x") { Value = 100, Continuation = 0 }],
    };

    private static readonly Gen<Case> Cases = Gen.Select(
        Gen.Frequency((100, Auctions.Any.OfEveryKind()), (25, PageTableTests.Pages), (1, Gen.Const(BestBelowResult))),
        Efforts.Any,
        Gen.Int[0, 4],
        Gen.Int.Uniform,
        (a, e, level, seed) => new Case(a, e, level, seed)
    );

    [Fact]
    public void The_shortlist_keeps_the_optimum_and_every_pivot()
    {
        var dropped = 0;
        Gen.Select(
                Gen.Frequency((100, Auctions.Crowded.OfEveryKind()), (1, Gen.Const(WorthItForTheResult))),
                Efforts.Any
            )
            .Holds(1800, (auction, effort) =>
            {
                using var scratch = Scratch.Take();
                var market = Market.Compile(auction, scratch);
                var shortlist = Shortlist.Of(
                    market,
                    new ConstraintSet(market),
                    effort,
                    new Deadline(null, Cancellation)
                );
                var kept = shortlist.ToArray().Append(-1).ToHashSet();
                dropped += market.Ranking.Length - shortlist.Length;
                var owners = market
                    .Ranking.ToArray()
                    .Select(ad => Oracle.Owner(auction.Ads[ad]))
                    .Distinct()
                    .Take(3)
                    .Append("nobody");
                foreach (var owner in shortlist.Length == market.Ranking.Length ? [] : owners)
                {
                    var lowered = new Oracle(auction.AtReserves(owner));
                    Near(lowered.Best(), lowered.Best(slate => slate.All(kept.Contains)));
                }
            });
        Assert.True(dropped > 1000, "the cases must make the shortlist drop ads");
    }

    /// <summary>Then two owners are lowered in turn, and the same relaxation must bound their pivots.</summary>
    [Fact]
    public void The_bound_of_every_prefix_is_at_or_above_every_slate_that_starts_so() =>
        Cases.Holds(2500, test =>
            WithRandomMultipliers(test with { Limits = Math.Max(0, (test.Seed & 7) - 4) }, (parts, bounder) =>
            {
                var prefix = new Prefix(parts.Problem);
                var candidates = parts.Candidates;
                var multipliers = parts.Multipliers;
                var oracle = new Oracle(test.Auction);
                var slate = Enumerable.Repeat(-1, prefix.Slots).ToArray();
                var discounts = new Discounts(parts.Problem, parts.Multipliers, parts.Solve.Deadline);
                discounts.Start(none: test.Seed % 4 == 0);
                discounts.Update(bounder.Relaxation);
                var leastPenalty = Enumerable.Repeat(1e100, candidates.Stride).ToArray();
                for (var c = 0; c < candidates.Classes; c++)
                    leastPenalty[c] = candidates.Members(c).ToArray().Min(j => multipliers.Penalty[j]);
                BestBelow(multipliers.Allowance);
                var values = new double[parts.Market.Count];
                foreach (var ad in candidates.Ad.Take(Math.Min(candidates.Count, 2)))
                {
                    parts.Market.LowerBids(parts.Market.Names.Owner[ad], shareOff: 1, values);
                    candidates.Revalue(values);
                    discounts.Update(bounder.Relaxation);
                    oracle = new Oracle(test.Auction.AtReserves(Oracle.Owner(test.Auction.Ads[ad])));
                    BestBelow(multipliers.Allowance);
                }

                double BestBelow(double allowance)
                {
                    var best = multipliers.Limits.Admit(prefix.Shown) ? oracle.Score(slate) : double.NegativeInfinity;
                    Near(oracle.Score(slate, slots: prefix.Depth), prefix.Score);
                    if (prefix.Depth == prefix.Slots)
                        return best;
                    var rests = new double[candidates.Stride];
                    var left = allowance - discounts.Total(prefix.Depth, prefix.Shown);
                    foreach (
                        var j in Enumerable
                            .Range(0, candidates.Count + (candidates.MayLeaveEmpty ? 1 : 0))
                            .Where(prefix.Allows)
                    )
                    {
                        var c = candidates.Class[j];
                        bounder.Relaxation.Rests(prefix, left, leastPenalty, rests);
                        var penalty = multipliers.Penalty[j] - discounts.Below(prefix.Depth)[discounts.Column[j]];
                        var link = prefix.Row[c].Bound;
                        var rest = bounder.Relaxation.Rest(
                            c,
                            link,
                            left - penalty,
                            rests[c],
                            penalty - leastPenalty[c]
                        );
                        var bound = prefix.Score + prefix.Gain.Bound * link * candidates.Value[j] + rest;
                        slate[prefix.Depth] = candidates.Ad[j];
                        prefix.Push(j);
                        var below = BestBelow(
                            allowance - multipliers.Penalty[j] - multipliers.SpentOnStretches(prefix.Shown)
                        );
                        prefix.Pop();
                        slate[prefix.Depth] = -1;
                        Assert.True(bound >= below - 1e-12, $"the bound {bound} is under {below}");
                        best = Math.Max(best, below);
                    }

                    return best;
                }
            })
        );

    /// <summary>
    /// "At least" makes penalties negative, so that an ad may be worth showing where no one would see it.
    /// </summary>
    [Fact]
    public void Within_limits_on_counts_the_search_lists_each_step_of_the_best_slate()
    {
        var faded = Auctions
            .Sized(4, 6, 4, 5, ClickModelType.AdAd)
            .Select(auction =>
                auction with
                {
                    Model = auction.Model with { Window = null, EmptySlot = EmptySlot.Blocks },
                }
            );
        Gen.Select(Gen.OneOf(Auctions.Small, faded), Efforts.Any, Gen.Int.Uniform, (auction, effort, seed) =>
                new Case(auction, effort, 0, seed, Limits: 2)
            )
            .Holds(2500, test => WithRandomMultipliers(test, (parts, bounder) =>
                {
                    var best = WatchedSolver.Optimum(parts, parts.Market.Values.ToArray());
                    parts.Incumbent.Reset(0);
                    parts.Solve.Known = best;
                    if (best.Score == 0 || !double.IsFinite(bounder.RebuildForSearch()) || !bounder.IsReady)
                        return;

                    // That puts the cutoff just under the best score.
                    parts.Incumbent.Reset(scale: best.Score * (1 - 1e-6) / Solution.Tolerance);
                    var branching = new Branching(parts.Problem, parts.Multipliers, parts.Solve, bounder);
                    var first = 0;
                    branching.ListFirst();
                    while (best.Next(branching.Prefix) is { } next)
                    {
                        var listed = Enumerable
                            .Range(first, branching.Count - first)
                            .Select(i => branching[i])
                            .Where(branch => branch.Candidate == next)
                            .ToList();
                        if (listed is not [var step] || branching.Prefix.Depth + 1 == parts.Market.Slots)
                            return;
                        Assert.True(step.Bound >= best.Score - 1e-12);
                        first = branching.Count;
                        branching.Prefix.Push(next);
                        branching.ListBelow(step);
                    }
                }));
    }

    [Theory]
    [InlineData("best first")]
    [InlineData("depth first")]
    public void Each_search_finds_the_optimum_from_nothing_however_often_it_is_cut_short(string search) =>
        Cases.Holds(2400, test => WithRandomMultipliers(test, (parts, bounder) =>
            {
                var best = new Oracle(test.Auction).Best();
                var incumbent = parts.Incumbent;
                if (!bounder.IsReady)
                {
                    Near(best, incumbent.Score);
                    return;
                }

                incumbent.Reset(0);
                parts.Solve.Known = WatchedSolver.Optimum(parts, parts.Market.Values.ToArray());
                var branching = new Branching(parts.Problem, parts.Multipliers, parts.Solve, bounder);
                var bestFirst = new BestFirst(parts.Problem, parts.Solve, branching);
                var bound = parts.Market.BoundWithoutLinks();
                for (var nodes = 1; search == "best first" && bound > incumbent.Cutoff && nodes < 1 << 10; nodes *= 2)
                {
                    bound = bestFirst.Run(bound, nodes);
                    AtLeast(best, Math.Max(bound, incumbent.Score));
                }

                // With very little memory the best-first search may never finish, and hands over.
                var depthFirst = new DepthFirst(parts.Problem, parts.Solve, branching);
                for (var nodes = 1; bound > incumbent.Cutoff && !depthFirst.Run(nodes); nodes += 1 + nodes / 4)
                    Assert.Equal(0, branching.Prefix.Depth);
                Near(best, incumbent.Score);
            }));

    /// <summary>A whole search mostly finds the optimum by another way, which would hide a wrong skip.</summary>
    [Fact]
    public void A_prefix_is_skipped_only_if_the_earlier_order_does_as_well_with_every_rest_that_matters()
    {
        var skipped = 0;
        Gen.Select(Auctions.Sized(5, 6, 4, 5), Gen.Int.Uniform)
            .Holds(1500, (auction, seed) =>
            {
                using var scratch = Scratch.Take();
                var constraints = new ConstraintSet(Market.Compile(auction, scratch));
                var problem = new Problem(constraints, new Deadline(null, Cancellation), Effort.Usual);
                var random = new Random(seed);
                int[] order = [.. Enumerable.Range(0, problem.Candidates.Count).OrderBy(_ => random.Next())];
                if (order.Length < 5)
                    return;
                int[] earlier = order[..3];
                int[] later = [order[1], order[0], order[2]];
                int[][] rests =
                [
                    [order[3]],
                    [order[4]],
                    [.. order[3..auction.Slots.Length]],
                ];
                var prefix = new Prefix(problem);
                double ScoreOf(int[] top, int[] rest)
                {
                    prefix.StartAs([.. top, .. rest]);
                    return prefix.Score;
                }

                var most = rests.Max(rest => ScoreOf(later, rest));
                var incumbent = random.NextDouble() * most;
                var loses = rests.Any(rest =>
                    ScoreOf(later, rest) > Math.Max(incumbent, ScoreOf(earlier, rest)) + 1e-12
                );
                var seen = new Transpositions(problem);
                seen.Clear();
                bool IsEntered(int[] top) =>
                    Enumerable
                        .Range(1, 3)
                        .All(depth =>
                        {
                            prefix.StartAs(top.AsSpan(0, depth));
                            return seen.TryAdd(prefix, incumbent - prefix.Score, new AtMost(most - prefix.Score));
                        });

                Assert.True(IsEntered(earlier));
                var isEntered = IsEntered(later);

                Assert.True(isEntered || !loses);
                skipped += isEntered ? 0 : 1;
            });
        Assert.True(skipped > 100, "many prefixes must be skipped");
    }

    [Fact]
    public void The_main_solves_bound_saves_the_pivots_work()
    {
        long StepsWithout(Device device) =>
            Enumerable
                .Range(0, 10)
                .Sum(index =>
                {
                    var deadline = new Deadline(TimeSpan.FromMinutes(5), Cancellation);
                    var exact = (Effort.Usual with { Without = device }).Exact();
                    Auctioneer.RunWithin(
                        Synthetic.Workloads.Make("feed", 1, index) with
                        {
                            Allocator = exact,
                        },
                        deadline
                    );
                    return deadline.Steps;
                });

        Assert.True(StepsWithout(Device.None) < 0.9 * StepsWithout(Device.SharedBound));
    }

    [Fact]
    public void The_bound_that_a_time_out_would_report_is_at_or_above_the_optimum() =>
        Cases.Holds(1000, test => WithRandomMultipliers(test, (parts, bounder) =>
            {
                var best = new Oracle(test.Auction).Best();
                parts.Incumbent.Reset(0);
                AtLeast(best, new Bundle(parts.Problem, parts.Multipliers, parts.Solve, bounder).Improve(20));
                AtLeast(best, parts.Market.BoundWithoutLinks());
            }));

    /// <summary>
    /// Without links the best multipliers leave no slack at all, and ties are then proved without a search.
    /// </summary>
    [Fact]
    public void The_multipliers_reach_the_optimum_of_an_assignment_exactly() =>
        Gen.Select(Auctions.Sized(4, 8, 3, 6, ClickModelType.Position), Gen.Int.Uniform)
            .Holds(400, (auction, seed) =>
                WithRandomMultipliers(new Case(auction, Effort.Usual, 0, seed), (parts, bounder) =>
                {
                    var best = WatchedSolver.Optimum(parts, parts.Market.Values.ToArray());
                    parts.Incumbent.Offer(new Greedy(parts.Problem, parts.Solve).Rated(best.Slate));
                    var bundle = new Bundle(parts.Problem, parts.Multipliers, parts.Solve, bounder);
                    Near(new Oracle(auction).Best(), Enumerable.Range(0, 3).Min(_ => bundle.Improve(60)));
                })
            );

    private static void WithRandomMultipliers(Case test, Action<Parts, Bounder> assert)
    {
        using var scratch = Scratch.Take();
        var deadline = new Deadline(TimeSpan.FromHours(1), Cancellation);
        var constraints = new ConstraintSet(Market.Compile(test.Auction, scratch));
        var parts = new Parts(constraints, deadline, new Plan(test.Effort));
        if (parts.Candidates.Count == 0)
            return;
        var random = new Random(test.Seed);
        var greedy = new Greedy(parts.Problem, parts.Solve);
        var bounder = parts.Bounder(greedy);
        for (var limit = 0; limit < test.Limits && bounder.Relaxation is not DiagramRelaxation; limit++)
        {
            var counted = random.Next(3) == 0 ? -1 : random.Next();
            var count = counted == -1 ? parts.Market.Slots - random.Next(2) : random.Next(3);
            var sign = 2 * random.Next(2) - 1;
            parts.Multipliers.Limits.Push(new CountLimit(j => ((counted >> j) & 1) == 1, sign, count));
        }

        var scale = random.Next(4) * random.NextDouble();
        var multipliers = parts.Multipliers.Edit();
        foreach (ref var multiplier in multipliers)
            multiplier = random.Next(2) * random.NextDouble() * scale;
        multipliers[parts.Candidates.EmptySlot] = 0;
        if (test.Limits > 0)
            multipliers[parts.Multipliers.Limits.FirstResource] = 10 * random.NextDouble();

        parts.Incumbent.Reset(0);
        greedy.Complete([]);
        bounder.LayOutGrid(test.Level);
        Assert.True(double.IsFinite(bounder.RebuildForSearch()));
        assert(parts, bounder);
    }

    private sealed record Case(Auction Auction, Effort Effort, int Level, int Seed, int Limits = 0)
    {
        public override string ToString() => $"{AuctionJson.Serialize(Auction)}, {Effort}, level {Level}, seed {Seed}";
    }
}
