using System.Diagnostics;
using System.Globalization;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>What each of the solver's devices is worth: the time without it, over the time with all.</summary>
internal static class DevicesBenchmark
{
    // A virtual machine's speed drifts, so the runs take turns. An auction that ran a moment ago would be a tenth
    // faster, so a turn has many.
    private const int Turn = 40;
    private const int DevicesInTurn = 3;

    // Only GSP prices use these.
    private const Device OfGsp = Device.Hints | Device.QuickScore;

    private static readonly TimeSpan Limit = TimeSpan.FromMilliseconds(100);

    /// <summary>Takes a seed, and then some devices in place of all. Those with commas between go together.</summary>
    public static void Run(string[] args)
    {
        var seed = long.Parse(args.FirstOrDefault("2"), CultureInfo.InvariantCulture);
        var devices = args.Length > 1 ? [.. args.Skip(1).Select(Enum.Parse<Device>)] : Enum.GetValues<Device>()[1..];
        var warm = Fixed(-1, 2).Concat(SpeedBenchmark.Mixed(-1, 100)).Concat(SpeedBenchmark.Blend(-1, 20));
        var trials = warm.SelectMany(auction => devices.Select(device => (Auction: auction, Device: device))).ToArray();
        new Random(1).Shuffle(trials);
        Timing.WarmUp(trials, trial => CostOf(trial.Auction, trial.Device, PricingOf(trial.Device)), 8);

        var ofFixed = Workloads.Names.ToDictionary(name => name, name => SpeedBenchmark.Make(name, seed, Turn));
        var others = ShapesBenchmark.Odd(seed, each: 3).Concat(ShapesBenchmark.Large(seed, each: 4));
        var fixedTimes = ofFixed.Select(each => (Name: $"`{each.Key}`", Pairs: Measure(each.Value, devices))).ToList();
        var otherTimes = others.Select(each => (each.Name, Pairs: Measure(each.Auctions, devices))).ToList();
        var mixed = Measure(SpeedBenchmark.Mixed(seed, 800), devices);
        var blend = Measure(SpeedBenchmark.Blend(seed, 120), devices);
        Report.Header("Without", "Fixed workloads", "`mixed`", "`blend`", "Most on", "There");
        foreach (var device in devices)
        {
            var most = fixedTimes.Concat(otherTimes).MaxBy(each => InAll(each.Pairs[device]));
            var ofAllFixed = fixedTimes.SelectMany(each => each.Pairs[device]);
            var ratios = ((IEnumerable<Pair>[])[ofAllFixed, mixed[device], blend[device]]).Select(Ratios);
            Report.Row([$"`{device}`", .. ratios, most.Name, Report.Times(InAll(most.Pairs[device]))]);
        }
    }

    private static List<Auction> Fixed(long seed, int each) =>
        [.. Workloads.Names.SelectMany(name => SpeedBenchmark.Make(name, seed, each))];

    private static PricingRule PricingOf(Device device) => (device & OfGsp) != 0 ? PricingRule.Gsp : PricingRule.Vcg;

    private static ILookup<Device, Pair> Measure(List<Auction> auctions, Device[] devices)
    {
        var pairs = new List<(Device Device, Pair Pair)>();
        foreach (var turn in auctions.Chunk(Turn))
        {
            Cost[] Costs(Device without, PricingRule pricing) =>
                [.. turn.Select(auction => CostOf(auction, without, pricing))];

            // The first run fills the caches, for all the others alike.
            Costs(Device.None, PricingRule.Vcg);
            foreach (var some in devices.GroupBy(PricingOf).SelectMany(alike => alike.Chunk(DevicesInTurn)))
            {
                var pricing = PricingOf(some[0]);
                var usual = Costs(Device.None, pricing);
                foreach (var device in some)
                    pairs.AddRange(usual.Zip(Costs(device, pricing), PairOf).Select(pair => (device, pair)));
            }
        }

        return pairs.ToLookup(each => each.Device, each => each.Pair);
    }

    /// <summary>Where the solver counts the same steps without a device, any difference in time is noise.</summary>
    private static Pair PairOf(Cost with, Cost without) =>
        new(with.Seconds, without.Steps == with.Steps ? with.Seconds : without.Seconds);

    /// <summary>An auction that is not proved with all its prices counts as the limit.</summary>
    private static Cost CostOf(Auction auction, Device without, PricingRule pricing)
    {
        var plan = new Plan(Effort.Usual with { Without = without });
        var allocator = new Allocator("exact", PricingRule.Vcg, plan.Start);
        var changed = auction with { Allocator = allocator, Pricing = pricing };
        var clock = Stopwatch.StartNew();
        var deadline = new Deadline(Limit, CancellationToken.None);
        var time = Auctioneer.RunWithin(changed, deadline).TimedOut ? Limit : clock.Elapsed;
        return new Cost(time.TotalSeconds, deadline.Steps);
    }

    /// <summary>That of the usual auction, a geometric mean; and that of the sums.</summary>
    private static string Ratios(IEnumerable<Pair> pairs)
    {
        var usual = Math.Exp(pairs.Average(pair => Math.Log(pair.Without / pair.With)));
        return FormattableString.Invariant($"{usual:F2}, {InAll(pairs):F2}");
    }

    private static double InAll(IEnumerable<Pair> pairs) =>
        pairs.Sum(pair => pair.Without) / pairs.Sum(pair => pair.With);

    private readonly record struct Cost(double Seconds, long Steps);

    private readonly record struct Pair(double With, double Without);
}
