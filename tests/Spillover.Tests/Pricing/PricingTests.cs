using CsCheck;

namespace Spillover.Tests.Pricing;

public class PricingTests
{
    private const string Three =
        "'slots':[1,0.5],'ads':[{'id':'a','bid':4,'quality':0.5},{'id':'b','bid':6,'quality':0.25},"
        + "{'id':'c','bid':2.13,'quality':0.1}]";

    [Fact]
    public void No_bid_beats_the_true_one() =>
        Gen.Select(Auctions.Any.OfEveryModel(), Gen.Int)
            .Holds(4000, (auction, seed) => Truthfulness.AssertNoLiePays(auction, seed));

    [Fact]
    public void Every_mechanism_keeps_prices_between_reserve_and_bid_and_its_bound_true() =>
        Auctions
            .Small.OfEveryModel()
            .Holds(1000, auction =>
            {
                var oracle = new Oracle(auction);
                var best = oracle.Best();
                foreach (var (allocator, pricing) in new[]
                {
                    (Allocator.Rank, PricingRule.Gsp),
                    (Allocator.Rank, PricingRule.FirstPrice),
                    (Allocator.Exact, PricingRule.FirstPrice),
                })
                {
                    var outcome = Run(auction with { Allocator = allocator, Pricing = pricing });
                    oracle.AssertSound(outcome);
                    AtLeast(best, outcome.UpperBound);
                    AtLeast(best * (outcome.Optimal ? 1 : outcome.Guarantee ?? 0), outcome.Score);
                    Assert.False(outcome.Truthful);
                }
            });

    [Fact]
    public void Gsp_charges_the_least_bids_that_keep_the_slate() =>
        Gen.Select(
                Gen.OneOf(Auctions.Small.OfEveryModel(), Auctions.Crowded.OfEveryModel(), Auctions.Small.AsPods()),
                Efforts.Any
            )
            .Holds(1500, (drawn, effort) =>
            {
                var auction = drawn with { Allocator = effort.Exact() };
                var (gsp, vcg, oracle) = (
                    Run(auction with { Pricing = PricingRule.Gsp }),
                    Run(auction),
                    new Oracle(auction)
                );
                oracle.AssertSound(gsp);
                Assert.Equal((Shown(vcg), true, false, false), (Shown(gsp), gsp.Optimal, gsp.Truthful, gsp.TimedOut));
                var (least, most) = (
                    oracle.GspPrices(oracle.SlateOf(gsp), 4e-9),
                    oracle.GspPrices(oracle.SlateOf(gsp), 1e-13)
                );
                foreach (var slot in gsp.Slots.Where(slot => slot is { Ad: not null, ClickRate: > 0 }))
                {
                    var error = 1e-6 + 8e-9 * gsp.Score / slot.ClickRate;
                    Assert.InRange((double)slot.Price, least[slot.Slot - 1] - error, most[slot.Slot - 1] + error);
                    Assert.True((double)(vcg.Slots[slot.Slot - 1].Price - slot.Price) <= 2 * error);
                }
            });

    /// <summary>One slot lower, b would lose 10^-10 of the score, which is all that the solver tells apart.</summary>
    [Fact]
    public void Gsp_is_the_classic_one_where_two_slots_nearly_tie_below_a_huge_bid()
    {
        var outcome = Run(
            """
            {'slots':[1,0.5,0.4999],'pricing':'gsp',
             'ads':[{'id':'a','bid':1000000},{'id':'b','bid':1},{'id':'c','bid':0.9},{'id':'d','bid':0.1}]}
            """
        );

        Assert.Equal([1, 0.9m, 0.1m], outcome.Slots.Select(slot => slot.Price));
    }

    [Fact]
    public void Under_gsp_the_explanation_has_the_slate_that_would_tie()
    {
        var pivot = Spillover
            .Analysis.Explainer.Explain(Parse($"{{{Three},'pricing':'gsp'}}"), cancellationToken: Cancellation)
            .Ads[0]
            .Pivot;
        Assert.Equal("b a", string.Join(' ', pivot.Slots));
        Near(2.25, pivot.Welfare);
    }

    [Theory]
    [InlineData("", "1.713 0.852")]
    [InlineData(",'allocator':'rank'", "3 0.852")]
    [InlineData(",'allocator':'rank','reserve':3.5", "3.5 3.5")]
    [InlineData(",'pricing':'gsp'", "3 0.852")]
    [InlineData(",'pricing':'first-price'", "4 6")]
    [InlineData(",'reserve':3", "3 3")]
    public void Prices_are_those_worked_out_by_hand(string settings, string prices) =>
        Assert.Equal(prices, string.Join(' ', Run($"{{{Three}{settings}}}").Slots.Select(slot => slot.Price)));

    [Fact]
    public void Money_comes_back_as_it_was_written() =>
        Assert.Contains(
            "\"price\":2.13}",
            AuctionJson.Serialize(
                Run("{'slots':1,'ads':[{'id':'a','bid':9,'quality':0.07},{'id':'b','bid':2.13,'quality':0.07}]}")
            )
        );

    [Fact]
    public void A_price_is_rounded_and_then_held_within_the_bid() =>
        Assert.Equal(
            0.0000009m,
            Run("{'slots':1,'pricing':'first-price','ads':[{'id':'a','bid':0.0000009}]}").Slots[0].Price
        );

    [Theory]
    [InlineData("'allocator':'rank','pricing':'vcg'", "pricing: vcg is not truthful with 'rank'")]
    [InlineData("'allocator':'set-packing','pricing':'gsp'", "pricing: gsp has no least winning bid")]
    public void A_pair_that_makes_no_sense_is_refused(string settings, string reason) =>
        Assert.StartsWith(reason, Assert.Single(Faults($"{{{Three},{settings}}}")));
}
