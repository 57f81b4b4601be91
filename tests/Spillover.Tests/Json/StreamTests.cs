using System.Text;

namespace Spillover.Tests.Json;

public class StreamTests
{
    private const string Good = """{"id":"good","slots":1,"ads":[]}""";

    [Theory]
    [InlineData("\r", 1)]
    [InlineData("\r\n", 1)]
    [InlineData("\r\n", 4096)]
    [InlineData("\n", 7)]
    public void Every_line_end_ends_a_comment_and_counts_once(string end, int bytesAtOnce)
    {
        var reader = new AuctionJsonReader(
            new Trickle(string.Join(end, Good, "// note", Good, "", "{broken", Good, ""), bytesAtOnce)
        );
        var found = new List<string>();
        while (reader.Next())
            found.Add($"{reader.Line}{(Record.Exception(() => reader.Read()) is null ? "" : "!")}");
        Assert.Equal(["1", "3", "5!", "6"], found);
    }

    // Each of these lines lets the next stand inside it, so only the stream's end proves it broken. Read again each
    // time, they take hours.
    [Theory]
    [InlineData("{\"id\":\"x\",\"ads\":[")]
    [InlineData("{\"id\":\"x\",\"ads\":[{\"id\":1},")]
    [InlineData("{\"id\":\"x\", /* ")]
    public void Lines_that_are_all_cut_short_are_each_read_a_few_times_only(string line)
    {
        var reader = new AuctionJsonReader(
            new Trickle(string.Concat(Enumerable.Repeat($"{line}\n", 300_000)) + Good, 1 << 16)
        );
        for (var number = 1; number <= 300_001; number++)
            Assert.Equal((true, number), (reader.Next(), reader.Line));
        Assert.Equal("good", reader.Read().Id);
    }

    [Theory]
    [InlineData("'ads':[],'model':{'type':'ad-ad','pairs':[", "{},")]
    [InlineData("'ads':[", "{'id':1,'bid':1,'a':1,'b':1},")]
    [InlineData("'ads':[", "3,")]
    public void Reading_stops_after_ten_thousand_faults(string start, string item)
    {
        var refusal = Assert.Throws<InvalidAuctionException>(() =>
            Parse($"{{'id':'many','slots':1,{start}{string.Concat(Enumerable.Repeat(item, 20_000))} no JSON here")
        );
        Assert.Equal(("many", 1001), (refusal.AuctionId, refusal.Errors.Length));
        Assert.Contains("stopped after 10,000", refusal.Errors[^1].Message);
    }

    private sealed class Trickle(string text, int bytesAtOnce) : MemoryStream(Encoding.UTF8.GetBytes(text))
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(buffer.Length, bytesAtOnce)]);
    }
}
