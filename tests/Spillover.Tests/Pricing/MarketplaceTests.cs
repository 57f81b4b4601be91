using Spillover.Synthetic;

namespace Spillover.Tests.Pricing;

/// <summary>
/// The troubles that users of ad servers report, one test each. Explanations and ties have their own files.
/// </summary>
public class MarketplaceTests
{
    private const string Ads =
        "'slots':[1,0.9,0.8],'ads':[{'id':'a1','bid':9,'advertiser':'a','group':'cars'},"
        + "{'id':'a2','bid':8,'advertiser':'a','group':'cars'},{'id':'b','bid':3,'group':'food'},{'id':'c','bid':2}]";

    [Theory]
    [InlineData("'minGroupDistance':2", "a1 b a2")]
    [InlineData("'maxPerAdvertiser':1", "a1 b c")]
    [InlineData("'maxPerGroup':1", "a1 b c")]
    public void Rivals_are_kept_apart_and_an_advertiser_shows_once(string rule, string slate) =>
        Assert.All(["exact", "rank"], allocator =>
            Assert.Equal(slate, Shown(Run($"{{{Ads},'allocator':'{allocator}','rules':{{{rule}}}}}")))
        );

    [Theory]
    [InlineData("exact")]
    [InlineData("rank")]
    public void A_winner_is_not_priced_against_its_own_second_bid(string allocator) =>
        Assert.Equal(3, Run(Parse($"{{{Ads},'allocator':'{allocator}'}}") with { Slots = [1] }).Slots[0].Price);

    [Fact]
    public void A_bid_equal_to_the_floor_enters_and_one_a_hair_below_does_not() =>
        Assert.Equal(
            "level -",
            Shown(
                Run(
                    "{'slots':2,'reserve':0.30,'ads':[{'id':'level','bid':0.3,'quality':0.1},"
                        + "{'id':'below','bid':0.29999999999999999999,'quality':0.1}]}"
                )
            )
        );

    [Fact]
    public void Prices_in_quotes_compare_as_numbers() =>
        Assert.Equal("big", Shown(Run("{'slots':1,'ads':[{'id':'small','bid':'5'},{'id':'big','bid':'7000'}]}")));

    [Fact]
    public void A_tie_can_be_reproduced_from_a_log()
    {
        // These winners are part of what this version of the engine promises: a change here needs a new version.
        var auction = Parse("{'slots':1,'ads':[{'id':'a','bid':1},{'id':'b','bid':1},{'id':'c','bid':1}]}");
        Assert.Equal(
            "cacbcccbccab",
            string.Concat(Enumerable.Range(0, 12).Select(i => Shown(Run(auction with { Id = $"page-{i}" }))))
        );
    }

    [Fact]
    public void Durations_add_up_in_decimal() =>
        Assert.Equal(
            "a b",
            Shown(
                Run(
                    "{'slots':[1,0.5],'rules':{'maxDuration':0.3},'ads':[{'id':'a','bid':2,'duration':0.1},"
                        + "{'id':'b','bid':1,'duration':0.2}]}"
                )
            )
        );

    [Theory]
    [InlineData("", true)]
    [InlineData(",'reserve':1", false)]
    public void Several_ads_and_a_reserve_are_not_called_truthful(string reserve, bool truthful) =>
        Assert.Equal(truthful, Run($"{{{Ads}{reserve}}}").Truthful);

    [Fact]
    public void A_hundred_thousand_ads_with_sparse_pairs_are_proved()
    {
        var outcome = Run(Workloads.WithPairs(100_000, pairs: 20_000, slots: 10, seed: 1) with
        {
            TimeLimit = TimeSpan.FromMinutes(5),
        });
        Assert.True(outcome is { Optimal: true, Truthful: true });
    }
}
