using Spillover.Synthetic;
using static Spillover.Tests.Learning.MadeUp;

namespace Spillover.Tests.Learning;

/// <summary>Fits on top of a team's own predictions.</summary>
public sealed class PredictionTests : IDisposable
{
    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Where_no_ad_repeats_the_rates_of_new_pages_are_within_4_percent()
    {
        Property.IsLongRun();
        var market = new MadeUpPages(1)
        {
            IsRanked = true,
            Rival = 0.6,
            BelowOddAds = 0.9,
        };
        var log = Log(market.Rows(60_000), row => row.Quality / 1.3);
        var result = Fit(log);
        Assert.Equal(300_000, log.Rows);
        Assert.InRange(log.Ads.Length, 200_000, 202_000);
        Assert.Throws<Spillover.Learning.InvalidLogException>(() =>
            log.Predict(
                new ModelFile([1, 1, 1, 1, 1], null, [new() { Id = "a1", Quality = 0.1 }, new() { Quality = 0.1 }])
            )
        );
        Assert.DoesNotContain(result.Model.Ads, entry => entry.Id is not null);
        Assert.InRange(result.Model.Find("new", group: "g1").QualityScale.Value, 1.25, 1.35);
        Assert.False(result.Warns("include position"));

        var later = (market with { Seed = 2 }).Rows(1000).ToList();
        var rates = Log(later, row => row.Quality / 1.3)
            .Predict(ModelFile.Parse(System.Text.Encoding.UTF8.GetBytes(result.Model.Serialize())));
        Assert.InRange(later.Zip(rates, (row, rate) => Math.Abs(rate / row.Rate - 1)).Average(), 0, 0.04);
    }

    [Fact]
    public void A_column_that_includes_position_gets_a_warning() =>
        Assert.True(
            Fit(Log(new MadeUpPages(1).Rows(3000), row => row.Quality * MadeUpPages.Prominence(row.Slot)))
                .Warns("include position")
        );

    [Fact]
    public void A_scale_applies_once_and_stops_at_1()
    {
        var model = new ModelFile(
            [1],
            null,
            [new() { Quality = 0.05, QualityScale = 2 }, new() { Group = "g", QualityScale = 0.5 }]
        );
        var auction = model.Apply(new Auction
        {
            Ads =
            [
                new("a", 1) { Quality = 0.1 },
                new("b", 1) { Quality = 0.1, Group = "g" },
                new("c", 1) { Quality = 0.7 },
                new("d", 1),
            ],
        });
        Assert.Equal([0.2, 0.05, 1, 0.05], auction.Ads.Select(ad => ad.Quality.Value));
        Assert.Contains("'d'", Assert.Single(auction.Warnings).Message);
        Assert.Equal(
            [0.2, 0.05, 1, 0.05],
            model.Apply(AuctionJson.Parse(AuctionJson.Serialize(auction))).Ads.Select(ad => ad.Quality.Value)
        );
        Assert.Throws<InvalidAuctionException>(() =>
            Run(model.Apply(new Auction { Ads = [new("a", 1) { Quality = 7 }] }))
        );
        Assert.Throws<InvalidAuctionException>(() => new ModelFile([1], null, [new() { QualityScale = -1 }]));
    }

    [Theory]
    [InlineData("pctr", "0.125")]
    [InlineData("Predicted CTR", "12.5%")]
    [InlineData("pCTR (%)", "12.5")]
    [InlineData("quality", "\"0,125\"")]
    [InlineData("p_click", "1.25e-1")]
    public void The_column_reads_as_people_write_it(string header, string cell)
    {
        File.WriteAllText(
            _folder["m.json"],
            """{"version":2,"slots":[1],"fallbacks":[{"qualityScale":2,"quality":0.9}]}"""
        );
        Assert.EndsWith(
            ",0.25",
            Piped($"page,slot,ad,{header}\n1,1,a,{cell}", "predict", "-", "--model", _folder["m.json"]).Output.TrimEnd()
        );
    }

    [Theory]
    [InlineData("7", "from 0 to 1, not 7")]
    [InlineData("high", "not 'high'")]
    [InlineData("", "quality is empty")]
    public void A_bad_quality_is_refused_unless_the_column_is_left_out(string cell, string cause)
    {
        var log = $"page,slot,ad,click,quality\n1,1,a,1,0.1\n2,1,b,0,{cell}";
        Assert.Contains(cause, Piped(log, "fit", "-", "--out", _folder["m.json"]).Error);
        Assert.False(File.Exists(_folder["m.json"]));
        Piped(log, "fit", "-", "--out", _folder["m.json"], "--column", "quality=");
        Assert.Contains("\"version\":1", File.ReadAllText(_folder["m.json"]));
        Assert.Contains("clickRate", Piped(log, "predict", "-", "--model", _folder["m.json"]).Output);
    }
}
