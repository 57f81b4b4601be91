using Spillover.Analysis;
using Spillover.Verification;

namespace Spillover.Tests.Input;

public class GridTests
{
    private const string Tiles = """
        {'slots':[1,0.9,0.8,0.7],'model':{'type':'neighbours','columns':2,'sameGroup':0.8,
         'reach':[{'columns':1},{'columns':-1},{'rows':-1,'strength':0.5}],'pairs':[{'from':'a','to':'c','factor':2}]},
         'ads':[{'id':'a','bid':4,'quality':0.1,'group':'x','slots':[1]},
         {'id':'b','bid':9,'quality':0.1,'group':'x','slots':[2]},
          {'id':'c','bid':2,'quality':0.1,'slots':[3]}]}
        """;

    private const string Promoted = """
        {'slots':[1,0.5,0.25],'rules':{'showOnce':true,'adSlots':[2]},'ads':[{'id':'p','bid':9},{'id':'q','bid':3}],
         'organic':[{'id':'p','value':1},{'id':'q','value':1},{'id':'r','value':2}]}
        """;

    [Theory]
    [InlineData("'reach':[{'strength':1}]", "model.reach[0]: is a step of 0 rows and 0 columns")]
    [InlineData("'reach':[{'rows':1},{'rows':1,'strength':0.5}]", "model.reach[1]: repeats the step of model.reach[0]")]
    [InlineData("'reach':[{'rows':1,'strength':1.5}]", "model.reach[0].strength: must be from 0 to 1, not 1.5")]
    [InlineData("'reach':[{'rows':2000000000}]", "model.reach[0]: goes more than 100 rows or columns")]
    [InlineData("'sameGroup':2.5", "model.sameGroup: must be from 0 to 2, not 2.5")]
    [InlineData(
        "'groups':[{'from':'x','to':'y','factor':2.1}]",
        "model.groups[0].factor: must be from 0 to 2, not 2.1"
    )]
    [InlineData(
        "'groups':[{'above':'x','below':'y','factor':1}]",
        "model.groups[0]: has above and below, but the neigh"
    )]
    [InlineData("'groups':[{'from':'x','factor':1}]", "model.groups[0].to: is required")]
    [InlineData("'pairs':[{'from':'a','to':'z','factor':1}]", "model.pairs[0].to: no ad has the id 'z'")]
    [InlineData("'window':2", "model.window: has no meaning under neighbours")]
    [InlineData("'emptySlot':'blocks'", "model.emptySlot: has no meaning under neighbours")]
    [InlineData("'columns':0", "model.columns: must be from 1 to 100, not 0")]
    [InlineData("'matrix':[[1]]", "model.matrix: belongs to the ad-ad model")]
    public void A_bad_model_of_neighbours_gets_one_clear_error(string field, string expected)
    {
        var auction = "{'slots':2,'ads':[{'id':'a','bid':1}],'model':{'type':'neighbours'," + field + "}}";
        Assert.StartsWith(expected, Assert.Single(Faults(auction)));
    }

    [Theory]
    [InlineData("'columns':2", "model.columns: belongs to the neighbours model")]
    [InlineData("'sameGroup':1.5", "model.sameGroup: must be from 0 to 1, not 1.5")]
    [InlineData("'groups':[{'from':'x','to':'y','factor':1}]", "model.groups[0]: has from and to, but the ad-ad model")]
    public void A_list_takes_no_field_of_a_grid(string field, string expected) =>
        Assert.StartsWith(
            expected,
            Assert.Single(Faults("{'slots':2,'ads':[],'model':{'type':'ad-ad'," + field + "}}"))
        );

    [Fact]
    public void Only_one_result_may_share_an_ads_id() =>
        Assert.Equal(
            ["organic[1].id: 'a' is the id of an earlier result too"],
            Faults("{'slots':2,'ads':[{'id':'a','bid':1}],'organic':[{'id':'a'},{'id':'a'}]}")
        );

    [Fact]
    public void An_explanation_says_which_neighbour_took_or_gave_how_much()
    {
        var ads = Explainer.Explain(Parse(Tiles), cancellationToken: Cancellation).Ads;

        Assert.Equal([new NeighbourEffect(2, "b", 0.8)], ads[0].Neighbours.AsEnumerable());
        Assert.Equal([new NeighbourEffect(2, "b", 0.8), new(3, "c", 1.5)], ads[0].Affects.AsEnumerable());
        Assert.Equal([0.08, 0.072, 0.12], ads.Select(ad => Math.Round(ad.Placement.Value.ClickRate, 12)));
        var text = Piped(Tiles.Replace('\'', '"'), "explain", "-", "--format", "table").Output;
        Assert.Contains("prominence 0.8 × 1.5 (a in slot 1)", text);
        Assert.Contains("It lowers the clicks of b in slot 2 by 20%.", text);
    }

    [Fact]
    public void A_rate_over_one_is_not_capped_and_gets_a_warning()
    {
        var outcome = Run(
            "{'slots':2,'ads':[{'id':'a','bid':1},{'id':'b','bid':1}],'model':{'type':'neighbours','default':1.5}}"
        );
        Assert.Equal((1.5, WarningKind.RateOverOne), (outcome.Slots[0].ClickRate, outcome.Warnings.Single().Kind));
    }

    [Fact]
    public void An_ad_takes_its_result_off_the_page_and_never_stands_below_it()
    {
        var explanation = Explainer.Explain(Parse(Promoted), ["p"], Cancellation);

        Assert.Equal(["p", "q", "r"], explanation.Outcome.Slots.Select(slot => slot.Ad ?? slot.Organic));
        Assert.Equal(("- q -", false), (Shown(explanation.Outcome), explanation.Outcome.Truthful));
        Assert.Contains(explanation.Ads[1].Reasons, reason => reason is { Kind: ReasonKind.ShowOnce, Against: ["p"] });
        Assert.Null(explanation.Ads[1].Threshold.Bid);
        Assert.Equal("- p -", Shown(Run(Promoted.Replace("true", "false"))));
    }

    [Fact]
    public void A_comparison_values_the_results_that_are_shown()
    {
        var comparison = new Comparison(new Mechanism(Allocator.Exact), new Mechanism(Allocator.Rank));
        comparison.Add(Parse(Promoted), Cancellation);
        Near(1 + 0.5 * 3 + 0.25 * 2, comparison.Results()[0].Score.Value.Value);
    }

    [Fact]
    public void The_verifier_finds_an_ad_below_its_own_result_and_a_false_claim_of_truthfulness()
    {
        var record = RecordOf(Parse(Promoted));
        Assert.Contains(
            "showOnce",
            Verify(record.Forged(outcome => outcome["slots"][1]["ad"] = "p")).Faults[0].Message
        );
        Assert.Equal(FaultKind.Truthful, Verify(record.Forged(outcome => outcome["truthful"] = true)).Faults[0].Kind);
    }

    [Fact]
    public void The_papers_allocators_and_the_integer_program_refuse_a_grid_and_say_why()
    {
        var grid = Parse("{'slots':2,'ads':[{'id':'a','bid':1}],'model':{'type':'neighbours'}}");
        foreach (var allocator in Allocator.All.Except([Allocator.Exact, Allocator.Rank, Allocator.Listed]))
            Assert.Contains("model.type", Refusal(grid with { Allocator = allocator }));

        Assert.Contains("sideways or upward", Piped(AuctionJson.Serialize(grid), "export", "-").Error);
        Assert.Contains("rules.showOnce", Piped(Promoted.Replace('\'', '"'), "export", "-").Error);
    }

    [Fact]
    public void A_table_may_have_a_product_as_an_ad_and_as_a_result()
    {
        const string Table = "id,bid,organic,value\np,9,false,\nr,,true,1\np,,true,1\n";
        string Page(params string[] flags) =>
            string.Join(
                ' ',
                Piped(Table, ["run", "-", "--slots", "3", .. flags])
                    .Lines[0]["slots"]
                    .AsArray()
                    .Select(slot => (string)(slot["ad"] ?? slot["organic"]))
                    .OfType<string>()
                    .Order()
            );

        Assert.Equal(("p p r", "p r"), (Page(), Page("--show-once")));
    }
}
