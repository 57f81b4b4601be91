using Spillover.Analysis;
using Spillover.Learning;
using Spillover.Synthetic;
using static Spillover.Tests.Learning.MadeUp;

namespace Spillover.Tests.Learning;

/// <summary>What a fit claims of visitors who break its assumptions.</summary>
public sealed class EvidenceTests : IDisposable
{
    private static readonly Visitors Few = new(1, Habits.None)
    {
        Ads = 15,
        Groups = 3,
        Slots = 4,
    };

    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Habits.Topics)]
    [InlineData(Habits.Intent)]
    [InlineData(Habits.OneChoice)]
    public void Presence_is_not_taken_for_order(Habits habits)
    {
        var result = Fit(LogOf((Few with { Habits = habits }).Pages(explore: 1, drop: 0).Take(12_000)));

        Assert.Equal((Conclusion.CannotTell, ClickModelType.Position), (result.Conclusion, result.Chosen.Type));
        Assert.StartsWith("Who else is on the page predicts clicks, but their order is not shown to", result.Verdict);
    }

    [Fact]
    public void A_model_that_wins_by_who_is_on_the_page_loses_to_its_placebo()
    {
        // Each ad is clicked far more if its partner is anywhere on the page. Only the links of pairs can learn that.
        var random = new Random(1);
        var builder = new ClickLogBuilder();
        for (var page = 0; page < 8000; page++)
        {
            int[] ads = [.. Enumerable.Range(0, 10).OrderBy(_ => random.Next()).Take(3)];
            foreach (var (slot, ad) in ads.Index())
                builder.Add($"{page}", slot + 1, $"a{ad}", random.NextDouble() < (ads.Contains(ad ^ 1) ? 0.5 : 0.1));
        }

        var result = Fit(builder.Build());
        Assert.Contains(result.Candidates, candidate => candidate.Gain > 5 * candidate.GainError);
        Assert.Equal(Conclusion.CannotTell, result.Conclusion);
        Assert.Contains("placebo", result.Verdict);
    }

    [Fact]
    public void A_real_effect_is_found_at_its_size_among_pages_that_differ_and_its_gain_is_in_the_interval()
    {
        var visitors = Few with { Habits = Habits.Rivals | Habits.Intent | Habits.Topics };
        var result = Fit(LogOf(visitors.Pages(explore: 1, drop: 0).Take(12_000)));
        Assert.Equal((Conclusion.Help, Evidence.Experiment), (result.Conclusion, result.Evidence));

        var links = result.Model.Model.Groups.ToLookup(link => link.Above == link.Below, link => link.Factor);
        Assert.InRange(links[true].Average() / links[false].Average(), 0.52, 0.68);

        var visits = Enumerable.Range(0, 1000).Select(visit => visitors.Bids($"new-{visit}")).ToList();
        var stored = ModelFile.Parse(System.Text.Encoding.UTF8.GetBytes(result.Model.Serialize()));
        var fitted = Compare(visits, stored);
        var (before, after) = (fitted.Results()[0].Welfare, fitted.Results()[1].Welfare);
        Assert.InRange(visitors.TrueGain(stored, visits) * before.Value, after.Low, after.High);
        Assert.Equal(("experiment", true), (fitted.Evidence, fitted.IncludesModelError));

        var typed = Compare(visits, new ModelFile(stored.Slots, stored.Model, stored.Ads));
        Assert.Equal(after.Difference, typed.Results()[1].Welfare.Difference);
        Assert.InRange(typed.Results()[1].Welfare.Margin, 0, after.Margin / 1.5);
        Assert.Contains("carries no error", typed.ModelNote);

        var records = visits.Take(20).Select(visit => Parse(AuctionJson.Serialize(stored.Apply(visit))));
        Assert.False(Compare([.. records], stored).IncludesModelError);
    }

    [Fact]
    public void Links_come_from_the_explored_pages_and_qualities_from_all()
    {
        var truth = new MadeUpPages(1)
        {
            Ads = 8,
            Slots = 4,
            BestQuality = 0.6,
        };
        var builder = new ClickLogBuilder();
        foreach (var row in (truth with { Rival = 0.5 }).Rows(4000))
            builder.AddRow(new($"x{row.Page}", row.Slot, row.Id, row.Click) { Group = row.Group, IsExplored = true });
        foreach (var row in truth.Rows(8000))
            builder.AddRow(new($"{row.Page}", row.Slot, row.Id, row.Click) { Group = row.Group });
        for (var page = 0; page < 1000; page++)
            builder.Add($"new{page}", 1, "unexplored", page % 10 < 7, group: "g0");

        var result = Fit(builder.Build());
        var links = result.Model.Model.Groups.ToLookup(link => link.Above == link.Below, link => link.Factor);
        Assert.Equal((Evidence.Experiment, 4000), (result.Evidence, result.HeldOutPages));
        Assert.InRange(links[true].Average() / links[false].Average(), 0.42, 0.6);
        Assert.Equal(0.7, result.Model.Find("unexplored").Quality.Value, 0.03);
    }

    [Theory]
    [InlineData(false, "TRUE", "experiment", "")]
    [InlineData(false, "", "association", "")]
    [InlineData(false, "greedy", "association", "ignoring the column explored")]
    [InlineData(true, "1", "association", "count as no experiment")]
    public void Only_pages_that_are_marked_and_look_random_are_an_experiment(
        bool isRanked,
        string mark,
        string evidence,
        string note
    )
    {
        var rows = new MadeUpPages(1) { Ads = 8, IsRanked = isRanked }.Rows(300);
        var lines = rows.Select(row => $"{row.Page},{row.Slot},{row.Id},{row.Click},{mark}");
        var call = Piped(
            string.Join('\n', lines.Prepend("page,slot,ad,click,explored")),
            "fit",
            "-",
            "--out",
            _folder["m.json"]
        );

        Assert.Equal(evidence, (string)call.Lines[0]["evidence"]);
        Assert.Contains(note, call.Error);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.75, false)]
    public void Ads_that_never_change_places_with_results_get_a_warning(double adShare, bool warns)
    {
        var pages = new MadeUpPages(1)
        {
            Ads = 8,
            AdSlots = [1, 2, 5],
            AdShare = adShare,
        };
        Assert.Equal(warns, Fit(Log(pages.Rows(200))).Warns("slots never vary"));
    }

    [Fact]
    public void The_interval_of_predicted_over_observed_clicks_holds_where_whole_pages_differ()
    {
        const int Logs = 300;
        var held = Enumerable
            .Range(0, Logs)
            .Count(seed =>
            {
                var random = new Random(seed);
                var builder = new ClickLogBuilder();
                for (var page = 0; page < 300; page++)
                {
                    var rate = random.Next(4) == 0 ? 0.8 : 0;
                    for (var slot = 1; slot <= 6; slot++)
                        builder.Add($"{page}", slot, $"a{slot}", random.NextDouble() < rate);
                }

                var log = builder.Build();
                var ratio = log.RatiosBy([.. Enumerable.Repeat(0.3, log.Rows)], [.. Enumerable.Repeat("all", log.Rows)])
                    .Single();
                return ratio.Low <= 1.5 && 1.5 <= ratio.High;
            });
        Assert.InRange(held, 0.91 * Logs, 0.985 * Logs);
    }

    [Fact]
    public void Predict_counts_by_slot_and_by_a_column_that_the_log_has()
    {
        var model = _folder.Write("m.json", """{"version":1,"slots":[1,0.5],"fallbacks":[{"quality":0.5}]}""");
        const string Rows = "page,slot,ad,click,Device\n1,1,a,1,tv\n1,2,b,0,tv\n2,1,a,1,pad\n2,2,b,0,pad\n3,1,a,1,pad";
        var said = Piped(Rows, "predict", "-", "--model", model, "--by", "device").Error;
        Assert.Contains("slot 1: predicted over observed clicks 0.50 (", said);
        Assert.Contains("slot 2: predicted over observed clicks at least 0.14", said);
        Assert.Contains("device 'tv': predicted over observed clicks 0.75 (", said);

        var refused = Piped(Rows, "predict", "-", "--model", model, "--by", "hour");
        Assert.Equal((1, ""), (refused.Exit, refused.Output));
        Assert.Contains("no column 'hour'", refused.Error);
    }

    [Fact]
    public void The_manual_goes_from_serving_to_the_next_model()
    {
        Property.IsLongRun();
        var calls = RunManual("exploring.md", _folder);
        var report = calls["fit"].Lines[0];
        Assert.Equal(("help", "experiment"), ((string)report["conclusion"], (string)report["evidence"]));

        var comparison = calls["compare"].Lines[0];
        var exact = comparison["mechanisms"][1];
        Assert.Equal("experiment", (string)comparison["evidence"]);
        Assert.True((double)exact["welfare"]["low"] > 0);
        Assert.True((double)exact["exploring"]["revenue"]["high"] < 0);
        Assert.Matches("device 'phone': .*too many", calls["predict"].Error);
        Assert.Matches("device 'desktop': .*too few", calls["predict"].Error);
    }

    private static Comparison Compare(List<Auction> visits, ModelFile model)
    {
        var comparison = new Comparison(new Mechanism(Allocator.Rank), new Mechanism(Allocator.Exact));
        visits.ForEach(visit => comparison.Add(model.Apply(visit), Cancellation));
        return comparison;
    }

    private static ClickLog LogOf(IEnumerable<Visitors.Page> pages)
    {
        var builder = new ClickLogBuilder();
        foreach (var page in pages)
        {
            foreach (var (slot, ad) in page.Ads.Index())
                builder.AddRow(
                    new(page.Visit, slot + 1, ad, page.Clicks[slot])
                    {
                        Group = Few.GroupOf(ad),
                        IsExplored = page.Explored,
                    }
                );
        }

        return builder.Build();
    }
}
