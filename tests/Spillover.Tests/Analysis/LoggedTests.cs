using System.Text.Json.Nodes;
using Spillover.Analysis;
using static Spillover.Tests.Analysis.ScenarioTests;

namespace Spillover.Tests.Analysis;

public sealed class LoggedTests : IDisposable
{
    private const string Ads = "'slots':[1,0.5],'ads':[{'id':'a','bid':3},{'id':'b','bid':2},{'id':'c','bid':1}]";

    // It shows c first, and bills it more than its bid.
    private const string Foreign =
        $"{{{Ads},'outcome':{{'slots':[{{'slot':1,'ad':'c','price':1.5}},{{'slot':2,'ad':'a','price':1}}]}}}}";

    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_log_is_the_baseline_with_its_own_slates_and_prices()
    {
        var report = Compare(Foreign);
        var (logged, vcg) = (report["mechanisms"][0], report["mechanisms"][1]);
        Assert.Equal(["logged", "exact:vcg", "exact:gsp"], Names(report));
        Assert.Equal((2.0, 2.5), ((double)logged["revenue"]["mean"], (double)logged["welfare"]["mean"]));
        Assert.Equal((0, 1), ((int)logged["slatesChanged"], (int)vcg["slatesChanged"]));
        Assert.Contains("in 0% of the records", (string)report["summary"]);
        Assert.Contains("it is not your system", (string)report["summary"]);

        // Under VCG, a moves up and pays 1.5.
        var a = vcg["owners"].AsArray().Single(owner => (string)owner["owner"] == "a");
        Assert.Equal((0.5, 1.0, 0.5), ((double)a["clicks"], (double)a["spend"], (double)a["pricePerClick"]));
        Assert.Equal(report.ToJsonString(), Compare(Foreign, "--mechanism", "logged").ToJsonString());
    }

    [Theory]
    [InlineData("ad,bid,shownSlot,shownPrice\na,3,2,1\nb,2,,\nc,1,1,1.5")]
    [InlineData("ad;bid;Shown slot;Shown price (cents)\na;3;2,0;100\nb;2;0;0\nc;1;1,0;150")]
    public void A_table_gives_the_same(string table) =>
        Assert.Equal(Compare(Foreign).ToJsonString(), Compare(table, "--slots", "1,0.5").ToJsonString());

    [Fact]
    public void One_auction_without_an_outcome_leaves_rank_the_baseline_and_says_so()
    {
        var report = Compare($"{Foreign}\n{{{Ads}}}");
        Assert.Equal(["rank:gsp", "exact:vcg", "exact:gsp"], Names(report));
        Assert.Contains("Only 1 of the auctions have an outcome", (string)report["summary"]);

        var call = Try($"{Foreign}\n{{{Ads}}}", "--mechanism", "logged");
        Assert.Equal((1, 1), (call.Exit, (int)call.Lines[0]["auctions"]));
        Assert.Contains("outcome: is required", call.Error);
    }

    [Theory]
    [InlineData("a,3,3,1", "is 3 for 'a', but the page has slots 1 to 2")]
    [InlineData("a,3,1,1\nb,2,1,1", "is 1 for both 'a' and 'b'")]
    [InlineData("a,3,1,-1", "must be from 0")]
    [InlineData("a,3,top,1", "shownSlot: must be a whole number from 1, not 'top' (line 2)")]
    [InlineData("a,3,0,1", "must be 1 or more for an ad that has a shownPrice")]
    [InlineData("a,3,1,", "shownPrice: is required")]
    [InlineData("a,$3,1,€1", "two currencies")]
    public void A_bad_outcome_is_refused_only_where_it_is_used(string rows, string fault)
    {
        var table = $"ad,bid,shownSlot,shownPrice\n{rows}";
        var call = Try(table, "--slots", "2");
        Assert.Equal(1, call.Exit);
        Assert.Contains(fault, call.Error);
        Assert.Equal(0, Try(table, "--slots", "2", "--mechanism", "rank", "--mechanism", "exact").Exit);
        Assert.Equal(0, Piped(table, "run", "-", "--slots", "2").Exit);
    }

    [Theory]
    [InlineData("{'slot':1,'ad':'x','price':1}", "'x'")]
    [InlineData("{'slot':1,'ad':'a','price':1},{'slot':2,'ad':'a','price':1}", "'a' is shown twice")]
    public void So_is_one_of_an_ad_that_can_not_be_there(string slots, string fault) =>
        Assert.Matches($@"outcome.slots\[.\].ad: .*{fault}", Try($"{{{Ads},'outcome':{{'slots':[{slots}]}}}}").Error);

    [Fact]
    public void It_says_where_values_or_a_models_scale_change_the_slates_of_rank()
    {
        const string Ranked =
            "{'slots':[1],'ads':[{'id':'a','bid':3,'quality':0.1,'group':'x'},{'id':'b','bid':2,'quality':0.1";
        var model = _folder.Write("m.json", """{"version":2,"fallbacks":[{"group":"x","qualityScale":0.5}]}""");
        var plain = Compare(Ranked + "}]}");
        var valued = Compare(Ranked + ",'value':2}]}\n" + Ranked + ",'value':0.5}]}");
        var scaled = Compare(Ranked + "}]}", "--model", model);

        Assert.DoesNotContain("changes rank's slate", (string)plain["summary"]);
        Assert.Contains("value to its bid changes rank's slate in 50%", (string)valued["summary"]);
        Assert.Contains("scaling of your qualities changes rank's slate in 100%", (string)scaled["summary"]);
    }

    [Fact]
    public void A_log_that_rank_made_gives_the_answers_of_rank()
    {
        var records = Market(100).ConvertAll(each => each.WithOutcome(Run(each with { Allocator = Allocator.Rank })));
        var options = new AdaptOptions { Advertisers = [new(records[0].Ads[0].Id, Aim.Spend) { Budget = 0.1m }] };
        List<double> Revenues(Comparison comparison)
        {
            var adaptation = comparison.Adapt(options, Cancellation);
            var all = comparison.Results().Concat(adaptation.Results).Concat(adaptation.Scenarios[0].Results);
            return [.. all.Select(result => Math.Round(result.Revenue.Value, 9))];
        }

        var logged = Compared(records, Mechanism.Logged, new(Allocator.Exact));
        Assert.Equal(
            (100, 100, 100),
            (logged.RankCheck.Records, logged.RankCheck.SameSlates, logged.RankCheck.SameBills)
        );
        Assert.Equal(Revenues(Compared(records, new(Allocator.Rank), new(Allocator.Exact))), Revenues(logged));
    }

    [Fact]
    public void The_aims_are_those_of_the_log_and_not_of_rank()
    {
        // The seller's system is exact with first prices. Against itself, nothing changes once bidders have settled.
        var real = new Mechanism(Allocator.Exact, PricingRule.FirstPrice);
        var records = Market(100).ConvertAll(each => each.WithOutcome(Run(each with { Pricing = real.Pricing })));
        var comparison = Compared(records, Mechanism.Logged, real);
        var range = comparison.Adapt(new AdaptOptions { OnlyScenarios = true }, Cancellation).Scenarios;

        Assert.InRange(comparison.RankCheck.SameBills, 0, 5);
        Assert.All(range, scenario => Assert.Equal(0, scenario.Results[1].Revenue.Difference, 1e-12));
    }

    [Fact]
    public void The_manual_compares_a_log_with_the_aims_of_its_advertisers()
    {
        var report = RunManual("comparing.md", _folder, line =>
            line.Replace("examples/advertisers.csv", Example("advertisers.csv"))
        )["compare"].Lines[0];
        Assert.Equal(["logged", "exact:gsp"], Names(report));
        Assert.Equal(
            ("given", true),
            ((string)report["scenarios"][0]["bidders"], (bool)report["scenarios"][0]["settled"])
        );
    }

    private static IEnumerable<string> Names(JsonNode report) =>
        report["mechanisms"].AsArray().Select(each => (string)each["mechanism"]);

    private static Call Try(string input, params string[] flags) =>
        Piped(input.Replace('\'', '"'), ["compare", "-", "--bidders", "fixed", .. flags]);

    private static JsonNode Compare(string input, params string[] flags) => Try(input, flags).Lines.Single();
}
