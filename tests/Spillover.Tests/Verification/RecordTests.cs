using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Spillover.Runtime;

namespace Spillover.Tests.Verification;

public class RecordTests
{
    private static readonly string Listings = Example("listings.csv");
    private static readonly string Model = Example("listings.model.json");

    [Fact]
    public void The_hash_is_SHA_256_at_every_length()
    {
        var bytes = new byte[300];
        new Random(1).NextBytes(bytes);
        for (var length = 0; length <= bytes.Length; length++)
            Assert.Equal(
                Convert.ToHexStringLower(SHA256.HashData(bytes[..length])),
                Sha256.Of(bytes.AsSpan(0, length))
            );
    }

    [Fact]
    public void An_outcome_names_its_model_file_by_the_bytes_that_are_stored()
    {
        using var folder = new Folder();
        File.WriteAllBytes(folder["zipped.json.gz"], Gzip(File.ReadAllBytes(Model)));
        File.WriteAllText(folder["wide.json"], File.ReadAllText(Model), Encoding.Unicode);

        foreach (var file in (string[])[Model, folder["zipped.json.gz"], folder["wide.json"]])
            Assert.Equal(HashOf(file), (string)Command("run", Listings, "--model", file).Lines[0]["model"]);
        Assert.Null(Command("run", Example("search.json")).Lines[0]["model"]);
    }

    [Fact]
    public void A_record_needs_nothing_else_to_give_its_outcome_again()
    {
        string[] call = ["run", Listings, "--model", Model, "--max-per-advertiser", "1", "--pricing", "gsp"];
        var outcomes = Command(call);
        var records = Command([.. call, "--record"]);

        Assert.Equal(Texts(outcomes.Lines), Texts(records.Lines.Select(record => record["outcome"])));
        Assert.Equal(outcomes.Output, Piped(records.Output, "run", "-").Output);
        Assert.Equal(records.Output, Piped(records.Output, "run", "-", "--record").Output);
        Assert.All(Piped(records.Output, "verify", "-").Lines, report =>
            Assert.Equal("confirmed", (string)report["verdict"])
        );
    }

    [Fact]
    public void With_the_wrong_model_file_or_none_the_cause_is_named()
    {
        using var folder = new Folder();
        var right = folder.Write("right.json", """{"version":1,"ads":[{"id":"a","quality":0.5}]}""");
        var other = folder.Write("other.json", """{"version":1,"ads":[{"id":"a","quality":0.4}]}""");
        var logged = JsonNode.Parse("""{"slots":1,"ads":[{"id":"a","bid":1}]}""");
        logged["outcome"] = Piped(logged.ToJsonString(), "run", "-", "--model", right).Lines[0];
        var log = folder.Write("log.json", logged.ToJsonString());
        var named = $"names the model file '{HashOf(right)}', but";

        Assert.Equal("confirmed", (string)Command("verify", log, "--model", right).Lines[0]["verdict"]);
        Assert.Equal("", Command("run", log, "--model", right).Error);
        Assert.Contains(
            $"{named} the auction has the values of '{HashOf(other)}'",
            Command("verify", log, "--model", other).Error
        );
        Assert.Contains($"{named} the auction has the values of none", Command("verify", log).Error);
        Assert.Contains($"{named} this run has '{HashOf(other)}'", Command("run", log, "--model", other).Error);
    }

    [Fact]
    public void The_command_ends_with_counts_and_exits_with_1_for_a_wrong_bill()
    {
        var auctions = Command("generate", "retail", "--count", "3", "--ads", "30", "--slots", "4").Output;
        var records = Piped(auctions, "run", "-", "--record").Lines;
        var right = Piped(string.Join('\n', Texts(records)), "verify", "-");
        var top = records[1]["outcome"]["slots"][0];
        var price = (decimal)top["price"];
        top["price"] = price + 0.002m;
        var wrong = Piped(string.Join('\n', Texts(records)), "verify", "-");

        Assert.Equal(
            (0, "spillover: 3 records checked: 3 confirmed, 0 wrong, 0 unconfirmed"),
            (right.Exit, right.Error.Trim())
        );
        Assert.Equal(
            (1, "spillover: 3 records checked: 2 confirmed, 1 wrong, 0 unconfirmed"),
            (wrong.Exit, wrong.Error.Trim())
        );
        Assert.Equal((2, price), ((int)wrong.Lines[1]["line"], (decimal)wrong.Lines[1]["faults"][1]["rightPrice"]));
    }

    [Fact]
    public void A_sample_is_the_same_for_one_seed_and_hides_no_missing_file()
    {
        var record = AuctionJson.Serialize(RecordOf(Parse("{'slots':1,'ads':[{'id':'a','bid':1}]}")));
        var log = string.Join('\n', Enumerable.Repeat(record, 1000));
        var sample = Piped(log, "verify", "-", "--sample", "0.1");

        Assert.InRange(sample.Lines.Length, 70, 130);
        Assert.Equal(sample.Output, Piped(log, "verify", "-", "--sample", "0.1", "--threads", "1").Output);
        Assert.NotEqual(sample.Output, Piped(log, "verify", "-", "--sample", "0.1", "--sample-seed", "1").Output);
        Assert.Equal(2, Command("verify", "no-such-file.jsonl", "--sample", "0.000001").Exit);
    }

    [Fact]
    public void Records_are_json_only() =>
        Assert.Equal(2, Command("run", Example("search.json"), "--record", "--format", "csv").Exit);

    [Fact]
    public async Task The_service_writes_records_on_both_routes()
    {
        using var server = new ServerProcess(key: null, "--model", Model, "--time-limit-ms", "10000");
        var auction = """{"ads":[{"id":"unlisted","bid":1,"quality":0.1,"group":"g"}]}""";
        var outcome = await server.Json("/v1/auctions", auction);

        foreach (var route in (string[])["/v1/auctions", "/v1/auctions/batch"])
        {
            var record = await server.Json($"{route}?record=true", auction);
            Assert.Equal(outcome.ToJsonString(), record["outcome"].ToJsonString());
            AssertConfirmed(AuctionJson.Parse(record.ToJsonString()));
            Assert.Equal(HttpStatusCode.BadRequest, (await server.Post($"{route}?record=yes", auction)).StatusCode);
        }

        Assert.Equal(HashOf(Model), (string)outcome["model"]);
    }

    private static string HashOf(string file) =>
        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))[..12];

    private static IEnumerable<string> Texts(IEnumerable<JsonNode> lines) => lines.Select(line => line.ToJsonString());
}
