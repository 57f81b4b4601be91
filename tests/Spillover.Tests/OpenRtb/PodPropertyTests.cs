using System.Text.Json.Nodes;
using CsCheck;
using Spillover.OpenRtb;
using static Spillover.Tests.OpenRtb.Pods;

namespace Spillover.Tests.OpenRtb;

public class PodPropertyTests
{
    [Theory]
    [InlineData("structured")]
    [InlineData("dynamic")]
    [InlineData("hybrid")]
    public void Winners_order_prices_loss_codes_and_least_winning_bids_are_those_of_an_exhaustive_search(string kind)
    {
        var codes = new HashSet<LossCode>();
        Gen.Int.Uniform.Holds(750, seed =>
        {
            var (input, options) = Make(kind, seed);
            var result = Fill(input.ToJsonString(), options);
            new PodOracle(input, options).AssertRight(result);
            codes.UnionWith(result.Losses.Select(loss => loss.Code));
        });
        Assert.Equal(Enum.GetValues<LossCode>().Skip(1), codes.Order());
    }

    [Fact]
    public void Where_a_pod_is_called_truthful_no_seat_gains_by_another_bid()
    {
        var tried = 0;
        Gen.Int.Uniform.Holds(750, seed =>
        {
            var (input, options) = Make("hybrid", seed);
            var honest = Fill(input.ToJsonString(), options);
            if (!honest.Pods.All(pod => pod.Truthful))
                return;
            var random = new Random(seed);
            var response = random.Next(input["responses"].AsArray().Count);
            var seatbids = input["responses"][response]["seatbid"].AsArray();
            var seat = (string)seatbids[0]["seat"];
            var bids = seatbids.SelectMany(seatbid => seatbid["bid"].AsArray()).ToList();
            var values = bids.ConvertAll(bid => (decimal?)bid["price"] ?? 0);
            var rate = new Dictionary<string, decimal>
            {
                ["USD"] = 1,
                ["EUR"] = 0.8m,
                ["GBP"] = 0.5m,
                ["JPY"] = 1,
            };
            var toAuctions = rate[honest.Currency] / rate[(string)input["responses"][response]["cur"] ?? "USD"];
            decimal Utility(PodResult result) =>
                result
                    .Pods.SelectMany(pod => pod.Ads)
                    .Where(ad => (ad.Bid.Response, ad.Bid.Seat) == (response, seat))
                    .Sum(ad => values[ad.Bid.Index] * toAuctions - ad.Price);
            for (var lie = 0; lie < 5; lie++, tried++)
            {
                foreach (
                    var bid in bids.Where(bid =>
                        (string)bid.Parent.Parent["seat"] == seat && (decimal?)bid["price"] >= 0
                    )
                )
                    bid["price"] = random.Next(0, 120) / 10m;
                Assert.True(Utility(Fill(input.ToJsonString(), options)) <= Utility(honest) + 1e-5m);
            }
        });
        Assert.True(tried > 500);
    }

    [Fact]
    public void Whatever_a_bidder_sends_its_rivals_still_run_and_each_bid_is_told_once() =>
        Gen.Int.Uniform.Holds(750, seed =>
        {
            var (input, options) = Make("hybrid", seed);
            var random = new Random(seed);
            string[] junk =
            [
                "{}",
                "[]",
                "[[1],{}]",
                "\"x\"",
                "\"\"",
                "true",
                "1e400",
                "-5",
                "1e20",
                "2147483647",
                "0.5",
                "{\"prebid\":7,\"duration\":[]}",
            ];
            static IEnumerable<JsonNode> All(JsonNode node) =>
                (node is JsonObject fields ? fields.Select(field => field.Value) : node as JsonArray ?? [])
                    .Where(child => child is not null)
                    .SelectMany(All)
                    .Append(node);
            var others = input["responses"]
                .AsArray()
                .Skip(1)
                .Sum(response => response["seatbid"].AsArray().Sum(seatbid => seatbid["bid"].AsArray().Count));
            for (var change = 0; change < 3; change++)
            {
                var nodes = All(input["responses"][0]).ToList();
                nodes[random.Next(nodes.Count)].ReplaceWith(JsonNode.Parse(junk[random.Next(junk.Length)]));
            }

            var result = Fill(input.ToJsonString(), options);
            var told = result
                .Losses.Select(loss => loss.Bid)
                .Concat(result.Pods.SelectMany(pod => pod.Ads).Select(ad => ad.Bid))
                .ToList();
            Assert.Equal(told.Count, told.DistinctBy(bid => (bid.Response, bid.Index)).Count());
            Assert.Equal(others, told.Count(bid => bid.Response > 0));
            Assert.DoesNotContain(result.Losses, loss =>
                loss.Bid.Response > 0 && loss.Reason.Contains("must be", StringComparison.Ordinal)
            );
        });

    private static (JsonNode Input, PodOptions Options) Make(string kind, int seed) =>
        (new RandomPods(seed).Make(kind), new PodOptions
        {
            PreferDeals = seed % 3 == 0,
            StrictIds = seed % 5 == 0,
            Dedupe = (Dedupe)((seed >> 8) & 7),
        });
}
