using System.Text.Json.Nodes;
using Spillover.Analysis;
using Spillover.OrTools;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class WholePageTests
{
    // With the ad on top, both results lose half their prominence: 2 × 0.5 + 1 × 0.25 is lost.
    private const string Page =
        "'slots':[1,0.5,0.25],'organic':[{'id':'x','value':2,'meta':7},{'id':'y','value':1}],'rules':{'adSlots':[1]}";

    [Fact]
    public void An_ad_pays_for_the_organic_clicks_that_it_takes() =>
        Assert.StartsWith(
            """
            {"id":null,"slots":[{"slot":1,"ad":"a","clickRate":1,"price":1.25},
            {"slot":2,"ad":null,"organic":"x","clickRate":0.5,"meta":7},
            {"slot":3,"ad":null,"organic":"y","clickRate":0.25}],"welfare":3,"revenue":1.25,"score":4.25,
            "organicValueLost":1.25,
            """.ReplaceLineEndings(""),
            AuctionJson.Serialize(Run($"{{{Page},'ads':[{{'id':'a','bid':3}}]}}"))
        );

    [Fact]
    public void It_is_left_out_where_it_is_not_worth_them()
    {
        var ad = Explainer
            .Explain(Parse($"{{{Page},'ads':[{{'id':'a','bid':0.5,'weight':2}}]}}"), ["a"], Cancellation)
            .Ads.Single();
        Assert.Equal((ReasonKind.Organic, "x"), (ad.Reasons[0].Kind, ad.Reasons[0].Against.Single()));
        Assert.InRange(ad.Threshold.Bid.Value, 0.625m, 0.625001m);
    }

    [Theory]
    [InlineData("'maxAds':1", "", "MaxAds[top]")]
    [InlineData("'maxAds':0", "", "MaxAds[]")]
    [InlineData("'minAdDistance':2", "", "MinAdDistance[top]")]
    [InlineData("'adSlots':[1]", "", "AdSlots[top]")]
    [InlineData("'maxPerTag':1", ",'tags':['t','u']", "MaxPerTag[top]")]
    [InlineData("'adSlots':[1,2]", ",'slots':[7]", "Slots[]")]
    [InlineData("", ",'slots':[1]", "Slots[top]")]
    [InlineData("'adSlots':[1]", ",'slots':[2]", "AdSlots[top] Slots[]")]
    public void Each_rule_gives_its_reason(string rules, string fields, string reasons)
    {
        var auction = Parse(
            $"{{'slots':[1,0.1],'rules':{{{rules}}},'ads':[{{'id':'top','bid':9,'tags':['t']}},"
                + $"{{'id':'a','bid':1{fields}}}]}}"
        );
        var found = Explainer
            .Explain(auction, cancellationToken: Cancellation)
            .Ads[1]
            .Reasons.Where(reason => reason.Kind != ReasonKind.Outbid);
        Assert.Equal(
            reasons,
            string.Join(' ', found.Select(reason => $"{reason.Kind}[{string.Join(' ', reason.Against)}]"))
        );
    }

    [Fact]
    public void Bad_values_are_refused_with_their_paths() =>
        Assert.Equal(
            [
                "ads[0].slots[1]",
                "ads[0].tags",
                "ads[0].value",
                "ads[0].weight",
                "organic[0].bid",
                "organic[0].quality",
                "organic[1].quality",
                "organic[1].value",
                "rules.adSlots",
                "rules.maxAds",
                "rules.maxPerTag",
                "rules.minAdDistance",
            ],
            Faults(
                    """
                    {'slots':2,'ads':[{'id':'a','bid':1,'quality':1,'weight':0,'value':-1,'slots':[1,0],'tags':'t'}],
                     'organic':[{'id':'a','bid':1},{'id':'b','quality':2,'value':1e10}],
                     'rules':{'maxAds':-1,'minAdDistance':0,'maxPerTag':0,'adSlots':1}}
                    """
                )
                .Select(fault => fault.Split(':')[0])
                .Order(StringComparer.Ordinal)
        );

    [Theory]
    [InlineData("'organic':[{'id':'x'}],'ads':[]", "organic: 'single-slot' needs")]
    [InlineData("'ads':[{'id':'a','bid':1,'slots':[2]}]", "ads: 'single-slot' needs")]
    [InlineData("'ads':[],'rules':{'adSlots':[2]}", "rules: 'single-slot' needs")]
    public void The_papers_allocators_refuse_what_they_do_not_cover(string fields, string fault) =>
        Assert.StartsWith(fault, Faults($"{{'slots':2,'allocator':'single-slot',{fields}}}").Single());

    [Fact]
    public void A_reduction_refuses_organic_results() =>
        Assert.Contains(
            "no-reset needs a page without organic results",
            Piped(
                """{"slots":1,"ads":[],"organic":[{"id":"x"}],"model":{"type":"ad-ad","emptySlot":"neutral"}}""",
                "generate",
                "no-reset",
                "-"
            ).Error
        );

    [Fact]
    public void A_table_with_flags_and_a_model_file_gives_what_the_JSON_gives()
    {
        using var folder = new Folder();
        var model = folder.Write(
            "model.json",
            """
            {"version":1,"slots":[1,0.9,0.8,0.7],"model":{"type":"ad-ad","pairs":[{"above":"a","below":"x",
             "factor":0.5}]},
             "ads":[{"id":"x","quality":0.2},{"id":"y","quality":0.1},{"id":"a","quality":0.3},{"id":"b","quality":0.3},
             {"id":"c","quality":0.3}]}
            """
        );
        var table = folder.Write(
            "page.csv",
            "ad,bid,organic,value,weight,slots,tags\nx,,TRUE,2,,,\na,4,FALSE,,2,1 3,\"t, u\"\ny,0,yes,1,,,\nb,5,,,,,u\n"
                + "c,3,0,0.5,,,\n"
        );
        var json = Run(
            """
            {'slots':[1,0.9,0.8,0.7],'model':{'type':'ad-ad','pairs':[{'above':'a','below':'x','factor':0.5}]},
             'ads':[{'id':'a','bid':4,'quality':0.3,'weight':2,'slots':[1,3],'tags':['t','u']},
             {'id':'b','bid':5,'quality':0.3,'tags':['u']},{'id':'c','bid':3,'quality':0.3,'value':0.5}],
             'organic':[{'id':'x','quality':0.2,'value':2},{'id':'y','quality':0.1,'value':1}],
             'rules':{'maxPerTag':1,'maxAds':2,'minAdDistance':2,'adSlots':[1,2,4]}}
            """
        );
        string[] call =
        [
            "run",
            table,
            "--model",
            model,
            "--max-per-tag",
            "1",
            "--max-ads",
            "2",
            "--min-ad-distance",
            "2",
            "--ad-slots",
            "1,2,4",
        ];
        Assert.Equal("a - - c", Shown(json));
        var fromTable = Command(call).Lines.Single().AsObject();
        Assert.True(fromTable.Remove("model"));
        Assert.Equal(JsonNode.Parse(AuctionJson.Serialize(json)).ToJsonString(), fromTable.ToJsonString());
        var rows = Command([.. call, "--format", "csv"]).Output.Split('\n');
        Assert.EndsWith("error,organic,score", rows[0]);
        Assert.Equal("x", rows[2].Split(',')[^2]);
    }

    [Fact]
    public void A_fault_of_a_result_in_a_table_has_its_line()
    {
        var errors = Piped("ad,bid,organic\nx,3,true\na,1,maybe\n", "run", "-", "--slots", "2")
            .Lines.Single()["errors"]
            .AsArray();
        Assert.Equal(
            ["ads[0].organic (line 3)", "organic[0].bid (line 2)"],
            errors.Select(error => $"{error["path"]} {((string)error["message"])[^8..]}")
        );
    }

    [Fact]
    public void A_comparison_shows_the_organic_value_lost()
    {
        var report = Piped($"{{{Page},'ads':[{{'id':'a','bid':1}}]}}".Replace('\'', '"'), "compare", "-")
            .Lines.Single()["mechanisms"];
        Assert.Equal(
            (1.25, 0),
            ((double)report[0]["organicValueLost"]["mean"], (double)report[1]["organicValueLost"]["mean"])
        );
    }

    [Fact]
    public void An_audit_finds_no_lie_in_the_example() =>
        Assert.Empty(
            Auditor
                .Audit(AuctionJson.Parse(File.ReadAllText(Example("shop-page.json"))), cancellationToken: Cancellation)
                .Witnesses
        );

    [Theory]
    [InlineData("shop", 24, 14)]
    [InlineData("pod", 40, 8)]
    public void The_score_is_that_of_the_integer_program_beyond_exhaustive_search(string workload, int ads, int slots)
    {
        for (var i = 0; i < 10 * Property.Scale; i++)
        {
            var auction = Workloads.Make(workload, 3, i, ads, slots) with { Pricing = PricingRule.FirstPrice };
            var theirs = Run(auction with
            {
                Allocator = OrToolsAllocator.IntegerProgram,
                TimeLimit = TimeSpan.FromMinutes(5),
            });
            Assert.True(theirs.Optimal);
            Near(theirs.Score, Run(auction).Score);
        }
    }
}
