using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using CsCheck;
using Spillover.Analysis;

namespace Spillover.Tests.Json;

public partial class SerializerTests
{
    private static readonly JsonSerializerOptions Snake = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseUpper,
        WriteIndented = true,
    };

    [Fact]
    public void Auctions_and_outcomes_go_both_ways_in_our_format_under_any_options() =>
        Auctions
            .Small.OfEveryModel()
            .Holds(300, auction =>
            {
                foreach (
                    var options in (JsonSerializerOptions[])
                        [JsonSerializerOptions.Default, JsonSerializerOptions.Web, Snake, Generated.Default.Options]
                )
                {
                    var (text, outcome) = (AuctionJson.Serialize(auction), AuctionJson.Serialize(Run(auction)));
                    AssertSame(text, JsonSerializer.Serialize(auction, options));
                    AssertSame(
                        outcome,
                        JsonSerializer.Serialize(Run(JsonSerializer.Deserialize<Auction>(text, options)), options)
                    );
                    Assert.Equal(outcome, AuctionJson.Serialize(JsonSerializer.Deserialize<Outcome>(outcome, options)));
                }
            });

    [Fact]
    public void Parts_inside_a_users_own_type_do_too()
    {
        const string Text = """
            {"ads":[{"id":"a","bid":1.50,"continuation":[0.5]}],"result":{"id":"o"},"model":{"type":"slot-ad"},
             "rules":{"maxAds":1},
             "allocator":"rank","pricing":"first-price","type":"ad-ad","slot":{"slot":1,"ad":"a","clickRate":0.5,
             "price":1.25},
             "file":{"version":1,"slots":[1],"fallbacks":[],"ads":[]},"warning":{"kind":"noEffect","path":"p",
             "message":"m"}}
            """;
        var own = JsonSerializer.Deserialize<Own>(Text, JsonSerializerOptions.Web);
        Assert.Equal((1.5m, Allocator.Rank, PricingRule.FirstPrice), (own.Ads[0].Bid, own.Allocator, own.Pricing));
        AssertSame(Text, JsonSerializer.Serialize(own, JsonSerializerOptions.Web));
        AssertSame("{}", JsonSerializer.Serialize(new Auction()));
    }

    [Fact]
    public void Keywords_are_those_of_the_files_and_the_numbers_that_were_stored_for_them_still_read()
    {
        foreach (var type in Enum.GetValues<ClickModelType>())
            Assert.Contains(
                JsonSerializer.Serialize(type),
                AuctionJson.Serialize(new Auction { Model = new() { Type = type } })
            );
        foreach (var meaning in Enum.GetValues<EmptySlot>())
            Assert.Contains(
                JsonSerializer.Serialize(meaning),
                AuctionJson.Serialize(new Auction { Model = new() { EmptySlot = meaning } })
            );
        foreach (var pricing in Enum.GetValues<PricingRule>())
            Assert.Contains(
                JsonSerializer.Serialize(pricing),
                AuctionJson.Serialize(new Auction { Pricing = pricing })
            );
        Assert.Equal(PricingRule.Gsp, JsonSerializer.Deserialize<PricingRule>("1"));
    }

    [Fact]
    public void Reports_are_written_as_the_commands_write_them()
    {
        var auction = AuctionJson.Parse(File.ReadAllBytes(Example("video.json")));
        var comparison = new Comparison();
        comparison.Add(auction, Cancellation);
        AssertSame(
            Command("explain", Example("video.json")).Output,
            JsonSerializer.Serialize(Explainer.Explain(auction, null, Cancellation))
        );
        AssertSame(
            Command("audit", Example("video.json")).Output,
            JsonSerializer.Serialize(Auditor.Audit(auction, null, Cancellation))
        );
        var compared = Command("compare", Example("video.json"), "--bidders", "fixed");
        AssertSame(compared.Output, JsonSerializer.Serialize(comparison));
        AssertSame(compared.Lines[0]["mechanisms"].ToJsonString(), JsonSerializer.Serialize(comparison.Results()));
    }

    [Fact]
    public void Faults_come_all_at_once_inside_a_JsonException()
    {
        static string[] Paths<T>(string text) =>
            [
                .. (
                    (InvalidAuctionException)
                        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<T>(text)).InnerException
                ).Errors.Select(error => error.Path),
            ];
        Assert.Equal(
            ["reserv", "ads[0].bid"],
            Paths<Auction>("""{"slots":1,"reserv":1,"ads":[{"id":"a","bid":-1}]}""")
        );
        Assert.Equal(["qualty", "bid"], Paths<Ad>("""{"id":"a","qualty":1}"""));
        Assert.Equal([""], Paths<Allocator>("\"exakt\""));
        Assert.Equal(["slots"], Paths<Outcome>(Piped("""{"ads":[]}""", "run", "-").Output));
        Assert.All(["{}", "[]", """{"welfare":"much"}"""], text =>
            Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Outcome>(text))
        );
    }

    [Fact]
    public void Stored_outcomes_read_whole()
    {
        var lines = Directory
            .GetFiles(
                Path.Combine(Root, "tests", "Spillover.Tests", "Stored"),
                "*.outcomes.jsonl",
                SearchOption.AllDirectories
            )
            .SelectMany(File.ReadLines)
            .ToList();
        Assert.NotEmpty(lines);
        Assert.All(lines, line => AssertSame(line, AuctionJson.Serialize(JsonSerializer.Deserialize<Outcome>(line))));
    }

    private static void AssertSame(string expected, string actual) =>
        Assert.Equal(JsonNode.Parse(expected).ToJsonString(), JsonNode.Parse(actual).ToJsonString());

    private sealed record Own(
        Ad[] Ads,
        OrganicResult Result,
        ClickModel Model,
        Rules Rules,
        Allocator Allocator,
        PricingRule? Pricing,
        ClickModelType Type,
        Placement Slot,
        ModelFile File,
        AuctionWarning Warning
    );

    [JsonSerializable(typeof(Auction))]
    [JsonSerializable(typeof(Outcome))]
    [JsonSerializable(typeof(Own))]
    private sealed partial class Generated : JsonSerializerContext;
}
