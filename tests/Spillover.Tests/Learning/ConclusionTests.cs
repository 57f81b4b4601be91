using Spillover.Learning;
using Spillover.Synthetic;
using static Spillover.Tests.Learning.MadeUp;

namespace Spillover.Tests.Learning;

/// <summary>What a fit says that its log can and can't tell.</summary>
public class ConclusionTests
{
    private static readonly MadeUpPages Plain = new(1)
    {
        Ads = 8,
        Slots = 4,
        BestQuality = 0.6,
    };

    [Fact]
    public void A_short_log_names_the_pages_that_settle_the_question_either_way()
    {
        Property.IsLongRun();
        var brief = Fit(Log(Plain.Rows(1000)));
        Assert.Equal(Conclusion.CannotTell, brief.Conclusion);
        var pages = (int)(1.5 * brief.PagesNeeded.Value);
        Assert.Equal(Conclusion.NoEffect, Fit(Log(Plain.Rows(pages))).Conclusion);
        Assert.Equal(
            Conclusion.CannotTell,
            Fit(Log(Plain.Rows(pages)), new FitOptions { Type = ClickModelType.Cascade }).Conclusion
        );
        Assert.NotEqual(Conclusion.NoEffect, Fit(Log((Plain with { Rival = 0.9 }).Rows(pages))).Conclusion);
        Assert.Equal(Conclusion.Help, Fit(Log((Plain with { Rival = 0.9 }).Rows(2 * pages))).Conclusion);
    }

    [Fact]
    public void Logs_that_show_nothing_cannot_tell_and_say_why()
    {
        (ClickLog Log, string Reason)[] cases =
        [
            (Log(Plain.Rows(20)), "too few pages or clicks"),
            (Log((Plain with { BestQuality = 0.004 }).Rows(2000)), "too few pages or clicks"),
            (Log((Plain with { Slots = 1 }).Rows(5000)), "more than one ad"),
            (Log(Plain.Rows(200).Select(row => row with { Click = true })), "every row has a click"),
            (Log(Plain.Rows(200).Select(row => row with { Click = false })), "no clicks"),
            (Log(Plain.Rows(5000).Select(row => row with { Id = $"a{row.Slot}", Group = "g" })), "hardly ever changes"),
            (Log(Plain.Rows(2000).Select(row => row with { Slot = 4 * row.Slot })), "unused slots"),
            (Log((Plain with { Groups = 0 }).Rows(2000), row => row.Quality), "add a group column"),
        ];
        Assert.All(cases, test =>
        {
            var result = Fit(test.Log);
            Assert.Equal((Conclusion.CannotTell, ClickModelType.Position), (result.Conclusion, result.Chosen.Type));
            Assert.Contains(test.Reason, result.Verdict);
        });
    }

    [Fact]
    public void The_strongest_factor_is_the_planted_one_and_the_bins_are_calibrated()
    {
        var result = Fit(Log((Plain with { Rival = 0.6 }).Rows(5000)));
        var strongest = result.Factors[0];
        Assert.Contains(strongest.Below, new[] { strongest.Above, "an ad of its group" });

        // One link in seven joins rivals.
        Assert.InRange(Math.Pow(0.6, 6.0 / 7), strongest.Low, strongest.High);
        Assert.InRange(strongest.High, 0.6, 0.8);
        Assert.Equal(20_000, result.Calibration.Sum(bin => bin.Views));
        Assert.All(result.Calibration, bin => Assert.Equal(bin.Predicted, bin.Observed, 0.04));
    }

    [Fact]
    public void A_log_of_clicked_pages_or_rows_gets_a_warning()
    {
        Assert.True(
            Fit(
                    Log(
                        Plain
                            .Rows(300)
                            .GroupBy(row => row.Page)
                            .Where(page => page.Any(row => row.Click))
                            .SelectMany(page => page)
                    )
                )
                .Warns("Every page has a click")
        );
        Assert.True(Fit(Log(Plain.Rows(300).Where(row => row.Click))).Warns("Every row has a click"));
    }

    [Fact]
    public void Only_an_order_that_was_not_random_is_called_so()
    {
        Assert.Empty(Fit(Log(Plain.Rows(300))).Warnings);
        Assert.True(Fit(Log((Plain with { IsRanked = true }).Rows(300))).Warns("was not random"));
        Assert.True(
            Fit(Log((Plain with { IsRanked = true, Ads = null }).Rows(300), row => row.Quality)).Warns("was not random")
        );
        Assert.False(Fit(Log((Plain with { Ads = null }).Rows(300))).Warns("random order"));
    }

    [Fact]
    public void The_page_has_each_part_and_keeps_names_as_text()
    {
        using var folder = new Folder();
        var rows = (Plain with { Rival = 0.5 })
            .Rows(1500)
            .Select(row => $"{row.Page},{row.Slot},{row.Id},<b>{row.Group},{row.Click}");
        var report = Piped(
            string.Join('\n', rows.Prepend("page,slot,ad,group,click")),
            "fit",
            "-",
            "--out",
            folder["m.json"],
            "--html",
            folder["fit.html"]
        )
            .Lines.Single();
        Assert.Equal("help", (string)report["conclusion"]);
        Assert.Equal(
            report["candidates"].AsArray().Min(candidate => (double)candidate["logLoss"]),
            (double)report["chosen"]["logLoss"]
        );
        var page = File.ReadAllText(folder["fit.html"]);
        Assert.All(["Externalities help", "Prominence by slot", "class=\"sure\"", "Calibration", "&lt;b&gt;g1"], part =>
            Assert.Contains(part, page)
        );
        Assert.DoesNotContain("<b>", page);
    }
}
