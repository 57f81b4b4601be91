using System.Collections.Immutable;
using System.Numerics;
using CsCheck;
using Spillover.Allocation.Paper;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Paper;

public class GuaranteeTests
{
    private static readonly Gen<Auction> Sizes = Gen.Frequency((4, Auctions.Small), (1, Auctions.Sized(7, 9, 2, 4)));
    private static readonly Gen<Auction> AdAd = Auctions.Sized(0, 7, 1, 5, ClickModelType.AdAd);

    public static TheoryData<string> Names =>
        [
            "dag",
            "alternate",
            "single-slot",
            "color-coding",
            "color-coding-truncated",
            "color-coding-rounded",
            "set-packing",
        ];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_allocator_keeps_its_guarantee(string name) =>
        Suited(name)
            .Holds(500, auction =>
            {
                var (outcome, oracle) = (Run(auction), new Oracle(auction));
                var best = oracle.Best();
                oracle.AssertSound(outcome);
                AtLeast(best * outcome.Guarantee.Value, outcome.Welfare);
                AtLeast(best, outcome.UpperBound);
                AtLeast(outcome.Optimal ? best : 0, outcome.Welfare);
            });

    [Theory]
    [MemberData(nameof(Names))]
    public void On_any_auction_it_refuses_with_a_way_out_or_keeps_its_guarantee(string name) =>
        Gen.Select(Auctions.Small.WithOrWithoutRules(), Gen.Int)
            .Holds(400, (drawn, seed) =>
            {
                var auction = drawn with { Allocator = Named(name), Derandomize = true };
                if (Record.Exception(() => Run(auction)) is { } refusal)
                {
                    Assert.All(Assert.IsType<InvalidAuctionException>(refusal).Errors, error =>
                        Assert.Matches($"^'{name}' needs .*; '[a-z-]+'", error.Message)
                    );
                    return;
                }

                var outcome = Run(auction);
                AtLeast(new Oracle(auction).Best() * outcome.Guarantee.Value, outcome.Welfare);
                Assert.Equal(AuctionJson.Serialize(outcome), AuctionJson.Serialize(Run(auction.Shuffled(seed))));
            });

    [Theory]
    [InlineData("dag")]
    [InlineData("alternate")]
    [InlineData("single-slot")]
    [InlineData("color-coding")]
    [InlineData("color-coding-truncated")]
    public void Each_vcg_pairing_is_best_in_its_range_and_truthful(string name) =>
        Gen.Select(Suited(name), Gen.Int)
            .Holds(400, (auction, seed) =>
            {
                var first = Math.Max(1, Math.Ceiling(Math.Log2(auction.Ads.Length)));
                Func<int, bool> usable = name switch
                {
                    "alternate" => slot => slot % 2 == 0,
                    "single-slot" => slot => slot == 0,
                    "color-coding-truncated" => slot => slot < first,
                    _ => _ => true,
                };
                new Oracle(auction).AssertBestWithVcg(Run(auction), slate =>
                    slate.Index().All(entry => entry.Item < 0 || usable(entry.Index))
                );
                Truthfulness.AssertNoLiePays(auction, seed, lies: 3);
            });

    [Fact]
    public void Random_colourings_are_truthful_even_when_they_miss_and_succeed_as_often_as_stated()
    {
        var (missed, allowed) = (0, 0.0);
        Gen.Select(Auctions.Sized(5, 6, 3, 4), Gen.Int)
            .Holds(400, (drawn, seed) =>
            {
                var auction = drawn with { Allocator = Allocator.ColorCoding, Repeats = 0.2, Seed = seed };
                var (outcome, best) = (Run(auction), new Oracle(auction).Best());
                Assert.Null(outcome.Guarantee);
                AtLeast(best, outcome.UpperBound);
                (missed, allowed) = (
                    missed + (outcome.Welfare < best * (1 - 1e-9) ? 1 : 0),
                    allowed + 1 - outcome.Confidence.Value
                );
                Truthfulness.AssertNoLiePays(auction, seed, lies: 3);
            });
        Assert.InRange(missed, 1, allowed);
    }

    [Fact]
    public void Set_packing_reaches_half_of_the_best_packing() =>
        Gen.Select(Auctions.Sized(4, 7, 4, 6), Gen.Int)
            .Holds(150, (drawn, seed) =>
            {
                // Where all links are 1 a packing weighs its slate's welfare, so nothing hides behind γmin.
                var auction = drawn with
                {
                    Model = null,
                    Slots = [.. drawn.Slots.OrderDescending()],
                    Allocator = Allocator.SetPacking,
                };
                Assert.Equal(0.5, Run(auction).Guarantee);
                AtLeast(0.5 * new Oracle(auction).Best(), Run(auction).Welfare);
            });

    [Fact]
    public void Set_packing_improves_on_the_heaviest_set_first() =>
        Assert.Equal(
            ["ac", "bd"],
            Run(
                "{'allocator':'set-packing','slots':4,'ads':[{'id':'a','bid':10},{'id':'b','bid':10},"
                    + "{'id':'c','bid':9},{'id':'d','bid':9}],"
                    + "'model':{'type':'ad-ad','window':1,'default':0.01,'pairs':[{'above':'a','below':'b','factor':1},"
                    + "{'above':'a','below':'c','factor':1},{'above':'b','below':'d','factor':1}]}}"
            )
                .Slots.Chunk(2)
                .Select(block => block[0].Ad + block[1].Ad)
                .Order()
        );

    [Fact]
    public void The_hash_family_is_perfect()
    {
        var sizes = Enumerable
            .Range(1, 12)
            .SelectMany(items => Enumerable.Range(1, Math.Min(items, 7)).Select(colors => (items, colors)));
        foreach (var (items, colors) in sizes.Concat([(130, 2), (70, 3), (125, 3), (30, 4), (22, 5)]))
        {
            var family = new PerfectHashFamily(items, colors)
                .Colorings(new Deadline(TimeSpan.FromHours(1), Cancellation))
                .Select(coloring => coloring.ToArray())
                .ToList();
            Assert.DoesNotContain(Subsets(items, colors), set =>
                !family.Any(coloring =>
                    BitOperations.PopCount(set.Aggregate(0u, (used, item) => used | (1u << coloring[item]))) == colors
                )
            );
        }

        static IEnumerable<int[]> Subsets(int below, int size) =>
            size == 0
                ?
                [
                    [],
                ]
                : Enumerable
                    .Range(0, below)
                    .SelectMany(last => Subsets(last, size - 1).Select(int[] (rest) => [.. rest, last]));
    }

    [Theory]
    [InlineData("dag", "{'type':'ad-ad'}", "form no cycle, but '")]
    [InlineData("dag", "{'type':'ad-ad','default':0,'window':1}", "model.window")]
    [InlineData("alternate", "{'type':'ad-ad'}", "model.emptySlot")]
    [InlineData("set-packing", "{'type':'ad-ad','default':0}", "complete graph")]
    [InlineData("color-coding-rounded", "{'type':'ad-ad'},'pricing':'vcg'", "not monotone")]
    [InlineData("set-packing", "{'type':'ad-ad'},'pricing':'vcg'", "not monotone")]
    [InlineData("single-slot", "{},'rules':{'maxPerGroup':1}", "without rules")]
    public void A_refusal_names_the_condition(string name, string model, string reason) =>
        Assert.Contains(
            reason,
            Assert.Single(
                Faults(
                    $"{{'allocator':'{name}','slots':3,'ads':[{{'id':'a','bid':1}},{{'id':'b','bid':1}}],"
                        + $"'model':{model}}}"
                )
            )
        );

    [Theory]
    [InlineData("color-coding", "long", 500)]
    [InlineData("color-coding-truncated", "retail", 200)]
    [InlineData("color-coding-rounded", "dense", 200)]
    [InlineData("set-packing", "retail", 50_000)]
    public void More_work_than_it_can_finish_is_refused(string name, string workload, int ads) =>
        Assert.Contains(
            "more work than it can finish",
            Refusal(Workloads.Make(workload, 1, 0, ads) with { Allocator = Named(name) })
        );

    [Theory]
    [InlineData("dag", 1500)]
    [InlineData("color-coding", 24)]
    [InlineData("color-coding-truncated", 24)]
    [InlineData("color-coding-rounded", 24)]
    [InlineData("set-packing", 1000)]
    public void Each_obeys_the_time_limit(string name, int ads)
    {
        var auction = Workloads.Make("search", 1, 0, ads, 5) with
        {
            Allocator = Named(name),
            TimeLimit = TimeSpan.FromTicks(1),
        };
        var outcome = Run(
            name == "dag"
                ? auction with
                {
                    Model = new ClickModel { Type = ClickModelType.AdAd, Default = 0 },
                }
                : auction
        );
        Assert.Equal(
            (true, false, null, null),
            (outcome.TimedOut, outcome.Truthful, outcome.Guarantee, outcome.Confidence)
        );
        Assert.NotNull(outcome.Slots[0].Ad);
    }

    private static Allocator Named(string name) => Allocator.All.Single(allocator => allocator.Name == name);

    private static Gen<Auction> Suited(string name) =>
        Gen.Select(name is "dag" or "alternate" or "set-packing" ? AdAd : Sizes, Gen.Int.Uniform, (auction, seed) =>
        {
            var random = new Random(seed);
            var model = auction.Model with { EmptySlot = EmptySlot.Blocks };
            model =
                model.Type == ClickModelType.SlotAd ? model with { Type = ClickModelType.AdAd, Default = 0.6 } : model;
            double[] height = [.. auction.Ads.Select(_ => random.NextDouble())];
            var least = random.NextDouble() + 0.001;
            ClickModel WithMatrix(Func<int, int, double> link) =>
                new()
                {
                    Type = ClickModelType.AdAd,
                    Window = model.Window,
                    Matrix = [.. height.Select((_, a) => height.Select((_, b) => link(a, b)).ToImmutableArray())],
                };

            return auction with
            {
                Allocator = Named(name),
                Ads =
                [
                    .. auction.Ads.Select(ad => ad with { Advertiser = seed % 3 == 0 ? $"p{random.Next(3)}" : null }),
                ],
                Slots = name is "dag" or "color-coding" ? auction.Slots : [.. auction.Slots.OrderDescending()],
                Derandomize = name == "color-coding" ? true : null,
                Delta = 0.01 + 0.9 * random.NextDouble(),
                Epsilon = 0.01 + 0.9 * random.NextDouble(),
                Model = name switch
                {
                    "dag" => WithMatrix((a, b) => height[a] > height[b] ? random.Next(4) / 3.0 : 0) with
                    {
                        Window = null,
                    },
                    "alternate" => model with { EmptySlot = seed % 2 == 0 ? EmptySlot.Neutral : EmptySlot.Resets },
                    "color-coding-truncated" => model,
                    "color-coding-rounded" => model with { Window = null },
                    "set-packing" => WithMatrix((_, _) => Math.Min(1, least + random.NextDouble() * (1 - least))),
                    _ => auction.Model,
                },
            };
        });
}
