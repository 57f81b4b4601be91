using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>Very many ads, with groups and sparse pairs, on 10 slots.</summary>
internal static class ScaleBenchmark
{
    public static void Run(string[] args)
    {
        Timing.WarmUp([Workloads.WithPairs(3000, 3000, 10, seed: 0)], SpeedBenchmark.Prove, 2);
        Report.Header("Ads", "Pairs", "Engine, median of 9", "Whole command", "Its peak memory");
        foreach (var (ads, pairs) in new[] { (10_000, 1_000), (100_000, 10_000), (10_000, 10_000), (100_000, 100_000) })
        {
            List<Auction> auctions =
            [
                .. Enumerable.Range(1, 9).Select(seed => Workloads.WithPairs(ads, pairs, 10, seed)),
            ];
            var engine = Timing.Of(auctions, SpeedBenchmark.Prove);
            using var file = new TemporaryFile([AuctionJson.Serialize(auctions[0])]);
            var command = CommandRun.Of("run", file.Path);
            Report.Row(
                $"{ads:N0}",
                $"{pairs:N0}",
                Report.Time(engine.Median),
                Report.Time(command.Seconds),
                Report.Bytes(command.PeakBytes)
            );
        }
    }
}
