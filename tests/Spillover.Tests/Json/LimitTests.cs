namespace Spillover.Tests.Json;

public class LimitTests
{
    [Fact]
    public void Ads()
    {
        Assert.True(Run($"{{'slots':1,'ads':[{AdList(100_000)}]}}").Optimal);
        Assert.Equal(["ads: is past the limit of 100,000 ads"], Faults($"{{'slots':1,'ads':[{AdList(100_001)}]}}"));
        Assert.Contains(
            "100,000 ads",
            Refusal(new Auction { Slots = [1], Ads = [.. Enumerable.Repeat(new Ad("a", 1), 100_001)] })
        );
    }

    [Fact]
    public void Ads_with_a_matrix()
    {
        Assert.Contains(
            "2,000 ads with a matrix",
            Assert.Single(Faults($"{{'slots':1,'ads':[{AdList(2001)}],'model':{{'type':'ad-ad','matrix':[]}}}}"))
        );
        Assert.Contains(
            "2,000 ads with a matrix",
            Assert.Single(Faults($"{{'model':{{'type':'ad-ad','matrix':[[{string.Join(',', new int[2001])}]]}}}}"))
        );
    }

    [Fact]
    public void Slots()
    {
        Assert.Equal(100, Run("{'slots':100,'ads':[]}").Slots.Length);
        Assert.Equal(["slots: is past the limit of 100 slots"], Faults("{'slots':2000000000000,'ads':[]}"));
        Assert.Equal(
            ["slots: is past the limit of 100 slots"],
            Faults($"{{'slots':[{string.Join(',', new int[101])}],'ads':[]}}")
        );
    }

    [Fact]
    public void Groups()
    {
        Assert.True(Run($"{{'slots':1,'ads':[{AdList(2000, grouped: true)}]}}").Optimal);
        Assert.Equal(
            ["ads: is past the limit of 2,000 groups"],
            Faults($"{{'slots':1,'ads':[{AdList(2001, grouped: true)}]}}")
        );
    }

    [Fact]
    public void Nesting()
    {
        static string Nested(int levels) =>
            $"{{'slots':1,'ads':[],'meta':{new string('[', levels - 1)}{new string(']', levels - 1)}}}";
        Assert.NotNull(Run(Nested(32)).Meta);
        Assert.Equal(["meta: is past the limit of 32 levels of nesting"], Faults(Nested(33)));
    }

    [Theory]
    [InlineData("1000000000.01")]
    [InlineData("1e40")]
    public void Bids(string bid)
    {
        Assert.Equal(1e9, Run("{'slots':1,'ads':[{'id':'a','bid':1e9}]}").Welfare);
        Assert.StartsWith(
            "ads[0].bid: is past the limit of 10^9",
            Assert.Single(Faults($"{{'slots':1,'ads':[{{'id':'a','bid':{bid}}}]}}"))
        );
    }

    [Fact]
    public void Bytes_and_the_next_auction_still_runs()
    {
        var huge = $"{{\"slots\":1,\"ads\":[],\"meta\":\"{new string('x', 64 << 20)}\"}}";
        Assert.Equal(["the auction is past the limit of 64 MiB"], Faults(huge));
        var call = Piped(huge + "\n{\"id\":\"next\",\"slots\":1,\"ads\":[]}", "run", "-");
        Assert.Contains("64 MiB", call.Lines[0].ToString());
        Assert.Equal((2, "next"), (call.Lines.Length, (string)call.Lines[1]["id"]));
    }

    private static string AdList(int count, bool grouped = false) =>
        string.Join(
            ',',
            Enumerable.Range(0, count).Select(i => $"{{'id':{i},'bid':{i}{(grouped ? $",'group':{i}" : "")}}}")
        );
}
