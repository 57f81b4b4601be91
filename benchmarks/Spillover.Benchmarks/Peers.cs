using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>OR-Tools' CP-SAT on the auctions that a compact model can state.</summary>
internal static class Peers
{
    private const int Count = 60;
    private const int Grids = 6;

    public static void Run(long seed)
    {
        var position = SpeedBenchmark.Mixed(seed, 2000).Where(auction => auction.Model is null);
        new CpSatAuction(Workloads.Make("pod", -1, 0)).Run();
        Report.Header(
            "Auctions",
            "CP-SAT, median",
            "CP-SAT, slowest",
            "Proved in 10 s",
            "`exact`, median",
            "`exact`, slowest",
            "Median ratio"
        );
        Row("`pod`", SpeedBenchmark.Make("pod", seed, Count));
        Row("`position` in `mixed`", [.. position.Take(Count)]);
        Row(
            "`tiles`, 12 ads on 6",
            [.. Enumerable.Range(0, Grids).Select(i => Workloads.Make("tiles", seed, i, 12, 6))]
        );
        Row("`tiles`", SpeedBenchmark.Make("tiles", seed, Grids));
        Row("`shop-tiles`", SpeedBenchmark.Make("shop-tiles", seed, Grids));
    }

    private static void Row(string name, List<Auction> auctions)
    {
        var results = new List<(double Score, double Revenue)?>();
        var theirs = Timing.Of(auctions, auction => results.Add(new CpSatAuction(auction).Run()));
        var ours = Timing.Of(auctions, SpeedBenchmark.Prove);
        foreach (var (result, outcome) in results.Zip(auctions.Select(auction => Auctioneer.Run(auction))))
        {
            if (
                result is var (score, revenue)
                && Math.Abs(score - outcome.Score) + Math.Abs(revenue - outcome.Revenue) > 1e-4 * score
            )
                throw new InvalidOperationException($"CP-SAT and exact disagree on {outcome.Id}.");
        }

        Report.Row(
            name,
            Report.Time(theirs.Median),
            Report.Time(theirs.Sorted[^1]),
            $"{results.Count(result => result is not null)} of {auctions.Count}",
            Report.Time(ours.Median),
            Report.Time(ours.Sorted[^1]),
            Report.Times(theirs.Median / ours.Median)
        );
    }
}
