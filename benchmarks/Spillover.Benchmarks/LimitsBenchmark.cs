namespace Spillover.Benchmarks;

/// <summary>
/// What a time-out costs: the shares of the proved welfare and VCG revenue that are kept, by time limit.
/// </summary>
internal static class LimitsBenchmark
{
    /// <summary>Takes a file of auctions, one a line, in place of the mixed workload.</summary>
    public static void Run(string[] args)
    {
        var auctions = args is [var path]
            ? File.ReadLines(path).Select(AuctionJson.Parse)
            : SpeedBenchmark.Mixed(2, 400);
        var all = auctions.ToList();
        Timing.WarmUp(all[..60], auction => Within(auction, 2), 3);
        var proved = all.Select(auction => (Auction: auction, Outcome: Within(auction, 500)))
            .Where(pair => pair.Outcome is { TimedOut: false, Revenue: > 0 })
            .ToList();
        Console.WriteLine(
            $"{proved.Count} of {all.Count} auctions were proved within 500 ms, and are the yardstick.\n"
        );

        Report.Header(
            "Limit",
            "Cut short",
            "Welfare, median",
            "Welfare, 19 in 20",
            "Revenue, median",
            "Revenue, 19 in 20",
            "Time, 99th"
        );
        foreach (var limit in (double[])[1, 2, 5, 10, 50])
        {
            var cut = new List<(double Welfare, double Revenue, double Seconds)>();
            foreach (var (auction, best) in proved)
            {
                Outcome outcome = null!;
                var seconds = Timing.Seconds(() => outcome = Within(auction, limit));
                if (outcome.TimedOut)
                    cut.Add((outcome.Welfare / best.Welfare, outcome.Revenue / best.Revenue, seconds));
            }

            if (cut.Count == 0)
                continue;
            var welfare = cut.Select(each => each.Welfare).Order().ToList();
            var revenue = cut.Select(each => each.Revenue).Order().ToList();
            Report.Row(
                $"{limit} ms",
                $"{cut.Count}",
                Report.Percent(welfare[cut.Count / 2]),
                Report.Percent(welfare[cut.Count / 20]),
                Report.Percent(revenue[cut.Count / 2]),
                Report.Percent(revenue[cut.Count / 20]),
                Report.Time(cut.Select(each => each.Seconds).Order().ElementAt(cut.Count * 99 / 100))
            );
            if (limit == 2)
                Console.Error.WriteLine(
                    "Target at 2 ms, 97% at the median and 80% for 19 in 20: "
                        + $"{Report.Met(revenue[cut.Count / 2] >= 0.97 && revenue[cut.Count / 20] >= 0.8)}."
                );
        }

        if (args is [])
            SlowKinds();
    }

    /// <summary>The long pages among many more auctions, against what a long limit proves.</summary>
    private static void SlowKinds()
    {
        Report.Header(
            "Kind",
            "Proved in 5 s",
            "Limit",
            "Cut short",
            "Welfare, median",
            "Welfare, worst",
            "Revenue, median",
            "Revenue, worst"
        );
        var pages = SpeedBenchmark.Mixed(2, 2000).Where(auction => auction.Slots.Length >= 16);
        foreach (var kind in pages.GroupBy(Kinds.Of).OrderBy(kind => kind.Key, StringComparer.Ordinal))
        {
            var proved = kind.Select(auction => (Auction: auction, Best: Within(auction, 5000)))
                .Where(pair => !pair.Best.TimedOut)
                .ToList();
            foreach (var limit in (double[])[10, 50])
            {
                var cut = proved
                    .Select(pair => (pair.Best, Cut: Within(pair.Auction, limit)))
                    .Where(pair => pair.Cut.TimedOut && pair.Best.Revenue > 0)
                    .ToList();
                var welfare = cut.Select(pair => pair.Cut.Welfare / pair.Best.Welfare)
                    .DefaultIfEmpty(1)
                    .Order()
                    .ToList();
                var revenue = cut.Select(pair => pair.Cut.Revenue / pair.Best.Revenue)
                    .DefaultIfEmpty(1)
                    .Order()
                    .ToList();
                Report.Row(
                    kind.Key,
                    $"{proved.Count} of {kind.Count()}",
                    $"{limit} ms",
                    cut.Count,
                    Report.Percent(welfare[cut.Count / 2]),
                    Report.Percent(welfare[0]),
                    Report.Percent(revenue[cut.Count / 2]),
                    Report.Percent(revenue[0])
                );
            }
        }
    }

    private static Outcome Within(Auction auction, double milliseconds) =>
        Auctioneer.Run(auction with { TimeLimit = TimeSpan.FromMilliseconds(milliseconds) });
}
