using System.Globalization;
using System.Text;
using System.Text.Json;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// The exact slate, alone and with all its VCG prices, through the public API on one thread, against parsing the
/// request and against its peers.
/// </summary>
internal static class SpeedBenchmark
{
    private const int Count = 500;

    // A virtual machine's speed drifts, so what is compared is timed in turns of so many auctions.
    private const int Turn = 10;

    // Times the parse.
    private static readonly Dictionary<string, (double Slate, double Priced)> Targets = new()
    {
        ["search"] = (0.8, 1.5),
        ["retail"] = (1, 2),
        ["slot-ad"] = (1.5, 4),
        ["dense"] = (0.8, 2),
        ["feed"] = (3, 9),
        ["flat"] = (1, 3),
        ["long"] = (3, 20),
        ["shop"] = (5, 12),
        ["pod"] = (3, 7),
        ["tiles"] = (10, 40),
        ["shop-tiles"] = (10, 40),
    };

    /// <summary>Takes a seed, and --quick to leave OR-Tools out. The solver was tuned on seed 1.</summary>
    public static void Run(string[] args)
    {
        var seed = long.Parse(args.FirstOrDefault(arg => arg != "--quick", "2"), CultureInfo.InvariantCulture);
        var warm = Workloads
            .Names.SelectMany(name => Make(name, -1, 10))
            .Concat(Mixed(-1, 300))
            .Concat(Blend(-1, 100))
            .ToList();
        Timing.WarmUp(
            [.. warm, .. warm.Select(Unpriced)],
            (Auction auction) => TailBenchmark.Within(auction, 0.01),
            12
        );
        Timing.WarmUp([.. warm.Select(TextOf)], (byte[] text) => Parse(text));
        Timing.WarmUp([.. warm.Select(auction => new Yardstick(auction))], (Yardstick yardstick) => yardstick.Run());

        var verdicts = Workloads
            .Names.Index()
            .Select(each => Medians(each.Item, seed, isFirst: each.Index == 0))
            .ToList();
        verdicts.AddRange(TailBenchmark.Run(seed));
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

    public static Auction Unpriced(Auction auction) => auction with { Prices = PriceTiming.Later };

    /// <summary>The seconds that the framework's parser takes.</summary>
    public static double ParseTime(Auction auction) =>
        Timing.Of([TextOf(auction)], (byte[] text) => Parse(text), collects: false).Median;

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
                "The slate",
                "Over the parse",
                "With prices",
                "99th",
                "Over the parse",
                "Over the sort",
                "Allocated"
            );

        // An auction that ran a moment ago would be faster, so each turn's slates are those of other auctions.
        var unpriced = Make(name, seed, Count).Select(Unpriced).Reverse().Chunk(Turn);
        var turns = Make(name, seed, Count)
            .Chunk(Turn)
            .Zip(unpriced, (auctions, slates) =>
                (
                    Parse: Timing.Of([.. auctions.Select(TextOf)], (byte[] text) => Parse(text), collects: false),
                    Sort: Timing.Of(
                        [.. auctions.Select(auction => new Yardstick(auction))],
                        (Yardstick yardstick) => yardstick.Run(),
                        collects: false
                    ),
                    Slate: Timing.Of(slates, Prove, collects: false),
                    Exact: Timing.Of(auctions, Prove, collects: false)
                )
            )
            .ToList();
        var parse = Timing.Joined(turns.Select(turn => turn.Parse)).Median;
        var sort = Timing.Joined(turns.Select(turn => turn.Sort)).Median;
        var slate = Timing.Joined(turns.Select(turn => turn.Slate)).Median;
        var exact = Timing.Joined(turns.Select(turn => turn.Exact));
        Report.Row(
            $"`{name}`",
            Report.Time(parse),
            Report.Time(sort),
            Report.Time(slate),
            Report.Times(slate / parse),
            Report.Time(exact.Median),
            Report.Time(exact.Percentile(0.99)),
            Report.Times(exact.Median / parse),
            Report.Times(exact.Median / sort),
            Report.Bytes(exact.BytesEach)
        );
        var target = Targets[name];
        return $"{name} {target.Slate}× {Report.Met(slate <= target.Slate * parse)}, "
            + $"{target.Priced}× {Report.Met(exact.Median <= target.Priced * parse)}";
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

    private static byte[] TextOf(Auction auction) => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction));

    private static void Parse(byte[] text) => JsonDocument.Parse(text).Dispose();
}
