using Spillover.Learning;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// How often <c>fit</c> reaches each conclusion on logs whose truth is known, and whether its intervals hold.
/// </summary>
internal static class ConclusionBenchmark
{
    /// <param name="args">The first seed, if not 2001. The thresholds were set on seeds from 1.</param>
    public static void Run(string[] args)
    {
        var firstSeed = args is [var first, ..] ? int.Parse(first) : 2001;
        var thirty = new MadeUpPages(0) { Ads = 30 };
        var fresh = new MadeUpPages(0) { IsRanked = true, BestQuality = 0.6 };
        var ungrouped = new MadeUpPages(0)
        {
            Ads = 12,
            Groups = 0,
            BestQuality = 0.6,
        };
        (string Name, MadeUpPages Market, int Pages)[] cases =
        [
            ("30 ads, no effect", thirty, 500),
            ("30 ads, no effect", thirty, 4_000),
            ("300 ranked ads, no effect", thirty with { Ads = 300, IsRanked = true }, 4_000),
            ("New ranked ads with predictions, no effect", fresh, 16_000),
            ("12 ads without groups, no effect", ungrouped, 16_000),
            ("30 ads, a rival takes 40%", thirty with { Rival = 0.6 }, 1_000),
            ("30 ads, a rival takes 40%", thirty with { Rival = 0.6 }, 4_000),
            ("New ranked ads with predictions, a rival takes 10%", fresh with { Rival = 0.9 }, 16_000),
            ("12 ads without groups, half take 10%", ungrouped with { BelowOddAds = 0.9 }, 16_000),
        ];
        Report.Header("Log", "Pages", "`help`", "`cannot-tell`", "`no-effect`", "Rivals' factor within its interval");
        foreach (var (name, market, pages) in cases)
        {
            var results = Enumerable
                .Range(firstSeed, pages < 10_000 ? 40 : 20)
                .Select(seed => Fit(market with { Seed = seed }, pages))
                .ToList();
            string Count(Conclusion conclusion) => $"{results.Count(result => result.Conclusion == conclusion)}";
            Report.Row(
                name,
                $"{pages:N0}",
                Count(Conclusion.Help),
                Count(Conclusion.CannotTell),
                Count(Conclusion.NoEffect),
                Coverage(market, results)
            );
        }
    }

    private static FitResult Fit(MadeUpPages market, int pages)
    {
        var builder = new ClickLogBuilder();
        foreach (var row in market.Rows(pages))
            builder.AddRow(new($"{row.Page}", row.Slot, row.Id, row.Click)
            {
                Group = row.Group,
                Quality = market.Ads is null ? row.Quality : null,
            });
        return Fitter.Fit(builder.Build());
    }

    /// <summary>About one link in as many as there are groups joins rivals, which gives the usual link.</summary>
    private static string Coverage(MadeUpPages market, List<FitResult> results)
    {
        var truth = Math.Pow(market.Rival, 1 - 1.0 / market.Groups);
        var factors = results
            .SelectMany(result => result.Factors)
            .Where(factor => factor.Kind == FactorKind.Groups && factor.Above == factor.Below)
            .ToList();
        return factors.Count == 0
            ? ""
            : Report.Percent(factors.Average(factor => factor.Low <= truth && truth <= factor.High ? 1 : 0), 0);
    }
}
