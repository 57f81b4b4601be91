using CsCheck;
using Spillover.Analysis;

namespace Spillover.Tests.Analysis;

public class ExplainTests
{
    private static readonly Gen<Auction> Cases = Gen.Select(Auctions.Small.OfEveryModel(), Gen.Bool, (auction, rank) =>
        auction with
        {
            Allocator = rank ? Allocator.Rank : null,
        }
    );

    [Fact]
    public void A_winners_click_rate_and_price_follow_from_its_explanation() => Cases.Holds(1000, auction =>
        {
            var explanation = Explainer.Explain(auction, cancellationToken: Cancellation);
            Assert.Equal(AuctionJson.Serialize(Run(auction)), AuctionJson.Serialize(explanation.Outcome));
            Assert.Equal(auction.Ads.Select(ad => ad.Id).Order(), explanation.Ads.Select(ad => ad.Ad.Id).Order());
            foreach (var ad in explanation.Ads)
            {
                Assert.Null(ad.Threshold);
                Assert.Equal(ad.Placement?.ClickRate > 0, ad.Reasons.IsEmpty);
                var factors = ad.Links.Select(link => link.Factor).Concat(ad.Neighbours.Select(each => each.Factor));
                var factor = factors.Aggregate(1.0, (product, each) => product * each);
                if (ad.Placement is { } placement)
                    Near(placement.ClickRate, (ad.Ad.Quality ?? 1) * ad.Prominence.Value * factor);
                if (ad.Pivot is null)
                    continue;
                var lowered = new Oracle(auction.AtReserves(Oracle.Owner(ad.Ad)));
                Assert.Equal(lowered.Best(), ad.Pivot.Score, 1e-9 * explanation.Outcome.Score);
                Near(
                    ad.Pivot.Welfare,
                    lowered.Welfare([
                        .. ad.Pivot.Slots.Select(id => auction.Ads.Select(other => other.Id).ToList().IndexOf(id)),
                    ])
                );
            }
        });

    [Fact]
    public void A_loser_gets_every_reason_that_applies()
    {
        var explanation = Explain(
            Parse(
                """
                {'slots':[1,0.5],'rules':{'maxPerAdvertiser':1,'maxPerGroup':1,'minGroupDistance':2,'maxDuration':40},
                 'ads':[
                 {'id':'top','bid':9,'advertiser':'p','group':'g','duration':30},{'id':'filler','bid':1},
                 {'id':'all','bid':5,'reserve':6,'advertiser':'p','group':'g','duration':15},
                 {'id':'long','bid':99,'duration':41},{'id':'weak','bid':0.5}]}
                """
            )
        );
        Assert.Equal(
            [
                "long MaxDuration[] ",
                "weak Outbid[top filler] 1",
                "all BelowReserve[] MaxPerAdvertiser[top] MaxPerGroup[top] MinGroupDistance[top] MaxDuration[top] 9",
            ],
            explanation.Ads.Skip(2).Select(ad => $"{ad.Ad.Id} {Reasons(ad)}{ad.Threshold.Bid:0}")
        );

        static string Reasons(AdExplanation ad) =>
            string.Concat(ad.Reasons.Select(reason => $"{reason.Kind}[{string.Join(' ', reason.Against)}] "));
    }

    [Fact]
    public void The_command_explains_one_ad_or_all()
    {
        var one = Assert.Single(
            Command("explain", Example("video.json"), "--ad", "trailer-90").Lines[0]["ads"].AsArray()
        );
        Assert.Equal(("maxDuration", null), ((string)one["reasons"][0]["kind"], one["threshold"]["bid"]));
        Assert.Contains(
            "It would get clicks from a bid of",
            Command("explain", Example("video.json"), "--thresholds", "--format", "table").Output
        );
        Assert.DoesNotContain("threshold", Command("explain", Example("video.json")).Output);
        Assert.Contains(
            "no ad has the id 'nobody'",
            Command("explain", Example("video.json"), "--ad", "nobody").Output
        );
        Assert.Contains("not monotone", Command("explain", Example("paper/set-packing.json"), "--thresholds").Output);
    }

    [Fact]
    public void An_auction_without_ads_is_refused_in_its_place_when_all_thresholds_are_asked_for()
    {
        var call = Piped("{\"slots\":1}\n{\"slots\":1,\"ads\":[]}\n", "explain", "-", "--thresholds");
        Assert.Equal((1, 2, "ads"), (call.Exit, call.Lines.Length, (string)call.Lines[0]["errors"][0]["path"]));
    }

    private static Explanation Explain(Auction auction) =>
        Explainer.Explain(auction, auction.Ads.Select(ad => ad.Id), Cancellation);
}
