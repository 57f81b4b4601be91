using System.Text.Json;
using Spillover.OpenRtb;
using Spillover.OpenRtb.Filling;
using Spillover.OpenRtb.Reading;

namespace Spillover.Benchmarks;

/// <summary>
/// OpenRTB pods from bytes to bytes, against the framework's parser; and the best pod against greedy filling.
/// </summary>
internal static class PodBenchmark
{
    private static readonly string[] Kinds = ["structured", "dynamic", "hybrid"];

    public static void Run(string[] args)
    {
        var seed = int.Parse(args.FirstOrDefault("1"), null);
        List<byte[]> Texts(string kind, Payload payload, int first, int count) =>
            [.. Enumerable.Range(first, count).Select(i => new MadeUpPod(kind, 200, i).ToJson(payload))];
        static void Parse(byte[] text) => JsonDocument.Parse(text).Dispose();
        var warm = Kinds
            .SelectMany(kind => Enum.GetValues<Payload>().SelectMany(payload => Texts(kind, payload, -10, 10)))
            .ToList();
        Timing.WarmUp(warm, text => Fill(text), seconds: 5);
        Timing.WarmUp(warm, Parse);

        Report.Header(
            "200 bids",
            "Each with",
            "Size",
            "Median",
            "99th",
            "Outside the engine",
            "`JsonDocument.Parse`",
            "Ratio",
            "Not proved"
        );
        foreach (
            var (kind, payload) in Enum.GetValues<Payload>()
                .SelectMany(payload => Kinds.Select(kind => (kind, payload)))
        )
        {
            var texts = Texts(kind, payload, 1000 * seed, payload == Payload.LeastToWin ? 30 : 300);
            var passes = Enumerable
                .Range(0, 5)
                .Select(_ => Measure(texts))
                .OrderBy(pass => pass.Outside / pass.Parse)
                .ToList();
            var (whole, outside, parse) = passes[2];
            var unproved = texts.Count(text => !PodAuctioneer.Run(text).Pods[0].Optimal);
            Report.Row(
                kind,
                payload,
                Report.Bytes(texts.Average(text => text.Length)),
                Report.Time(whole.Median),
                Report.Time(whole.Percentile(0.99)),
                Report.Time(outside),
                Report.Time(parse),
                Report.Times(outside / parse),
                unproved
            );
        }

        Report.Header("Pod", "Bids", "Over greedy by price", "Better in", "Over greedy by price a second", "Better in");
        foreach (var (kind, bids) in Kinds.SelectMany(kind => (int[])[20, 200], (kind, bids) => (kind, bids)))
        {
            var pods = Enumerable.Range(1000 * seed, 1000).Select(i => new MadeUpPod(kind, bids, i)).ToList();
            var best = pods.ConvertAll(pod =>
                PodAuctioneer.Run(pod.ToJson(Payload.Bare)).Pods[0].Ads.Sum(ad => ad.BidPrice)
            );
            object[] Over(Func<MadeUpPod.Offer, decimal> key)
            {
                var greedy = pods.ConvertAll(pod => pod.Greedy(key));
                return best.Zip(greedy).Any(sums => sums.First < sums.Second)
                    ? throw new InvalidOperationException("greedy filling beat the best pod")
                    :
                    [
                        $"+{Report.Percent((double)(best.Sum() / greedy.Sum() - 1))}",
                        Report.Percent(best.Zip(greedy).Average(sums => sums.First > sums.Second ? 1 : 0), 0),
                    ];
            }

            Report.Row([kind, bids, .. Over(offer => offer.Price), .. Over(offer => offer.Price / offer.Seconds)]);
        }

        static (Timing Whole, double Outside, double Parse) Measure(List<byte[]> texts)
        {
            var outside = new List<double>(texts.Count);
            var whole = Timing.Of(texts, text => outside.Add(Fill(text)));
            return (whole, outside.Order().ElementAt(outside.Count / 2), Timing.Of(texts, Parse).Median);
        }
    }

    /// <summary>Returns the seconds of reading, translating and writing.</summary>
    private static double Fill(byte[] text)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        var engine = new Engine(null, default);
        PodAuctioneer.Run(Envelope.Read(text), engine).ToJson();
        return (clock.Elapsed - engine.Spent).TotalSeconds;
    }
}
