using Spillover.Analysis;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>The thresholds of all losers, against the auction with its prices.</summary>
internal static class ThresholdsBenchmark
{
    private const int Count = 21;

    public static void Run(string[] args)
    {
        (string Name, int Ads)[] sizes =
        [
            ("retail", 200),
            ("retail", 2000),
            ("search", 2000),
            ("long", 2000),
            ("shop", 100),
            ("dense", 100),
            ("pod", 200),
        ];
        static List<Auction> Make(string name, int ads, long seed) =>
            [.. Enumerable.Range(0, Count).Select(i => Workloads.Make(name, seed, i, ads))];
        static void FindAll(Auction auction) => Explainer.FindThresholds(auction, auction.Ads.Select(ad => ad.Id));
        var warm = sizes.SelectMany(size => Make(size.Name, size.Ads, seed: -1)[..2]).ToList();
        Timing.WarmUp(warm, SpeedBenchmark.Prove, seconds: 3);
        Timing.WarmUp(warm, FindAll, seconds: 4);

        Report.Header("Workload", "Ads", "The auction", "All thresholds", "Ratio");
        foreach (var (name, ads) in sizes)
        {
            var auctions = Make(name, ads, seed: 2);
            var alone = Timing.Of(auctions, SpeedBenchmark.Prove).Median;
            var all = Timing.Of(auctions, FindAll).Median;
            Report.Row($"`{name}`", ads, Report.Time(alone), Report.Time(all), Report.Times(all / alone));
        }
    }
}
