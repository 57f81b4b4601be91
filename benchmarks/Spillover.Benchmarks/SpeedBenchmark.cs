using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// The exact slate and all its VCG prices, through the public API on one thread, against parsing the request and
/// against its peers.
/// </summary>
internal static class SpeedBenchmark
{
    private const int Count = 500;
    private const int MixedCount = 2000;

    // A virtual machine's speed drifts, so what is compared is timed in turns of so many auctions.
    private const int Turn = 10;

    private static readonly Dictionary<string, double> Targets = new()
    {
        ["search"] = 1.5,
        ["retail"] = 2,
        ["slot-ad"] = 5,
        ["dense"] = 2,
        ["feed"] = 15,
        ["flat"] = 3,
        ["long"] = 25,
        ["shop"] = 30,
        ["pod"] = 20,
    };

    private static readonly (double Seconds, double Share)[] MixedTargets = [(0.01, 0.95), (0.1, 0.99), (1, 0.998)];

    /// <summary>Takes a seed, and --quick to leave OR-Tools out. The solver was tuned on seed 1.</summary>
    public static void Run(string[] args)
    {
        var seed = long.Parse(args.FirstOrDefault(arg => arg != "--quick", "2"), CultureInfo.InvariantCulture);
        var warm = Workloads.Names.SelectMany(name => Make(name, -1, 10)).Concat(Mixed(-1, 300)).ToList();
        Timing.WarmUp(warm, (Auction auction) => Within(auction, 0.03), 12);
        Timing.WarmUp([.. warm.Select(TextOf)], (byte[] text) => Parse(text));
        Timing.WarmUp([.. warm.Select(auction => new Yardstick(auction))], (Yardstick yardstick) => yardstick.Run());

        var verdicts = Workloads
            .Names.Index()
            .Select(each => Medians(each.Item, seed, isFirst: each.Index == 0))
            .ToList();
        verdicts.AddRange(Tail(seed));
        verdicts.Add(EqualSlots(seed));
        Console.WriteLine($"\nTargets: {string.Join("; ", verdicts)}.");
        if (!args.Contains("--quick"))
            Peers.Run(seed);
    }

    public static List<Auction> Make(string name, long seed, int count) =>
        [.. Enumerable.Range(0, count).Select(i => Workloads.Make(name, seed, i))];

    public static List<Auction> Mixed(long seed, int count) =>
        [.. Enumerable.Range(0, count).Select(i => MixedWorkload.Make(seed, i))];

    public static List<Auction> Blend(long seed, int count) =>
        [.. Enumerable.Range(0, count).Select(i => BlendWorkload.Make(seed, i))];

    /// <summary>A time counts only if the slate and every price were proved.</summary>
    public static void Prove(Auction auction)
    {
        if (Auctioneer.Run(auction) is not { Optimal: true, TimedOut: false })
            throw new InvalidOperationException($"{auction.Id} was not proved.");
    }

    private static string Medians(string name, long seed, bool isFirst)
    {
        if (isFirst)
            Report.Header(
                "Workload",
                "Parse",
                "Sort and GSP",
                "Median",
                "99th",
                "Over the parse",
                "Over the sort",
                "Allocated"
            );
        var turns = Make(name, seed, Count)
            .Chunk(Turn)
            .Select(auctions =>
                (
                    Parse: Timing.Of([.. auctions.Select(TextOf)], (byte[] text) => Parse(text), collects: false),
                    Sort: Timing.Of(
                        [.. auctions.Select(auction => new Yardstick(auction))],
                        (Yardstick yardstick) => yardstick.Run(),
                        collects: false
                    ),
                    Exact: Timing.Of(auctions, Prove, collects: false)
                )
            )
            .ToList();
        var parse = Timing.Joined(turns.Select(turn => turn.Parse)).Median;
        var sort = Timing.Joined(turns.Select(turn => turn.Sort)).Median;
        var exact = Timing.Joined(turns.Select(turn => turn.Exact));
        Report.Row(
            $"`{name}`",
            Report.Time(parse),
            Report.Time(sort),
            Report.Time(exact.Median),
            Report.Time(exact.Percentile(0.99)),
            Report.Times(exact.Median / parse),
            Report.Times(exact.Median / sort),
            Report.Bytes(exact.BytesEach)
        );
        return $"{name} {Targets[name]}× {Report.Met(exact.Median <= Targets[name] * parse)}";
    }

    private static IEnumerable<string> Tail(long seed)
    {
        var runs = Mixed(seed, MixedCount)
            .ConvertAll(auction =>
            {
                var text = TextOf(auction);
                return (
                    Auction: auction,
                    Parse: Timing.Of([text], (byte[] each) => Parse(each), collects: false).Median,
                    Seconds: Within(auction, 1.2)
                );
            });
        (int Least, int Most)[] sizes = [(3, 8), (10, 10), (12, 12), (16, 16), (20, 20), (3, 20)];
        double Share(double seconds, (int Least, int Most) size) =>
            runs.Where(run => run.Auction.Slots.Length >= size.Least && run.Auction.Slots.Length <= size.Most)
                .Average(run => run.Seconds <= seconds ? 1 : 0);

        Report.Header("`mixed`, proved with all prices", "3 to 8 slots", "10", "12", "16", "20", "All");
        foreach (var (seconds, _) in MixedTargets)
            Report.Row([
                $"In {Report.Time(seconds)}",
                .. sizes.Select(size => Report.Percent(Share(seconds, size), 2)),
            ]);
        var parse = runs.Select(run => run.Parse).Order().ElementAt(runs.Count / 2);
        var median = runs.Select(run => run.Seconds).Order().ElementAt(runs.Count / 2);
        Console.WriteLine($"\nIts median is {Report.Time(median)}, and that of its parse {Report.Time(parse)}.");

        Report.Header("Kind", "Auctions", "Over 10 ms", "Over 100 ms", "Over 1 s");
        foreach (
            var kind in runs.GroupBy(run => Kinds.Of(run.Auction)).OrderBy(kind => kind.Key, StringComparer.Ordinal)
        )
            Report.Row([
                kind.Key,
                kind.Count(),
                .. MixedTargets.Select(target => (object)kind.Count(run => run.Seconds > target.Seconds)),
            ]);
        return
        [
            .. MixedTargets.Select(target =>
                $"mixed {Report.Percent(target.Share)} in {Report.Time(target.Seconds)} "
                    + $"{Report.Met(Share(target.Seconds, sizes[^1]) >= target.Share)}"
            ),
        ];
    }

    private static string EqualSlots(long seed)
    {
        var timing = Timing.Of(
            [
                .. Enumerable
                    .Range(0, 10)
                    .Select(i =>
                        Workloads.Make("long", seed, i, 10_000, 40) with
                        {
                            Slots = Workloads.Many(40, _ => 1.0),
                        }
                    ),
            ],
            (Auction auction) => Prove(auction)
        );
        Console.WriteLine(
            $"\n10,000 ads on 40 slots of equal prominence, 10 auctions: median {Report.Time(timing.Median)},"
                + $" slowest {Report.Time(timing.Sorted[^1])}."
        );
        return $"40 equal slots in 2 s {Report.Met(timing.Sorted[^1] <= 2)}";
    }

    /// <summary>The seconds that an auction takes: infinite if the limit strikes.</summary>
    private static double Within(Auction auction, double limit)
    {
        var limited = auction with { TimeLimit = TimeSpan.FromSeconds(limit) };
        var clock = Stopwatch.StartNew();
        return Auctioneer.Run(limited).TimedOut ? double.PositiveInfinity : clock.Elapsed.TotalSeconds;
    }

    private static byte[] TextOf(Auction auction) => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction));

    private static void Parse(byte[] text) => JsonDocument.Parse(text).Dispose();
}
