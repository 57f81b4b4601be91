using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Spillover.Tests.OpenRtb.Pods;

namespace Spillover.Tests.OpenRtb;

/// <summary>The command and the route.</summary>
public sealed partial class PodCommandTests : IDisposable
{
    private static readonly string Mixed = Envelope(
        "{'id':'1','video':{'maxseq':2},'pmp':{'deals':[{'id':'d'}]}}",
        [
            Response(
                "'id':'a','price':9,'dur':5,'cat':['x'];'id':'b','price':8,'dur':5,'cat':['x'];'id':'deal','price':1,"
                    + "'dur':5,'dealid':'d'"
            ),
            Response("'id':'euro','price':10,'dur':5", ",'cur':'EUR'"),
            Response("'id':'stray','price':7,'dur':5").Replace("'r'", "'other'", StringComparison.Ordinal),
        ],
        ",'at':1"
    );

    private readonly Folder _folder = new();

    private string Rates => _folder.Write("rates.json", """{"conversions":{"USD":{"EUR":0.5}}}""");

    [Theory]
    [InlineData("a b")]
    [InlineData("a deal", "--prefer-deals")]
    [InlineData("a stray", "--dedupe", "adomain,CAT")]
    [InlineData("a deal", "--dedupe", "2", "--strict-ids")]
    [InlineData("euro a", "--rates", "RATES")]
    public void Each_option_has_its_effect(string winners, params string[] flags) =>
        Assert.Equal(
            winners,
            string.Join(
                ' ',
                Piped(Mixed, ["pod", "-", .. flags.Select(flag => flag == "RATES" ? Rates : flag)])
                    .Lines.Single()["pods"][0]["ads"]
                    .AsArray()
                    .Select(ad => (string)ad["bid"])
            )
        );

    [Fact]
    public void A_stream_keeps_its_order_and_a_refusal_takes_only_its_own_place()
    {
        var stream = $"{Mixed}\n{{broken\n{Envelope("", [])}\n{File.ReadAllText(Example("pods/openrtb.json"))}";
        var call = Piped(Gzip(Encoding.Unicode.GetBytes(stream)), "pod", "-", "nowhere.json", "--threads", "3");
        Assert.Equal(
            ["r", "!2", "!3", "evening-news"],
            call.Lines.Select(line => line["errors"] is null ? (string)line["id"] : $"!{line["line"]}")
        );
        Assert.Equal(2, call.Exit);
        Assert.All(
            ["can't read nowhere.json", "2 of 4 auctions refused", "responses[2].id: is not the request's"],
            part => Assert.Contains(part, call.Error)
        );
        Assert.Equal(1, Piped(stream, "pod", "-").Exit);
    }

    [Theory]
    [InlineData("--dedupe", "domain", "adomain, cat and crid")]
    [InlineData("--rates", "{\"USD\":{\"EUR\":1}}", "conversions: is required")]
    [InlineData(
        "--rates",
        "{\"conversions\":{\"USD\":{\"EUR\":\"much\"}}}",
        "conversions.USD.EUR: must be a finite number"
    )]
    [InlineData("--rates", "", "must hold one JSON object")]
    public void A_wrong_option_exits_with_2_and_says_why(string flag, string value, string message)
    {
        var call = Piped(Mixed, "pod", "-", flag, flag == "--rates" ? _folder.Write("bad.json", value) : value);
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(message, call.Error);
    }

    [Fact]
    public void A_table_shows_a_bidders_text_as_text()
    {
        var call = Piped(
            Envelope("{'id':'1'}", Each(@"'id':'[red]\u001b[2J','price':1", @"'impid':'\u001b[31m','price':1")),
            "pod",
            "-",
            "--format",
            "table"
        );
        Assert.Contains(@"[red]\u001b[2J", call.Output);
        Assert.DoesNotContain('\e', call.Output + call.Error);
    }

    [Fact]
    public void The_manuals_example_prints_what_it_says()
    {
        var page = File.ReadAllText(Path.Combine(Root, "docs", "openrtb.md"));
        var blocks = Blocks()
            .Matches(page)
            .ToDictionary(block => block.Groups[1].Value, block => block.Groups[2].Value);
        Assert.Equal(
            blocks["text"].Trim(),
            Command("pod", Example("pods/openrtb.json"), "--format", "table").Output.Trim()
        );
        var result = Command("pod", Example("pods/openrtb.json")).Lines[0];
        var shown = JsonNode.Parse(blocks["json"]);
        Assert.True(JsonNode.DeepEquals(shown["losses"][0], result["losses"][0]));
        Assert.True(JsonNode.DeepEquals(shown["pods"][0]["ads"][0], result["pods"][0]["ads"][0]));
    }

    [Fact]
    public async Task The_route_gives_what_the_command_does_under_the_services_key_limits_and_metrics()
    {
        const string Route = "/v1/openrtb/pods";
        using var server = new ServerProcess("secret", "--rates", Rates, "--time-limit-ms", "20000");
        Assert.Equal(HttpStatusCode.Unauthorized, (await server.Post(Route, Mixed)).StatusCode);
        server.Client.DefaultRequestHeaders.Authorization = new("Bearer", "secret");
        Assert.Equal(Piped(Mixed, "pod", "-", "--rates", Rates).Output, await server.Text(Route, Mixed));
        Assert.Equal(
            Piped(Mixed, "pod", "-", "--rates", Rates, "--prefer-deals", "--dedupe", "cat,crid", "--strict-ids").Output,
            await server.Text($"{Route}?preferDeals=true&dedupe=cat&dedupe=crid&strictIds=true", Mixed)
        );
        Assert.Equal(
            (2, 1),
            (
                await server.Metric("spillover_auction_duration_seconds_count"),
                await server.Metric("spillover_auctions_warned_total")
            )
        );

        var refused = await server.Json(Route, Envelope("", []));
        Assert.Equal(
            (400, "request.imp", 1),
            (
                (int)refused["status"],
                (string)refused["errors"][0]["path"],
                await server.Metric("spillover_auctions_refused_total")
            )
        );
        Assert.Contains("did you mean 'preferDeals'", await server.Text($"{Route}?prefer-deals=true", Mixed));
        Assert.Equal(
            ["strictIds", "dedupe"],
            (await server.Json($"{Route}?dedupe=x&strictIds=2", Mixed))["errors"]
                .AsArray()
                .Select(error => (string)error["path"])
        );
        var swollen = new ByteArrayContent(Gzip(Encoding.UTF8.GetBytes(Mixed.PadRight((16 << 20) + 1))))
        {
            Headers = { ContentEncoding = { "gzip" } },
        };
        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            (await server.Client.PostAsync(Route, swollen, Cancellation)).StatusCode
        );
    }

    public void Dispose() => _folder.Dispose();

    [GeneratedRegex("```(\\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Blocks();
}
