using Spillover.Benchmarks;

var benchmarks = new Dictionary<string, Action<string[]>>
{
    ["speed"] = SpeedBenchmark.Run,
    ["devices"] = DevicesBenchmark.Run,
    ["prices"] = PricesBenchmark.Run,
    ["thresholds"] = ThresholdsBenchmark.Run,
    ["listed"] = ListedBenchmark.Run,
    ["verify"] = VerifyBenchmark.Run,
    ["limits"] = LimitsBenchmark.Run,
    ["shapes"] = ShapesBenchmark.Run,
    ["tours"] = ToursBenchmark.Run,
    ["io"] = IoBenchmark.Run,
    ["kernels"] = KernelBenchmark.Run,
    ["rules"] = RulesBenchmark.Run,
    ["scale"] = ScaleBenchmark.Run,
    ["fit"] = FitBenchmark.Run,
    ["conclusions"] = ConclusionBenchmark.Run,
    ["promises"] = PromiseBenchmark.Run,
    ["compare"] = CompareBenchmark.Run,
    ["load"] = LoadBenchmark.Run,
    ["soak"] = SoakBenchmark.Run,
    ["native"] = NativeBenchmark.Run,
    ["openrtb"] = PodBenchmark.Run,
    ["paper"] = PaperBenchmark.Run,
};
if (!benchmarks.TryGetValue(args.FirstOrDefault("speed"), out var run))
{
    Console.Error.WriteLine($"Name one of: {string.Join(", ", benchmarks.Keys)}. docs/performance.md describes them.");
    return 2;
}

Console.WriteLine(Report.Machine());
run([.. args.Skip(1)]);
return 0;
