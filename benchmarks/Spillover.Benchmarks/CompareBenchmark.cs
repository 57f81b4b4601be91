using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>What it costs to let bidders settle, and whether memory grows with the log.</summary>
internal static class CompareBenchmark
{
    public static void Run(string[] args)
    {
        Report.Header("`retail` auctions", "First day alone", "With all answers", "Ratio", "Peak memory");
        foreach (var count in (int[])[3_000, 30_000])
        {
            using var log = new TemporaryFile(
                Enumerable.Range(0, count).Select(i => AuctionJson.Serialize(Workloads.Make("retail", 1, i)))
            );
            var firstDay = CommandRun.Of("compare", log.Path, "--bidders", "fixed");
            var all = CommandRun.Of("compare", log.Path);
            Report.Row(
                $"{count:N0}",
                Report.Time(firstDay.Seconds),
                Report.Time(all.Seconds),
                $"{all.Seconds / firstDay.Seconds:F1}×",
                Report.Bytes(all.PeakBytes)
            );
        }
    }
}
