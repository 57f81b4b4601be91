using Spillover.Synthetic;

namespace Spillover.Tests.Analysis;

public class AdaptationTests
{
    private const int Bidders = 24;

    [Fact]
    public void From_shaded_bids_alone_it_finds_the_revenue_of_vcg_at_the_true_values()
    {
        Property.IsLongRun();
        var truth = Market(600);
        var shares = BestReplies(truth);
        Assert.InRange(shares.Average(), 0.5, 0.92);
        var report = Compare(truth.Select(auction => Shaded(auction, shares)), "--mechanism", "exact:vcg");
        var revenue = truth.Average(auction => Run(auction).Revenue);
        var adapted = report["adapted"]["mechanisms"][1];
        Assert.Equal(revenue, (double)adapted["revenue"]["mean"], 0.05 * revenue);
        Assert.True((double)report["mechanisms"][1]["revenue"]["mean"] < 0.95 * revenue);
        Assert.Equal(
            ["logged", "values"],
            report["adapted"]["mechanisms"].AsArray().Select(each => (string)each["bids"])
        );
        Assert.True(Width(adapted) > Width(report["mechanisms"][1]));

        static double Width(System.Text.Json.Nodes.JsonNode result) =>
            (double)result["revenue"]["high"] - (double)result["revenue"]["low"];
    }

    [Fact]
    public void Known_values_are_shaded_under_first_price_whatever_the_threads()
    {
        string[] flags = ["--bids-are-values", "--mechanism", "exact:vcg", "--mechanism", "rank:first-price"];
        var report = Compare(Market(150), flags);
        var firstPrice = report["adapted"]["mechanisms"][1];
        Assert.InRange((double)firstPrice["medianShareOfValue"], 0.3, 0.85);
        Assert.Matches("^(un)?settled$", (string)firstPrice["bids"]);
        Assert.Equal(report.ToJsonString(), Compare(Market(150), [.. flags, "--threads", "1"]).ToJsonString());
    }

    [Fact]
    public void Owners_that_do_not_recur_get_only_the_first_answer()
    {
        var report = Compare(
            Market(40)
                .Select(auction =>
                    auction with
                    {
                        Ads = [.. auction.Ads.Select(ad => ad with { Advertiser = $"{auction.Id}{ad.Id}" })],
                    }
                )
        );
        Assert.Null(report["adapted"]);
        Assert.Contains("don't recur", (string)report["notAdapted"]);
        Assert.Equal(
            ["rank:gsp", "exact:vcg", "exact:gsp"],
            report["mechanisms"].AsArray().Select(each => (string)each["mechanism"])
        );
    }

    [Fact]
    public void Fixed_bidders_get_only_the_first_answer_and_a_short_list_says_so()
    {
        Assert.Equal(
            ["summary", "auctions", "note", "evidence", "includesModelError", "modelNote", "rankCheck", "mechanisms"],
            Compare(Market(60), "--bidders", "fixed").AsObject().Select(field => field.Key)
        );
        Assert.Contains(
            "that change most are listed",
            Piped(Lines(Market(60)), "compare", "-", "--bidders", "fixed", "--format", "table")
                .Output.ReplaceLineEndings(" ")
                .Replace("  ", " ")
        );
    }

    [Theory]
    [InlineData("rank:vcg", 2, 1)]
    [InlineData("alternate", 1, 3)]
    public void A_mechanism_that_can_not_run_is_refused_once(string mechanism, int exit, int lines)
    {
        var call = Piped(Lines(Market(20)), "compare", "-", "--mechanism", mechanism);
        Assert.Equal((exit, lines), (call.Exit, call.Error.TrimEnd().Split('\n').Length));
    }

    /// <summary>The same bidders and links in each auction, with values that vary around each bidder's own.</summary>
    private static List<Auction> Market(int count)
    {
        var random = new Random(1);
        var usual = Workloads.Make("retail", 1, 0, Bidders, slots: 5);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    usual with
                    {
                        Id = $"{i}",
                        Ads =
                        [
                            .. usual.Ads.Select(ad =>
                                ad with
                                {
                                    Bid = Math.Round(
                                        (ad.Bid + 1)
                                            * (decimal)Math.Exp(3 * (random.NextDouble() - random.NextDouble()) / 2),
                                        3
                                    ),
                                }
                            ),
                        ],
                    }
                ),
        ];
    }

    private static Auction Shaded(Auction auction, double[] shares) =>
        auction with
        {
            Ads = [.. auction.Ads.Select((ad, i) => ad with { Bid = Math.Round(ad.Bid * (decimal)shares[i], 6) })],
        };

    /// <summary>Three rounds under rank with GSP, on a grid of shares. It shares no code with the comparison.</summary>
    private static double[] BestReplies(List<Auction> truth)
    {
        var shares = Enumerable.Repeat(1.0, Bidders).ToArray();
        for (var turn = 0; turn < 3 * Bidders; turn++)
        {
            var bidder = turn % Bidders;
            var shaded = truth.Select(auction => Shaded(auction, shares) with { Allocator = Allocator.Rank }).ToList();
            shares[bidder] = Enumerable
                .Range(0, 8)
                .Select(step => 1 - 0.07 * step)
                .MaxBy(share =>
                    truth
                        .Select((auction, i) =>
                        {
                            var own = auction.Ads[bidder];
                            var slot = Run(shaded[i].WithBid(bidder, own.Bid * (decimal)share))
                                .Slots.FirstOrDefault(slot => slot.Ad == own.Id);
                            return slot.ClickRate * (double)(own.Bid - slot.Price);
                        })
                        .Sum()
                );
        }

        return shares;
    }

    private static string Lines(IEnumerable<Auction> auctions) =>
        string.Join('\n', auctions.Select(AuctionJson.Serialize));

    private static System.Text.Json.Nodes.JsonNode Compare(IEnumerable<Auction> auctions, params string[] flags) =>
        Piped(Lines(auctions), ["compare", "-", .. flags]).Lines.Single();
}
