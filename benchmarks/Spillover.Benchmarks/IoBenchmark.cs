using System.Text;
using System.Text.Json;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>Reading JSON against the framework's own parser, and the command on one core and on two.</summary>
internal static class IoBenchmark
{
    public static void Run(string[] args)
    {
        static List<byte[]> Texts(string name, int seed) =>
            [
                .. SpeedBenchmark
                    .Make(name, seed, 200)
                    .Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction))),
            ];
        static void Ours(byte[] text) => AuctionJson.Parse(text);
        static void Theirs(byte[] text) => JsonDocument.Parse(text).Dispose();

        var warm = Workloads.Names.SelectMany(name => Texts(name, -1).Take(3)).ToList();
        Timing.WarmUp(warm, Ours);
        Timing.WarmUp(warm, Theirs);
        Report.Header("Reading", "`JsonDocument.Parse`", "`AuctionJson.Parse`", "Ratio");
        foreach (var name in Workloads.Names)
        {
            var texts = Texts(name, 1);
            var passes = Enumerable
                .Range(0, 5)
                .Select(_ => (Theirs: Timing.Of(texts, Theirs).Median, Ours: Timing.Of(texts, Ours).Median));
            var (theirs, ours) = passes.OrderBy(pass => pass.Ours / pass.Theirs).ElementAt(2);
            Report.Row($"`{name}`", Report.Time(theirs), Report.Time(ours), Report.Times(ours / theirs));
        }

        Report.Header(
            "`retail` auctions",
            "`--threads 1`",
            "`--threads 2`",
            "Speed-up",
            "That of two separate processes",
            "Peak memory on 2"
        );
        foreach (var count in (int[])[10_000, 60_000])
        {
            using var file = new TemporaryFile(
                Enumerable.Range(0, count).Select(i => AuctionJson.Serialize(Workloads.Make("retail", 1, i)))
            );
            var (one, two) = (
                CommandRun.Of("run", file.Path, "--threads", "1"),
                CommandRun.Of("run", file.Path, "--threads", "2")
            );

            // What the machine itself gives on two cores, with nothing shared.
            var both = Timing.Seconds(() =>
                Task.WaitAll(
                    Enumerable
                        .Range(0, 2)
                        .Select(_ => Task.Run(() => CommandRun.Of("run", file.Path, "--threads", "1")))
                )
            );
            Report.Row(
                $"{count:N0}",
                Report.Time(one.Seconds),
                Report.Time(two.Seconds),
                Report.Times(one.Seconds / two.Seconds),
                Report.Times(2 * one.Seconds / both),
                Report.Bytes(two.PeakBytes)
            );
        }
    }
}
