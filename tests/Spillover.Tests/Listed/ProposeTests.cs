using System.Collections.Immutable;
using System.Net;
using CsCheck;
using Spillover.Synthetic;

namespace Spillover.Tests.Listed;

public class ProposeTests
{
    private static readonly Gen<Auction> Cases = Auctions.Small.OfEveryModel();

    [Fact]
    public void Proposals_obey_the_rules_and_hold_the_best_slate_the_ranked_one_and_every_pivot() =>
        Cases.Holds(1000, auction =>
        {
            var oracle = new Oracle(auction);
            var proposed = Propose(auction, 20);
            var slates = proposed.Select(ids => SlateOf(auction, ids)).ToList();

            Assert.All(slates, slate => Assert.True(oracle.IsValid(slate)));
            Assert.Distinct(proposed.Select(Key));
            Assert.Equal(Run(auction with { Prices = PriceTiming.Later }).Slate.AsEnumerable(), proposed[0]);
            Assert.Contains(slates, slate =>
                Math.Abs(oracle.Score(slate) - Run(auction with { Allocator = Allocator.Rank, Pricing = null }).Score)
                < 1e-9
            );
            Assert.True(auction.Organic.IsEmpty || slates.Exists(slate => slate.All(ad => ad < 0)));
            foreach (var ad in slates[0].Where(ad => ad >= 0))
            {
                var lowered = new Oracle(auction.AtReserves(Oracle.Owner(auction.Ads[ad])));
                Assert.Equal(lowered.Best(), slates.Max(slate => lowered.Score(slate)), 1e-9 * oracle.Best());
            }
        });

    [Fact]
    public void A_later_round_obeys_the_rules_repeats_nothing_and_ignores_the_order_of_its_input() =>
        Gen.Select(Cases, Gen.Int.Uniform)
            .Holds(1000, (auction, seed) =>
            {
                var random = new Random(seed);
                var scored = Proposer
                    .Run(
                        auction,
                        slates => slates.Select(slate => slate.Select(_ => random.NextDouble())),
                        count: 6,
                        rounds: 2,
                        Cancellation
                    )
                    .Scored;
                var next = Propose(scored, 10);
                var isFree = auction.Model?.Matrix.IsDefault != false;
                var shuffled = scored with
                {
                    Slates = [.. scored.Slates.Reverse()],
                    Ads = isFree ? [.. scored.Ads.Reverse()] : scored.Ads,
                };

                Assert.Distinct(scored.Slates.Select(slate => slate.Ads).Concat(next).Select(Key));
                Assert.All(next, ids => Assert.True(new Oracle(auction).IsValid(SlateOf(auction, ids))));
                Assert.Equal(next.Select(Key), Propose(shuffled, 10).Select(Key));
            });

    /// <summary>The engine is told nothing of the rivals, who take a quarter from each tile that they touch.</summary>
    [Theory]
    [InlineData(64, 1, 0.9, 0.88)]
    [InlineData(32, 3, 0.96, 0.95)]
    public void A_few_dozen_slates_keep_most_of_what_the_true_model_gains(
        int count,
        int rounds,
        double gain,
        double revenue
    )
    {
        var runs = Enumerable
            .Range(0, 100)
            .Select(index =>
            {
                var page = Workloads.Make("tiles", 1, index, ads: 12, slots: 4) with { Model = null };
                var truth = page with
                {
                    Ads = [.. page.Ads.Select((ad, i) => ad with { Group = $"g{i % 4}" })],
                    Model = new ClickModel
                    {
                        Type = ClickModelType.Neighbours,
                        Columns = 2,
                        SameGroup = 0.75,
                    },
                };
                var kept = Proposer
                    .Run(
                        page,
                        slates => slates.Select(slate => Auctioneer.Evaluate(truth, slate).ClickRates.AsEnumerable()),
                        count,
                        rounds,
                        Cancellation
                    )
                    .Outcome;
                return (Kept: kept, Best: Run(truth), Ranked: Run(truth with { Allocator = Allocator.Rank }));
            })
            .ToList();

        var keptGain = runs.Sum(run => run.Kept.Score - run.Ranked.Score);
        Assert.InRange(keptGain / runs.Sum(run => run.Best.Score - run.Ranked.Score), gain, 1 + 1e-9);
        Assert.InRange(runs.Sum(run => run.Kept.Revenue) / runs.Sum(run => run.Best.Revenue), revenue, 1.02);
        Assert.DoesNotContain(runs, run => run.Kept.Truthful || !run.Kept.Warnings.IsEmpty);
    }

    [Fact]
    public void Every_workload_gets_its_full_count_even_after_a_time_out()
    {
        foreach (var auction in Workloads.Names.Except(["mixed", "blend"]).Select(name => Workloads.Make(name, 1, 0)))
        {
            var late = Proposer.Propose(auction with { TimeLimit = TimeSpan.FromTicks(1) }, 64, Cancellation);
            var rated = Proposer.Run(
                auction,
                slates => slates.Select(slate => slate.Select(_ => 0.1)),
                64,
                1,
                Cancellation
            );

            Assert.True(late.TimedOut);
            Assert.NotEmpty(late.Slates);
            Assert.Equal(64, rated.Scored.Slates.Length);
            Assert.DoesNotContain(rated.Outcome.Warnings, warning => warning.Kind == WarningKind.SlatesPassedOver);
        }
    }

    [Fact]
    public void A_scorer_that_skips_a_slate_is_refused_and_a_claim_of_ignoring_bids_gets_a_warning()
    {
        var auction = Parse("{'slots':1,'ads':[{'id':'a','bid':2},{'id':'b','bid':1}],'slatesIgnoreBids':true}");
        Assert.Throws<InvalidAuctionException>(() =>
            Proposer.Run(
                auction,
                _ =>
                    [
                        [0.1],
                    ],
                cancellationToken: Cancellation
            )
        );
        Assert.Equal("slatesIgnoreBids", Proposer.Propose(auction, 1, Cancellation).Warnings.Single().Path);
    }

    [Fact]
    public async Task The_command_and_the_service_propose_the_same()
    {
        var file = Example("video.json");
        using var server = new ServerProcess(null, "--time-limit-ms", "10000");
        var proposed = Command("propose", file, "--count", "12");

        Assert.Equal(12, proposed.Lines.Single()["slates"].AsArray().Count);
        Assert.Equal(proposed.Output, await server.Text("/v1/propose?count=12", File.ReadAllText(file)));
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await server.Post("/v1/propose?count=0", File.ReadAllText(file))).StatusCode
        );
        Assert.Contains("12 slates to score", Command("propose", file, "--count", "12", "--format", "table").Output);
    }

    private static ImmutableArray<ImmutableArray<string>> Propose(Auction auction, int count) =>
        Proposer.Propose(auction with { TimeLimit = TimeSpan.FromMinutes(5) }, count, Cancellation).Slates;

    private static int[] SlateOf(Auction auction, ImmutableArray<string> ids) =>
        [.. ids.Select(id => auction.Ads.Select(ad => ad.Id).ToList().IndexOf(id))];

    private static string Key(ImmutableArray<string> ids) => string.Join(',', ids);
}
