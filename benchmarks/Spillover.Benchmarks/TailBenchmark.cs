using System.Diagnostics;

namespace Spillover.Benchmarks;

/// <summary>How many of the varied auctions are proved in time, and which kinds are not.</summary>
internal static class TailBenchmark
{
    private static readonly double[] Limits = [0.01, 0.1, 1];

    /// <summary>Returns the verdict on each target. Those are shares for the first two limits.</summary>
    public static List<string> Run(long seed)
    {
        var mixed = Measure(SpeedBenchmark.Mixed(seed, 2000));
        var blend = Measure(SpeedBenchmark.Blend(seed, 600));
        var tiles = Measure(SpeedBenchmark.Make("tiles", seed, 1000));
        var shopTiles = Measure(SpeedBenchmark.Make("shop-tiles", seed, 1000));
        Report.Header(["Proved", "Median", "Its parse", .. Limits.Select(limit => $"In {Report.Time(limit)}")]);
        List<string> verdicts =
        [
            Row("`mixed`, the slate", mixed, run => run.Slate, targets: [0.99, 0.998]),
            Row("`mixed`, with prices", mixed, run => run.Priced, targets: [0.95, 0.99]),
            Row("`blend`, the slate", blend, run => run.Slate, targets: [0.97, 0.99]),
            Row("`blend`, with prices", blend, run => run.Priced, targets: [0.9, 0.97]),
            Row("`tiles`, with prices", tiles, run => run.Priced, targets: [0.95, 0.99]),
            Row("`shop-tiles`, with prices", shopTiles, run => run.Priced, targets: [0.95, 0.99]),
        ];

        Report.Header(["Kind", "Auctions", .. Limits.Select(limit => $"Over {Report.Time(limit)}")]);
        var kinds = mixed
            .GroupBy(run => $"`mixed`: {Kinds.Of(run.Auction)}")
            .Concat(blend.GroupBy(run => $"`blend`: {KindOfPage(run.Auction)}"));
        foreach (var kind in kinds.OrderBy(kind => kind.Key, StringComparer.Ordinal))
            Report.Row([
                kind.Key,
                kind.Count(),
                .. Limits.Select(limit => (object)kind.Count(run => run.Priced > limit)),
            ]);
        return verdicts;
    }

    /// <summary>The seconds that an auction takes: infinite if the limit strikes.</summary>
    public static double Within(Auction auction, double limit)
    {
        var limited = auction with { TimeLimit = TimeSpan.FromSeconds(limit) };
        var clock = Stopwatch.StartNew();
        return Auctioneer.Run(limited).TimedOut ? double.PositiveInfinity : clock.Elapsed.TotalSeconds;
    }

    private static List<Times> Measure(List<Auction> auctions)
    {
        var limit = 1.2 * Limits[^1];
        var slates = auctions.ConvertAll(auction => Within(SpeedBenchmark.Unpriced(auction), limit));
        return
        [
            .. auctions.Zip(slates, (auction, slate) =>
                new Times(auction, SpeedBenchmark.ParseTime(auction), slate, Within(auction, limit))
            ),
        ];
    }

    private static string Row(string name, List<Times> runs, Func<Times, double> seconds, double[] targets)
    {
        string Median(Func<Times, double> time) => Report.Time(runs.Select(time).Order().ElementAt(runs.Count / 2));
        var shares = Array.ConvertAll(Limits, limit => runs.Average(run => seconds(run) <= limit ? 1 : 0));
        Report.Row([name, Median(seconds), Median(run => run.Parse), .. shares.Select(share => Report.Percent(share))]);
        var verdicts = targets.Zip(shares, (target, share) =>
            $"{Report.Percent(target)} {Report.Met(share >= target)}"
        );
        return $"{name} {string.Join(", ", verdicts)}";
    }

    private static string KindOfPage(Auction auction) =>
        auction.Rules switch
        {
            { AdSlots.IsDefault: false } => "fixed ad slots",
            { MaxAds: not null } => "`maxAds`",
            { MinAdDistance: not null } => "`minAdDistance` alone",
            _ => "no limit on ads",
        };

    private sealed record Times(Auction Auction, double Parse, double Slate, double Priced);
}
