using Spillover.Common;

namespace Spillover.Benchmarks;

/// <summary>What rules add to the time of retail auctions.</summary>
internal static class RulesBenchmark
{
    public static void Run(string[] args)
    {
        (string Name, Rules Rules)[] cases =
        [
            ("40 advertisers, one ad each, 2 a group", new Rules { MaxPerAdvertiser = 1, MaxPerGroup = 2 }),
            ("Durations of 6, 15 and 30 s, 120 s in all", new Rules { MaxDuration = 120 }),
            ("Both", new Rules
            {
                MaxPerAdvertiser = 1,
                MaxPerGroup = 2,
                MaxDuration = 120,
            }),
            ("Groups 3 slots apart", new Rules { MinGroupDistance = 3 }),
        ];
        var (warm, plain) = (SpeedBenchmark.Make("retail", -1, 30), SpeedBenchmark.Make("retail", 1, 500));
        Timing.WarmUp(
            [.. warm, .. cases.SelectMany(rules => With(warm, rules.Rules))],
            (Auction auction) => SpeedBenchmark.Prove(auction),
            3
        );
        var baseline = Timing.Of(plain, SpeedBenchmark.Prove);
        Report.Header("`retail` with", "Median", "99th", "Against no rules");
        Report.Row("No rules", Report.Time(baseline.Median), Report.Time(baseline.Percentile(0.99)), "");
        foreach (var (name, rules) in cases)
        {
            var timing = Timing.Of(With(plain, rules), SpeedBenchmark.Prove);
            Report.Row(
                name,
                Report.Time(timing.Median),
                Report.Time(timing.Percentile(0.99)),
                Report.Times(timing.Median / baseline.Median)
            );
        }
    }

    private static List<Auction> With(List<Auction> auctions, Rules rules)
    {
        var dice = new Dice(1);
        decimal[] durations = [6, 15, 30];
        return
        [
            .. auctions.Select(auction =>
                auction with
                {
                    Rules = rules,
                    Ads =
                    [
                        .. auction.Ads.Select(ad =>
                            ad with
                            {
                                Advertiser = rules.MaxPerAdvertiser is null ? null : $"p{dice.Roll(40)}",
                                Duration = durations[dice.Roll(3)],
                            }
                        ),
                    ],
                }
            ),
        ];
    }
}
