using System.Diagnostics;
using System.Text;
using Spillover.Synthetic;

namespace Spillover.Tests.Cli;

public class RunTests
{
    private static string Line(string id) => $$"""{"id":"{{id}}","slots":1,"ads":[{"id":"é}","bid":1}]}""";

    [Fact]
    public void The_first_example_gives_its_known_outcome()
    {
        const string Cars = """
            {"id":"cars","slots":[1,0.8,0.6],"reserve":0.1,
             "model":{"type":"ad-ad","window":2,"default":0.9,
                      "groups":[{"above":"luxury","below":"luxury","factor":0.4}]},
             "ads":[{"id":"roadster","bid":4,"quality":0.1,"group":"luxury"},
                    {"id":"limousine","bid":3.5,"quality":0.1,"group":"luxury"},
                    {"id":"hatchback","bid":2,"quality":0.1,"group":"budget"},
                    {"id":"insurance","bid":1.5,"quality":0.08,"group":"service"}]}
            """;
        var outcome = $$"""
            {"id":"cars","slots":[{"slot":1,"ad":"roadster","clickRate":0.1,"price":2.3822},
            {"slot":2,"ad":"hatchback","clickRate":0.072,"price":1.2},
            {"slot":3,"ad":"limousine","clickRate":0.0486,"price":1.2}],
            "welfare":0.7141,"revenue":0.38294,"allocator":"exact","pricing":"vcg","optimal":true,
            "upperBound":0.7141,"guarantee":1,"truthful":true,"timedOut":false,"engine":"{{Auctioneer.Version}}"}
            """.ReplaceLineEndings("");

        Assert.Equal(new Call(0, outcome + "\n", ""), Piped(Cars, "run", "-"));
    }

    [Fact]
    public void The_first_page_of_the_manual_shows_the_real_outcome()
    {
        var page = File.ReadAllText(Path.Combine(Root, "docs", "first-auction.md"));
        string[] blocks = [.. page.Split("```json\n").Skip(1).Select(rest => rest.Split("```")[0])];
        Assert.Equal(File.ReadAllText(Example("first.json")), blocks[0]);
        var outcome = Piped(blocks[0], "run", "-").Lines.Single().AsObject();
        outcome.Remove("engine");
        Assert.Equal(System.Text.Json.Nodes.JsonNode.Parse(blocks[1]).ToJsonString(), outcome.ToJsonString());
    }

    [Theory]
    [InlineData("", "Commands:")]
    [InlineData("run", "Rules:\n  --max-per-advertiser <n>")]
    [InlineData("run", "The mechanism:\n  --pricing <name>")]
    [InlineData("run", "The paper's allocators:\n  --allocator <name>        One of: dag, ")]
    [InlineData("explain", "--thresholds")]
    [InlineData("audit", "Examples:")]
    [InlineData("export", "--relax")]
    [InlineData("generate", "longest-path")]
    [InlineData("generate clicks", "Usage: spillover generate clicks [options]")]
    [InlineData("fit", "Required.")]
    [InlineData("predict", "<log>...")]
    [InlineData("compare", "Reading tables:")]
    [InlineData("serve", "--urls <url>")]
    public void Help_fits_80_columns(string command, string part)
    {
        var call = Command([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]);
        Assert.Equal(0, call.Exit);
        Assert.Contains(part, call.Output.ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.All(call.Output.Split('\n'), line => Assert.InRange(line.TrimEnd().Length, 0, 80));
    }

    [Theory]
    [InlineData("a b c")]
    [InlineData("a c d", "--max-per-advertiser", "1")]
    [InlineData("a d e", "--max-per-group", "1")]
    [InlineData("a d b", "--min-group-distance", "2")]
    [InlineData("a b e", "--max-duration", "45")]
    public void Each_rule_has_a_flag(string shown, params string[] flags)
    {
        var call = Piped(
            """
            {"slots":[1,0.9,0.8],"ads":[
              {"id":"a","bid":9,"advertiser":"p","group":"g","duration":20},
              {"id":"b","bid":8,"advertiser":"p","group":"g","duration":20},
              {"id":"c","bid":7,"group":"g","duration":30},{"id":"d","bid":6,"duration":30},
              {"id":"e","bid":1,"duration":5}]}
            """,
            ["run", "-", .. flags]
        );
        Assert.Equal(
            shown,
            string.Join(' ', call.Lines.Single()["slots"].AsArray().Select(slot => (string)slot["ad"]))
        );
    }

    [Theory]
    [InlineData("A\nB\nC")]
    [InlineData("\r\nA\r\n\r\nB\r\nC\r\n\r\n")]
    [InlineData("A\rB\rC")]
    [InlineData("[A,B,C]")]
    [InlineData("// auctions\n[\n  A, /* ] */\n  B,\n  C,\n]\n")]
    [InlineData("A\n[B]\nC")]
    [InlineData("ABC")]
    [InlineData(
        "A\n{\n\"id\":\"b\",\"slots\":1,\"ads\":[\n{\"id\":\"é}\",\"bid\":1},\n{\"id\":\"f\",\"bid\":0}\n]\n}\nC"
    )]
    public void Every_layout_gives_the_same_outcomes(string layout) =>
        Assert.Equal(Piped(Fill("A\nB\nC\n"), "run", "-"), Piped(Fill(layout), "run", "-"));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Every_encoding_does_too_zipped_or_not(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Fill("A\nB"))];
        var expected = Piped(Fill("A\nB"), "run", "-").Output;
        Assert.Equal(expected, Piped(bytes, "run", "-").Output);
        Assert.Equal(expected, Piped(Gzip(bytes), "run", "-").Output);
    }

    [Theory]
    [InlineData("A\n{\"id\":\"x\",\"slots\":1,\"ads\":[{\"id\":1,\"bid\":1},\nB\nC", "a !2 b c")]
    [InlineData("{\"id\":\"x\",\"slots\":\nA\nB", "!1 a b")]
    [InlineData("{\"id\":\"x\nA", "!1 a")]
    [InlineData("A\nnot json\n{broken\n\n[1,2]\nnull\nB", "a !2 !3 !5 !6 b")]
    [InlineData("[\n  A,\n  {\n    \"ads\": [\n  },\n  B\n]", "a !3 b")]
    [InlineData("[A, 7, B]", "a !1 b")]
    [InlineData("[A,\nB", "a b !2")]
    public void A_broken_auction_is_refused_in_its_place_and_takes_no_other_with_it(string layout, string expected)
    {
        var call = Piped(Fill(layout), "run", "-");
        Assert.Equal(
            (1, expected),
            (
                call.Exit,
                string.Join(
                    ' ',
                    call.Lines.Select(line => line["errors"] is null ? (string)line["id"] : $"!{line["line"]}")
                )
            )
        );
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_not_taken_for_whole()
    {
        var call = Piped(Gzip(Encoding.UTF8.GetBytes(Fill("A\nB\n")))[..^6], "run", "-");
        Assert.Equal(2, call.Exit);
        Assert.Contains("cut short", call.Error);
    }

    [Fact]
    public void Threads_and_vector_instructions_change_no_byte()
    {
        using var folder = new Folder();
        var auctions = Workloads.Names.SelectMany(name =>
            Enumerable.Range(0, 5).Select(i => Workloads.Make(name, 2, i, ads: 80, slots: 9))
        );
        var file = folder.Write("all.jsonl", string.Join('\n', auctions.Select(AuctionJson.Serialize)));
        var expected = Command("run", file, "--threads", "1");
        Assert.Equal(5 * Workloads.Names.Length, expected.Lines.Count(line => (bool)line["optimal"]));
        Assert.Equal(expected, Command("run", file, "--threads", "7"));
        foreach (var setting in (string[])["DOTNET_EnableHWIntrinsic", "DOTNET_EnableAVX512"])
        {
            var start = new ProcessStartInfo(
                "dotnet",
                [Path.Combine(AppContext.BaseDirectory, "Spillover.Cli.dll"), "run", file]
            )
            {
                RedirectStandardOutput = true,
            };
            start.Environment[setting] = "0";
            using var process = Process.Start(start);
            Assert.Equal(expected.Output, process.StandardOutput.ReadToEnd());
        }
    }

    [Fact]
    public void Options_override_the_file()
    {
        var outcome = Command("run", Example("search.json"), "--allocator", "RANK", "--reserve", "3").Lines[0];
        Assert.Equal(("rank", "gsp"), ((string)outcome["allocator"], (string)outcome["pricing"]));
        Assert.All(outcome["slots"].AsArray().Where(slot => slot["ad"] is not null), slot =>
            Assert.True((decimal)slot["price"] >= 3)
        );
    }

    [Theory]
    [InlineData("run nowhere.json", "can't read nowhere.json: there is no such file")]
    [InlineData("run .", "it is a folder")]
    [InlineData("run - --allocator exakt", "did you mean 'exact'?")]
    [InlineData("run - --thread 2", "did you mean '--threads'?")]
    [InlineData("run - --threads 0", "expected a whole number from 1")]
    [InlineData("run", "spillover run --help")]
    [InlineData("frobnicate", "spillover --help")]
    public void A_wrong_call_exits_with_2_and_says_why(string line, string message)
    {
        var call = Command(line.Split(' '));
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(message, call.Error);
    }

    [Fact]
    public void A_table_shows_text_as_text()
    {
        var call = Piped(
            """{"id":"[red]x\u001b[2J","slots":2,"ads":[{"id":"[bold]\u202ea\nb","bid":1}]}""",
            "run",
            "-",
            "--format",
            "table"
        );
        Assert.Contains(@"[red]x\u001b[2J", call.Output);
        Assert.Contains(@"[bold]\u202ea\u000ab", call.Output);
        Assert.Contains("(empty)", call.Output);
    }

    private static string Fill(string layout) =>
        string.Concat(
            layout.Select(letter =>
                letter is 'A' or 'B' or 'C' ? Line($"{char.ToLowerInvariant(letter)}") : $"{letter}"
            )
        );
}
