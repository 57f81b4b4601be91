using System.Globalization;
using Spillover.OrTools;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>The exact slate and all its VCG prices, through the public API on one thread, against the yardstick.</summary>
internal static class SpeedBenchmark
{
    private const int Count = 500;

    private static readonly string[] BackEnds = ["SCIP", "CBC", "SAT"];

    private static readonly Dictionary<string, int> Targets = new()
    {
        ["search"] = 10,
        ["retail"] = 30,
        ["slot-ad"] = 70,
        ["dense"] = 300,
        ["feed"] = 300,
        ["flat"] = 300,
        ["long"] = 300,
    };

    /// <summary>Takes a seed, and --quick to leave OR-Tools out.</summary>
    public static void Run(string[] args)
    {
        var seed = long.Parse(args.FirstOrDefault(arg => arg != "--quick", "1"), CultureInfo.InvariantCulture);
        var warm = Workloads.Names.SelectMany(name => Make(name, -1, 10)).ToList();
        Timing.WarmUp(warm, Prove, 3);
        Timing.WarmUp([.. warm.Select(auction => new Yardstick(auction))], (Yardstick yardstick) => yardstick.Run());

        var verdicts = new List<string>();
        Report.Header("Workload", "Yardstick", "Median", "99th", "Median ratio", "99th ratio", "Allocated", "Score over `rank`");
        foreach (var name in Workloads.Names)
        {
            var auctions = Make(name, seed, Count);
            var yardstick = Timing.Of([.. auctions.Select(auction => new Yardstick(auction))], (Yardstick yardstick) => yardstick.Run()).Median;
            var exact = Timing.Of(auctions, Prove);
            var (ratio, tail) = (exact.Median / yardstick, exact.Percentile(0.99) / yardstick);
            var gain = auctions.Sum(auction => Auctioneer.Run(auction).Score) / auctions.Sum(auction => Auctioneer.Run(auction with { Allocator = Allocator.Rank }).Score);
            Report.Row(
                $"`{name}`", Report.Time(yardstick), Report.Time(exact.Median), Report.Time(exact.Percentile(0.99)), Report.Times(ratio), Report.Times(tail),
                Report.Bytes(exact.BytesEach), $"+{Report.Percent(gain - 1)}");
            verdicts.Add(Targets.TryGetValue(name, out var target)
                ? $"{name} {target}× {Report.Met(ratio <= target && tail <= 10 * target)}"
                : $"{name} 99% in 10 ms {Report.Met(exact.Percentile(0.99) <= 0.01)}");
        }

        Console.WriteLine($"\nTargets for the median ratio, with ten times as much for the 99th: {string.Join(", ", verdicts)}.");

        if (!args.Contains("--quick"))
            AgainstOrTools(seed);
    }

    /// <summary>On our shortlist, with all prices. Each back end tries one auction, and the fastest runs three.</summary>
    private static void AgainstOrTools(long seed)
    {
        var limit = TimeSpan.FromSeconds(20);
        Report.Header("Workload", "OR-Tools back end", "Its median of 3", "Proved in 20 s", "`exact` on the same", "Ratio");
        foreach (var name in Workloads.Names)
        {
            var (auctions, outcomes) = (Make(name, seed, 3), new List<Outcome>());
            Outcome Solve(Auction auction, string backEnd) => Auctioneer.Run(auction with { Allocator = OrToolsAllocator.Shortlisted(backEnd), TimeLimit = limit });
            try
            {
                var best = BackEnds.MinBy(backEnd => Timing.Seconds(() => Solve(auctions[0], backEnd)))!;
                var (theirs, ours) = (Timing.Of(auctions, auction => outcomes.Add(Solve(auction, best))).Median, Timing.Of(auctions, Prove).Median);
                if (outcomes.Zip(auctions).Any(pair => pair.First.Optimal && Math.Abs(pair.First.Score / Auctioneer.Run(pair.Second).Score - 1) > 1e-9))
                    throw new InvalidOperationException($"OR-Tools and exact disagree on {name}.");
                Report.Row($"`{name}`", $"GLOP, then {best}", Report.Time(theirs), $"{outcomes.Count(outcome => !outcome.TimedOut)} of 3", Report.Time(ours), Report.Times(theirs / ours));
            }
            catch (InvalidAuctionException)
            {
                Report.Row($"`{name}`", "Over a million variables", "", "", "", "");
            }
        }
    }

    public static List<Auction> Make(string name, long seed, int count) => [.. Enumerable.Range(0, count).Select(i => Workloads.Make(name, seed, i))];

    /// <summary>A time counts only if the slate and every price were proved.</summary>
    public static void Prove(Auction auction)
    {
        if (Auctioneer.Run(auction) is not { Optimal: true, TimedOut: false })
            throw new InvalidOperationException($"{auction.Id} was not proved.");
    }
}
