using CsCheck;
using Spillover.OrTools;
using Spillover.Synthetic;

namespace Spillover.Tests.Paper;

/// <summary>One test for each erratum of docs/paper.md, by its number there.</summary>
public class ErrataTests
{
    [Fact]
    public void E01_the_relaxation_is_not_integral()
    {
        var outcome = Run(Load("fractional") with { Allocator = OrToolsAllocator.IntegerProgram });
        Assert.Equal(2, outcome.Welfare);
        Near(1.5, outcome.IntegralityGap.Value);
    }

    [Fact]
    public void E02_the_best_slate_can_have_a_gap_even_without_reset()
    {
        var auction = Parse(
            "{'slots':4,'model':{'type':'slot-ad','window':1},'ads':[{'id':'a','bid':5,'continuation':[0,0,0]},"
                + "{'id':'b','bid':4,'continuation':[0,0,0]},{'id':'c','bid':1,'continuation':[0,0,1]}]}"
        );
        Assert.All([Allocator.Exact, OrToolsAllocator.IntegerProgram], allocator =>
            Assert.Matches("^[ab] - c [ab]$", Shown(Run(auction with { Allocator = allocator })))
        );
    }

    [Theory]
    [InlineData("neutral", 0.9)]
    [InlineData("resets", 1)]
    public void E03_reset_has_two_meanings(string meaning, double lastRate)
    {
        var outcome = Run(
            $"{{'slots':[1,1,0,1],'model':{{'type':'ad-ad','default':0.9,'emptySlot':'{meaning}'}},"
                + "'ads':[{'id':'a','bid':9},{'id':'b','bid':8},{'id':'c','bid':7}]}"
        );
        Assert.Equal((null, lastRate), (outcome.Slots[2].Ad, outcome.Slots[3].ClickRate));
    }

    [Fact]
    public void E04_the_floor_on_attention_leaves_prominence_out() =>
        Near(
            2.2,
            Run(new Auction
            {
                Slots = [1, 0.4, 0.4, 0.4],
                Ads = Workloads.Many(9, i => new Ad($"a{i}", 1)),
                Model = new ClickModel { Type = ClickModelType.AdAd },
                Allocator = Allocator.ColorCodingRounded,
                Delta = 0.5,
            }).Welfare
        );

    [Theory]
    [InlineData(30, 0.1125)]
    [InlineData(45, 0.066986)]
    public void E05_rounding_gives_a_higher_bid_fewer_clicks(int bid, double rate) =>
        Near(rate, Run(Load("rounded").WithBid(1, bid)).Slots.Single(slot => slot.Ad == "a2").ClickRate);

    [Fact]
    public void E06_the_packed_pair_swaps_at_the_corrected_threshold()
    {
        const decimal Threshold = 2 * (0.9m - 0.8m * 0.5m) / (0.9m - 0.8m * 0.75m);
        Assert.Equal("a1 a2 a3 a4", Shown(Run(Load("set-packing").WithBid(3, Threshold - 0.001m))));
        Assert.Equal("a1 a2 a4 a3", Shown(Run(Load("set-packing").WithBid(3, Threshold + 0.001m))));
    }

    [Fact]
    public void E07_a_spacer_is_not_paid_to_be_shown()
    {
        var auction = Parse(
            "{'slots':3,'ads':[{'id':'s','bid':1},{'id':'a','bid':10},{'id':'b','bid':10}],"
                + "'model':{'type':'ad-ad','matrix':[[0,0,1],[1,0,0],[0,0,0]]}}"
        );
        var withoutIt = Run(auction with
        {
            Ads = auction.Ads[1..],
            Model = new ClickModel { Type = ClickModelType.AdAd, Default = 0 },
        });
        var outcome = Run(auction);
        Assert.Equal(-10, withoutIt.Welfare - (outcome.Welfare - 1));
        Assert.Equal(("a s b", 0), (Shown(outcome), outcome.Slots[1].Price));
    }

    [Fact]
    public void E08_the_colourings_do_not_depend_on_the_bids() =>
        Gen.Select(Auctions.Sized(6, 6, 4, 4, ClickModelType.AdAd), Gen.Int[0, 9].Array[6])
            .Holds(200, (drawn, bids) =>
            {
                // With one fixed range, the slate chosen at other bids is never better than the one chosen at these.
                var auction = drawn with
                {
                    Allocator = Allocator.ColorCoding,
                    Repeats = 0.03,
                    Reserve = 0,
                    Ads = [.. drawn.Ads.Select(ad => ad with { Reserve = null })],
                };
                var other = auction with { Ads = [.. auction.Ads.Select((ad, i) => ad with { Bid = bids[i] })] };
                var oracle = new Oracle(auction);
                AtLeast(oracle.Welfare(oracle.SlateOf(Run(other.Shuffled(1)))), Run(auction).Welfare);
            });

    [Theory]
    [InlineData(1, 5, 1, 0.5)]
    [InlineData(4, 5, 2, 0.25)]
    [InlineData(5, 6, 3, 0.3)]
    [InlineData(9, 2, 2, 0.5)]
    public void E09_the_logarithm_is_to_base_2(int ads, int slots, int filled, double guarantee)
    {
        var outcome = Run(Workloads.Make("dense", 1, 0, ads, slots) with
        {
            Allocator = Allocator.ColorCodingTruncated,
        });
        Assert.Equal((filled, guarantee), (outcome.Slots.Count(slot => slot.Ad is not null), outcome.Guarantee));
    }

    [Theory]
    [InlineData(3, 6)]
    [InlineData(6, 3)]
    [InlineData(1, 1)]
    [InlineData(5, 5)]
    public void E10_a_packing_fills_the_page_from_the_top(int ads, int slots) =>
        Assert.Equal(
            Math.Min(ads, slots),
            Run(Workloads.Make("dense", 1, 0, ads, slots) with { Allocator = Allocator.SetPacking })
                .Slots.TakeWhile(slot => slot.ClickRate > 0)
                .Count()
        );

    [Fact]
    public void E11_the_reductions_have_edges()
    {
        // A full slate in N slots is a path of cost N − 1, but no tour costs N.
        var line = new Graph(["a", "b", "c"], [("a", "b"), ("b", "c")]);
        var outcome = Run(Reductions.Atsp(line, 3));
        Assert.Equal((3, 4), (outcome.Welfare, ReductionTests.Cost(line, ReductionTests.Ads(outcome))));
        var twoSlots = Parse("{'slots':2,'ads':[],'model':{'type':'ad-ad','window':1}}");
        Assert.Contains(
            "at least 3 slots",
            Assert.Throws<InvalidAuctionException>(() => Reductions.WithoutZeros(twoSlots)).Message
        );
    }

    [Fact]
    public void E12_the_guarantees_do_not_carry_over_to_other_models()
    {
        var cascade = Parse("{'slots':7,'model':{'type':'cascade','emptySlot':'neutral','window':2},'ads':[]}") with
        {
            Ads = Workloads.Many(4, i => new Ad($"a{i}", 1) { Continuation = 0 }),
        };
        Assert.True(new Oracle(cascade).Welfare([0, -1, 1, -1, 2, -1, 3]) < Run(cascade).Welfare / 2);
        Assert.Contains("model.type", Refusal(cascade with { Allocator = Allocator.Alternate }));

        // The top three slots pass no attention on, so the first K' = 3 give less than K' / 2N of the optimum.
        var slotAd = Parse("{'slots':16,'model':{'type':'slot-ad','window':1},'ads':[]}") with
        {
            Ads = Workloads.Many(8, i => new Ad($"a{i}", 1)
            {
                SlotContinuation = Workloads.Many(16, slot => slot < 3 ? 0.0 : 1),
            }),
        };
        Assert.True(
            Run(slotAd with
            {
                Slots = slotAd.Slots[..3],
                Ads = [.. slotAd.Ads.Select(ad => ad with { SlotContinuation = ad.SlotContinuation[..3] })],
            }).Welfare
                < 3.0 / 16 * Run(slotAd).Welfare
        );
        Assert.Contains("model.type", Refusal(slotAd with { Allocator = Allocator.ColorCodingTruncated }));
        Assert.Contains("never rises", Refusal(Parse("{'slots':[0.1,1],'ads':[],'allocator':'single-slot'}")));
    }

    [Fact]
    public void E13_slot_ad_is_the_model_whose_links_depend_on_the_slot()
    {
        const string Ads =
            "'slots':3,'ads':[{'id':'a','bid':1,'continuation':[0.5,0.25]},"
            + "{'id':'b','bid':1,'continuation':[0.5,0.25]},{'id':'c','bid':1,'continuation':[0.5,0.25]}]";
        Assert.Equal(
            [1, 0.5, 0.25],
            Run($"{{{Ads},'model':{{'type':'slot-ad','window':1}}}}").Slots.Select(slot => slot.ClickRate)
        );
        Assert.Equal(
            [1, 0.5, 0.5],
            Run($"{{{Ads},'model':{{'type':'ad-ad','window':1,'default':0.5}}}}").Slots.Select(slot => slot.ClickRate)
        );
    }

    private static Auction Load(string name) => AuctionJson.Parse(File.ReadAllText(Example($"paper/{name}.json")));
}
