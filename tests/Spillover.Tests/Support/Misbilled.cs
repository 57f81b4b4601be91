using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Spillover.Tests.Support;

/// <summary>Wide auctions with the wrong outcomes that version 0.3.0 gave. Each has its name as its meta.</summary>
internal static class Misbilled
{
    public static string File { get; } = Path.Combine(Root, "tests", "Spillover.Tests", "Exact", "misbilled.jsonl.gz");

    public static JsonObject Record(string name)
    {
        using var text = new StreamReader(new GZipStream(System.IO.File.OpenRead(File), CompressionMode.Decompress));
        var lines = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return lines.Select(line => JsonNode.Parse(line).AsObject()).Single(record => (string)record["meta"] == name);
    }

    public static Auction Auction(string name)
    {
        var record = Record(name);
        record.Remove("outcome");
        return AuctionJson.Parse(record.ToJsonString());
    }
}
