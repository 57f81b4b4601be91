using CsCheck;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Tests.Exact;

/// <summary>Each part of the exact solver on its own, at prices and grids that a whole solve would rarely reach.</summary>
public class BoundTests
{
    private static readonly Gen<(Auction, int Level, int? Classes, int Seed)> Cases =
        Gen.Select(Auctions.Any.WithOrWithoutRules(), Gen.Int[0, 4], Gen.Int[-2, 2].Select(classes => classes > 0 ? classes : (int?)null), Gen.Int.Uniform);

    [Fact]
    public void The_shortlist_keeps_the_optimum_and_every_pivot()
    {
        var dropped = 0;
        Auctions.Crowded.WithOrWithoutRules().Holds(600, auction =>
        {
            using var scratch = Scratch.Take();
            var market = Market.Compile(auction, scratch);
            var kept = Shortlist.Of(market, new Allocation.RuleBook(market), new Deadline(null, Cancellation)).ToArray().Append(-1).ToHashSet();
            dropped += market.Ranking.Length + 1 - kept.Count;
            var owners = market.Ranking.ToArray().Select(ad => Oracle.Owner(auction.Ads[ad])).Distinct().Take(3).Append("nobody");
            foreach (var owner in kept.Count > market.Ranking.Length ? [] : owners)
            {
                var lowered = new Oracle(auction with
                {
                    Ads = [.. auction.Ads.Select(ad => Oracle.Owner(ad) == owner ? ad with { Bid = Math.Min(ad.Bid, ad.Reserve ?? auction.Reserve) } : ad)],
                });
                Near(lowered.Best(), lowered.Best(slate => slate.All(kept.Contains)));
            }
        });
        Assert.True(dropped > 1000, "the cases must make the shortlist drop ads");
    }

    [Fact]
    public void The_bound_of_every_prefix_is_at_or_above_every_slate_that_starts_so() => Cases.Holds(1200, test => WithRandomPrices(test, state =>
    {
        var (prefix, candidates, multipliers) = (state.Prefix, state.Candidates, state.Multipliers);
        var oracle = new Oracle(test.Item1);
        var slate = Enumerable.Repeat(-1, prefix.Slots).ToArray();
        var discounts = new Discounts(state);
        discounts.Update(0, none: test.Seed % 4 == 0);
        double[] leastCost = [.. Enumerable.Range(0, candidates.Stride).Select(c => c < candidates.Classes ? candidates.Members(c).ToArray().Min(j => multipliers.Cost[j]) : 1e100)];
        BestBelow(multipliers.Credit);

        double BestBelow(double credit)
        {
            var best = oracle.Welfare(slate);
            Near(best, prefix.Welfare);
            if (prefix.Depth == prefix.Slots)
                return best;
            var rests = new double[candidates.Stride];
            var left = credit - discounts.Total(prefix.Shown);
            foreach (var j in Enumerable.Range(0, candidates.Count + (candidates.HasGap ? 1 : 0)).Where(prefix.Allows))
            {
                var c = candidates.Class[j];
                state.Relaxation.Rests(prefix, left, leastCost, rests);
                var cost = multipliers.Cost[j] - discounts.Below(prefix.Depth)[discounts.Column[j]];
                var bound = prefix.Welfare + prefix.Gain * prefix.Row[c] * candidates.Value[j]
                    + state.Relaxation.Rest(c, prefix.Row[c], left - cost, rests[c], cost - leastCost[c]);
                slate[prefix.Depth] = candidates.Ad[j];
                prefix.Push(j);
                var below = BestBelow(credit - multipliers.Cost[j] - multipliers.SpentOnStretches(prefix.Shown));
                prefix.Pop();
                slate[prefix.Depth] = -1;
                Assert.True(bound >= below - 1e-12, $"the bound {bound} is below {below}");
                best = Math.Max(best, below);
            }

            return best;
        }
    }));

    [Theory]
    [InlineData("best first")]
    [InlineData("depth first")]
    [InlineData("splitting")]
    public void Each_search_finds_the_optimum_from_nothing_however_often_it_is_cut_short(string search) => Cases.Holds(1500, test => WithRandomPrices(test, state =>
    {
        var (best, branching) = (new Oracle(test.Item1).Best(), new Branching(state));
        state.Incumbent.Reset(0);
        branching.Seen.Clear();
        branching.Prepare();
        if (search == "best first")
        {
            var (bestFirst, bound) = (new BestFirst(state, branching), state.Market.BoundWithoutLinks());
            for (var nodes = 1; bound > state.Incumbent.Cutoff; nodes *= 2)
                AtLeast(best, Math.Max(bound = bestFirst.Run(bound, nodes), state.Incumbent.Welfare));
        }
        else if (search == "depth first")
        {
            var depthFirst = new DepthFirst(state, branching);
            for (var nodes = 1; !depthFirst.Run(nodes); nodes++)
                Assert.Equal(0, state.Prefix.Depth);
        }
        else
        {
            Assert.True(new Prover(state, new Greedy(state), branching, splitAtOnce: true).Prove(warm: false).Proved);
        }

        Near(best, state.Incumbent.Welfare);
    }));

    [Fact]
    public void The_bound_that_a_time_out_would_report_is_at_or_above_the_optimum() => Cases.Holds(1000, test => WithRandomPrices(test, state =>
    {
        var best = new Oracle(test.Item1).Best();
        state.Incumbent.Reset(0);
        AtLeast(best, state.Candidates.Count == 0 ? 0 : new Subgradient(state, new Greedy(state)).Improve(20));
        AtLeast(best, state.Market.BoundWithoutLinks());
    }));

    [Fact]
    public void So_is_the_bound_that_a_branch_gets_from_prices_of_its_own() => Cases.Holds(1500, test => WithRandomPrices(test, state =>
    {
        var (prefix, candidates, random) = (state.Prefix, state.Candidates, new Random(test.Seed));
        foreach (var j in Enumerable.Range(0, random.Next(prefix.Slots)).Select(_ => random.Next(candidates.Count + 1)).Where(j => j < candidates.Count && prefix.Allows(j)))
        {
            prefix.Push(j);
            candidates.Withdraw(j);
            state.Multipliers.Values[j] = 0;
        }

        int[] top = [.. prefix.Shown.ToArray().Select(j => candidates.Ad[j])];
        var kept = candidates.Ad.Take(candidates.Count).ToHashSet();
        var best = new Oracle(test.Item1).Best(slate => slate.Take(top.Length).SequenceEqual(top) && slate.SkipWhile(kept.Contains).All(ad => ad < 0));
        AtLeast(best - 1e-12, candidates.Count == 0 ? 0 : new Subgradient(state, new Greedy(state)).Improve(random.Next(1, 4)));
    }));

    private static void WithRandomPrices((Auction, int Level, int? Classes, int Seed) test, Action<SolverState> assert)
    {
        using var scratch = Scratch.Take();
        var state = new SolverState(Market.Compile(test.Item1, scratch), new Deadline(TimeSpan.FromHours(1), Cancellation), test.Classes, tuples: test.Seed % 3 == 0);
        var random = new Random(test.Seed);
        var scale = random.Next(4) * random.NextDouble();
        foreach (ref var price in state.Multipliers.Values)
            price = random.Next(2) * random.NextDouble() * scale;
        state.Multipliers.Values[state.Candidates.Gap] = 0;
        state.Multipliers.Apply([]);
        new Greedy(state).Complete();
        state.Relaxation.Refine(test.Level, state.Prefix, 0);
        state.Prefix.PopTo(0);
        Assert.True(state.Relaxation.Build(0, state.Deadline));
        assert(state);
    }
}
