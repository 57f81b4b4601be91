using System.Collections.Concurrent;
using System.Diagnostics;
using Spillover.Synthetic;
using Spillover.Tests.Support;
using Spillover.Verification;

namespace Spillover.Benchmarks;

/// <summary>
/// Runs fresh full-size auctions and verifies each bill, on all cores, for as long as it is given. The arguments are
/// the minutes and the seed, which by default comes from the clock.
/// </summary>
internal static class VerifyBenchmark
{
    private const int MostMixedSlots = 10;

    // One turn of this list. The kinds in which auctions differ most come up most often.
    private static readonly string[] Turn =
    [
        "search",
        "retail",
        "slot-ad",
        "dense",
        "feed",
        "flat",
        "pod",
        "tiles",
        "shop-tiles",
        .. Enumerable.Repeat("mixed", 10),
        .. Enumerable.Repeat("planted", 10),
    ];

    public static void Run(string[] args)
    {
        var time = TimeSpan.FromMinutes(double.Parse(args.ElementAtOrDefault(0) ?? "1", null));
        var seed = args.Length > 1 ? long.Parse(args[1], null) : DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Console.WriteLine($"Seed {seed}, for {time.TotalMinutes} minutes. Every other turn is priced by GSP.");

        var trials = new ConcurrentBag<Trial>();
        var clock = Stopwatch.StartNew();
        var taken = -1;
        Parallel.For(0, Environment.ProcessorCount, _ =>
        {
            while (clock.Elapsed < time)
                trials.Add(Try(seed, Interlocked.Increment(ref taken)));
        });

        Report.Header("Workload", "Records", "Confirmed", "Unconfirmed", "Wrong", "Median", "Slowest");
        foreach (var kind in Turn.Distinct())
            WriteRow(kind, [.. trials.Where(trial => trial.Kind == kind)]);
        WriteRow("All", [.. trials]);
        if (trials.Any(trial => trial.Verdict == Verdict.Wrong))
            Environment.Exit(1);
    }

    private static Trial Try(long seed, int index)
    {
        var kind = Turn[index % Turn.Length];
        var pricing = index / Turn.Length % 2 == 0 ? PricingRule.Vcg : PricingRule.Gsp;
        var auction = Make(kind, seed, index) with { Pricing = pricing };
        var record = auction.WithOutcome(Auctioneer.Run(auction));
        var clock = Stopwatch.StartNew();
        var report = Verifier.Verify(record);
        if (report.Verdict == Verdict.Wrong)
            Console.Error.WriteLine($"{report.Faults[0].Message}\n{AuctionJson.Serialize(record)}");
        return new Trial(kind, report.Verdict, clock.Elapsed.TotalSeconds);
    }

    private static Auction Make(string kind, long seed, int index) =>
        kind switch
        {
            "planted" => Planted.Make(seed, index),
            "mixed" => Enumerable
                .Range(100 * index, 100)
                .Select(number => MixedWorkload.Make(seed, number))
                .First(auction => auction.Slots.Length <= MostMixedSlots),
            _ => Workloads.Make(kind, seed, index),
        };

    private static void WriteRow(string name, List<Trial> trials)
    {
        if (trials.Count == 0)
            return;
        var seconds = trials.Select(trial => trial.Seconds).Order().ToList();
        string Count(Verdict verdict) => $"{trials.Count(trial => trial.Verdict == verdict):N0}";
        Report.Row(
            name,
            $"{trials.Count:N0}",
            Count(Verdict.Confirmed),
            Count(Verdict.Unconfirmed),
            Count(Verdict.Wrong),
            Report.Time(seconds[seconds.Count / 2]),
            Report.Time(seconds[^1])
        );
    }

    private sealed record Trial(string Kind, Verdict Verdict, double Seconds);
}
