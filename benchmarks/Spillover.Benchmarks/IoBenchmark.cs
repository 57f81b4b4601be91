using System.Text;
using System.Text.Json;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>Reading JSON against the framework's own parser, and the command on one core and on two.</summary>
internal static class IoBenchmark
{
    public static void Run(string[] args)
    {
        static List<byte[]> Texts(string name, int seed) => [.. SpeedBenchmark.Make(name, seed, 200).Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction)))];
        static void Ours(byte[] text) => AuctionJson.Parse(text);
        static void Theirs(byte[] text) => JsonDocument.Parse(text).Dispose();

        var warm = Workloads.Names.SelectMany(name => Texts(name, -1).Take(3)).ToList();
        Timing.WarmUp(warm, Ours);
        Timing.WarmUp(warm, Theirs);
        Report.Header("Reading", "`JsonDocument.Parse`", "`AuctionJson.Parse`", "Ratio");
        foreach (var name in Workloads.Names)
        {
            var texts = Texts(name, 1);
            var (theirs, ours) = (Timing.Of(texts, Theirs).Median, Timing.Of(texts, Ours).Median);
            Report.Row($"`{name}`", Report.Time(theirs), Report.Time(ours), Report.Times(ours / theirs));
        }

        Report.Header("`retail` auctions", "`--threads 1`", "`--threads 2`", "Speed-up", "Peak memory on 2");
        foreach (var count in (int[])[20_000, 100_000])
        {
            using var file = new TemporaryFile(Enumerable.Range(0, count).Select(i => AuctionJson.Serialize(Workloads.Make("retail", 1, i))));
            var (one, two) = (CommandRun.Of("run", file.Path, "--threads", "1"), CommandRun.Of("run", file.Path, "--threads", "2"));
            Report.Row($"{count:N0}", Report.Time(one.Seconds), Report.Time(two.Seconds), Report.Times(one.Seconds / two.Seconds), Report.Bytes(two.PeakBytes));
        }
    }
}
