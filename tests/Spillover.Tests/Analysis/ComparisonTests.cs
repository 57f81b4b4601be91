using Spillover.Analysis;
using Spillover.Synthetic;

namespace Spillover.Tests.Analysis;

public class ComparisonTests
{
    [Fact]
    public void Means_and_paired_intervals_are_those_of_the_outcomes()
    {
        var auctions = Enumerable.Range(0, 10).Select(i => Workloads.Make("retail", 1, i, 12, 4)).ToList();
        var comparison = new Comparison();
        auctions.ForEach(auction => comparison.Add(auction, Cancellation));
        double[] gains =
        [
            .. auctions.Select(auction =>
                Run(auction).Revenue - Run(auction with { Allocator = Allocator.Rank }).Revenue
            ),
        ];
        var result = comparison.Results()[1];
        Near(auctions.Average(auction => Run(auction).Welfare), result.Welfare.Value);
        Near(gains.Average(), result.Revenue.Difference);
        Assert.Equal(
            2.262 * Math.Sqrt(gains.Sum(gain => Math.Pow(gain - gains.Average(), 2)) / 90),
            result.Revenue.Margin,
            1e-3 * result.Revenue.Margin
        );
        Near(10 * (result.Welfare.Difference - result.Revenue.Difference), result.Owners.Sum(owner => owner.Utility));
        Near(result.Revenue.Value / result.Clicks.Value, result.PricePerClick.Value);
    }

    [Fact]
    public void The_interval_of_the_price_a_click_covers_the_truth_about_95_times_in_100()
    {
        var auctions = Enumerable.Range(0, 12_000).Select(i => Workloads.Make("feed", 1, i, 6, 3)).ToList();
        Estimate Of(IEnumerable<Auction> some)
        {
            var comparison = new Comparison(new Mechanism(Allocator.Rank), new Mechanism(Allocator.Exact));
            foreach (var auction in some)
                comparison.Add(auction, Cancellation);
            return comparison.Results()[1].PricePerClick;
        }

        var truth = Of(auctions).Difference;
        Assert.InRange(
            auctions.Chunk(60).Select(Of).Count(estimate => Math.Abs(estimate.Difference - truth) <= estimate.Margin),
            180,
            198
        );
    }

    [Fact]
    public void The_page_stands_alone_and_shows_names_as_text()
    {
        using var folder = new Folder();
        var call = Piped(
            File.ReadAllText(Example("search.json"))
                .Replace("harbour-hotel", "<script>x</script>", StringComparison.Ordinal) + "{}",
            "compare",
            "-",
            "--html",
            folder["report.html"]
        );
        var page = File.ReadAllText(folder["report.html"]);
        Assert.Equal((1, 1), (call.Exit, (int)call.Lines[0]["auctions"]));
        Assert.Null(call.Lines[0]["mechanisms"][1]["welfare"]["low"]);
        Assert.All([page, call.Output], text => Assert.Contains("Bids are held fixed", text));
        Assert.Contains("&lt;script&gt;x", page);
        Assert.Contains("<svg", page);
        Assert.DoesNotMatch("<script|https?:|NaN", page);
    }

    [Fact]
    public void An_ad_and_an_advertiser_of_one_name_are_two_owners()
    {
        var comparison = new Comparison(
            new Mechanism(Allocator.Exact),
            new Mechanism(Allocator.Exact, PricingRule.FirstPrice)
        );
        comparison.Add(
            Parse(
                "{'slots':[1,0.5],'ads':[{'id':'x','bid':5},{'id':'y','advertiser':'x','bid':4},{'id':'z','bid':1}]}"
            ),
            Cancellation
        );
        Assert.Equal(
            [("x", true, 1.5), ("x", false, 2.5)],
            comparison.Results()[1].Owners.Select(owner => (owner.Owner, owner.IsAdvertiser, owner.Spend))
        );
    }

    [Fact]
    public void Mechanisms_can_be_named() =>
        Assert.Equal(
            ["exact:first-price", "single-slot:vcg", "rank:gsp"],
            Command(
                "compare",
                Example("search.json"),
                "--mechanism",
                "exact:first-price",
                "--mechanism",
                "single-slot",
                "--mechanism",
                "rank"
            )
                .Lines[0]["mechanisms"]
                .AsArray()
                .Select(result => (string)result["mechanism"])
        );
}
