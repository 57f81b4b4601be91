using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Spillover.Verification;

namespace Spillover.Benchmarks;

/// <summary>
/// Swaps the service's model every second under load, for some minutes, and then verifies a sample of its records.
/// </summary>
internal static class SoakBenchmark
{
    private const int Clients = 4;
    private const int Periods = 4;
    private const int SampledOneIn = 1000;

    public static void Run(string[] args)
    {
        var minutes = double.Parse(args.FirstOrDefault("3"), CultureInfo.InvariantCulture);
        var auctions = SpeedBenchmark.Make("retail", 1, 500);
        var bodies = auctions.ConvertAll(auction => AuctionJson.Serialize(auction with { Model = null }));
        using var model = new TemporaryFile([ModelText(0)]);
        using var server = CommandRun.Start("serve", "--urls", "http://127.0.0.1:0", "--model", model.Path);
        try
        {
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            client.BaseAddress = new Uri(server.StandardError.ReadLine()!.Split(' ')[^1]);
            var records = new ConcurrentBag<string>();
            using var swapping = new Timer(_ => Swap(model.Path), null, 1000, 1000);
            Report.Header("Period", "Requests", "Failed", "Models met", "Memory after");
            for (var period = 1; period <= Periods; period++)
            {
                var (sent, failed, models) = Load(client, bodies, records, TimeSpan.FromMinutes(minutes / Periods));
                server.Refresh();
                Report.Row(period, $"{sent:N0}", failed, models, Report.Bytes(server.WorkingSet64));
            }

            var verdicts = records.AsParallel().Select(record => Verifier.Verify(AuctionJson.Parse(record)).Verdict);
            Console.WriteLine($"\nSampled records: {string.Join(", ", verdicts.CountBy(verdict => verdict))}");
        }
        finally
        {
            server.Kill();
        }
    }

    private static string ModelText(long second) =>
        $$$"""{"version":3,"model":{"type":"ad-ad","window":2,"sameGroup":0.{{{500 + second % 500}}}}}""";

    private static void Swap(string path)
    {
        File.WriteAllText($"{path}.next", ModelText(Environment.TickCount64 / 1000));
        File.Move($"{path}.next", path, overwrite: true);
    }

    private static (int Sent, int Failed, int Models) Load(
        HttpClient client,
        List<string> bodies,
        ConcurrentBag<string> records,
        TimeSpan time
    )
    {
        var clock = Stopwatch.StartNew();
        var models = new ConcurrentDictionary<string, bool>();
        var sent = 0;
        var failed = 0;
        Task.WaitAll(Enumerable.Range(0, Clients).Select(_ => Task.Run(Send)));
        return (sent, failed, models.Count);

        async Task Send()
        {
            while (clock.Elapsed < time)
            {
                var number = Interlocked.Increment(ref sent);
                var isSampled = number % SampledOneIn == 0;
                using var body = new StringContent(bodies[(number + number / SampledOneIn) % bodies.Count]);
                using var reply = await client.PostAsync($"/v1/auctions?record={isSampled}", body);
                var text = await reply.Content.ReadAsStringAsync();
                if (!reply.IsSuccessStatusCode)
                    Interlocked.Increment(ref failed);
                else if (isSampled)
                    records.Add(text);
                else
                    models[text.Split("\"model\":\"")[1][..12]] = true;
            }
        }
    }
}
