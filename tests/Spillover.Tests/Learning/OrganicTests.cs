using Spillover.Learning;
using Spillover.Synthetic;
using static Spillover.Tests.Learning.MadeUp;

namespace Spillover.Tests.Learning;

/// <summary>Logs of pages that have organic results, or ads in only some slots.</summary>
public class OrganicTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_link_from_a_result_to_an_ad_is_learnt_and_an_auction_gets_the_rates_of_the_log(bool resultClicks)
    {
        var market = new MadeUpPages(1)
        {
            Ads = 8,
            Groups = 0,
            AdSlots = [1, 2, 4],
            AdShare = 0.6,
            ResultAboveAd = 0.6,
        };
        var model = Fit(
            Log(market.Rows(20_000), resultClicks: resultClicks),
            new FitOptions { Type = ClickModelType.AdAd, Window = 1 }
        ).Model;
        Assert.Equal([1, 2, 4], model.AdSlots);
        Assert.InRange(model.Model.ResultAboveAd.Value / model.Model.Default.Value, 0.54, 0.66);

        foreach (var page in market.Rows(30).GroupBy(row => row.Page))
        {
            var auction = model.Apply(new Auction
            {
                Ads = [.. page.Where(row => !row.IsOrganic).Select(row => new Ad(row.Id, 1))],
                Organic = [.. page.Where(row => row.IsOrganic).Select(row => new OrganicResult(row.Id))],
            });
            var rates = Auctioneer.Evaluate(auction, [.. page.Select(row => row.IsOrganic ? null : row.Id)]).ClickRates;
            foreach (var (row, predicted) in page.Zip(Log(page).Predict(model)).Where(row => !row.First.IsOrganic))
            {
                Near(predicted, rates[row.Slot - 1]);
                Assert.InRange(predicted / row.Rate, 0.8, 1.25);
            }
        }
    }

    [Fact]
    public void Ads_stay_in_the_slots_that_the_log_had_them_in()
    {
        var rows = new MadeUpPages(1)
        {
            Ads = 12,
            Slots = 13,
            AdSlots = [1, 5, 9, 13],
        }
            .Rows(2000)
            .Where(row => !row.IsOrganic);
        var model = Fit(Log(rows)).Model;
        var bids = Simulation.Bids(12, 1, 0);
        Assert.Equal(
            [1, 5, 9, 13],
            Run(model.Apply(bids)).Slots.Where(slot => slot.Ad is not null).Select(slot => slot.Slot)
        );
        Assert.Equal([2], model.Apply(bids with { Rules = new() { AdSlots = [2] } }).Rules.AdSlots);
        Assert.Null(model.Apply(bids with { Slots = [1, 0.5] }).Rules);
    }

    [Fact]
    public void A_product_has_one_quality_as_an_ad_and_another_as_a_result()
    {
        var builder = new ClickLogBuilder();
        for (var i = 0; i < 4000; i++)
            builder.AddRow(
                new($"{i}", 1, "shoe", i / 2 % 10 < (i % 2 == 0 ? 1 : 4)) { IsOrganic = i % 2 == 1, Group = "shoes" }
            );
        var model = Fit(builder.Build()).Model;
        Assert.Equal(0.1, model.Find("shoe").Quality.Value, 0.01);
        Assert.Equal(0.4, model.FindResult("shoe").Quality.Value, 0.01);
        var result = model.Apply(new Auction { Ads = [], Organic = [new("new") { Group = "shoes" }] }).Organic[0];
        Assert.Equal("organic:shoes", result.Group);
        Assert.Equal(0.4, result.Quality.Value, 0.02);
    }

    [Fact]
    public void Only_a_result_may_leave_its_click_blank()
    {
        using var folder = new Folder();
        const string Rows = "page,slot,ad,click,organic\n1,1,a,0,no\n1,2,r,,TRUE\n2,1,a,1,\n";
        Assert.Contains("clicks on organic results", Piped(Rows, "fit", "-", "--out", folder["m.json"]).Error);
        Assert.Contains("click is empty", Piped(Rows + "3,1,a,,0", "fit", "-", "--out", folder["m.json"]).Error);
        Assert.Contains(
            "organic must be true or false, not 'maybe'",
            Piped(Rows + "3,1,a,0,maybe", "fit", "-", "--out", folder["m.json"]).Error
        );
    }
}
