using System.Diagnostics;
using System.Globalization;

namespace Spillover.Benchmarks;

/// <summary>
/// The service under wrk on loopback, against the command on the same cores, which wrk shares. Each run ends by itself.
/// </summary>
internal static class LoadBenchmark
{
    private const int Distinct = 2000,
        Repeats = 20,
        ManyConnections = 600;

    public static void Run(string[] args)
    {
        var auctions = SpeedBenchmark.Make("retail", 1, Distinct);
        List<string> lines = [.. auctions.Select(AuctionJson.Serialize)];
        using TemporaryFile input = new(lines),
            expected = new(auctions.Select(auction => AuctionJson.Serialize(Auctioneer.Run(auction))));
        using var batch = new TemporaryFile(Enumerable.Repeat(lines, Repeats).SelectMany(all => all));
        var command = Distinct * Repeats / CommandRun.Of("run", batch.Path).Seconds;

        using var server = CommandRun.Start("serve", "--urls", "http://127.0.0.1:0");
        try
        {
            var url = server.StandardError.ReadLine()!.Split(' ')[^1];
            FirstRequests(url);
            Load(connections: 32, restMs: 0, seconds: 5);
            Report.Header(
                "Load",
                "Offered a second",
                "Answered a second",
                "Against `run`",
                "Shed",
                "Timed out",
                "Wrong or failed",
                "Median",
                "99th",
                "Memory after"
            );
            Report.Row("`spillover run`", "", $"{command:N0}", "", "", "", "", "", "", "");
            var sustained = Row("32 connections", Load(connections: 32, restMs: 0, seconds: 15));

            // wrk waits for each reply, so a rate is set by many connections that rest; they aim a little above twice.
            for (var period = 1; period <= 3; period++)
                Row(
                    $"Overload, period {period}",
                    Load(ManyConnections, restMs: (int)(1000 * ManyConnections / (2 * sustained) * 0.7), seconds: 10)
                );

            double[] Load(int connections, int restMs, int seconds)
            {
                string[] options =
                [
                    "-t1",
                    $"-c{connections}",
                    $"-d{seconds}s",
                    "--timeout",
                    "10s",
                    "-s",
                    Path.Combine(AppContext.BaseDirectory, "load.lua"),
                    url,
                    "--",
                    input.Path,
                    expected.Path,
                    $"{restMs}",
                ];
                using var wrk = Process.Start(new ProcessStartInfo("wrk", options) { RedirectStandardOutput = true })!;
                return
                [
                    .. wrk
                        .StandardOutput.ReadToEnd()
                        .Split("\nresult ")[1]
                        .Split(' ')
                        .Select(number => double.Parse(number, CultureInfo.InvariantCulture)),
                ];
            }

            double Row(string name, double[] result)
            {
                var (seconds, right, shed, late, wrong) = (result[0], result[1], result[2], result[3], result[4]);
                var all = right + shed + late + wrong;
                server.Refresh();
                Report.Row(
                    name,
                    $"{all / seconds:N0}",
                    $"{right / seconds:N0}",
                    Report.Percent(right / seconds / command, 0),
                    Report.Percent(shed / all, 0),
                    late,
                    wrong,
                    Report.Time(result[5]),
                    Report.Time(result[6]),
                    Report.Bytes(server.WorkingSet64)
                );
                return right / seconds;
            }
        }
        finally
        {
            server.Kill();
        }
    }

    private static void FirstRequests(string url)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var late = Synthetic.Workloads.Names.Count(name =>
        {
            using var response = client
                .PostAsync(
                    $"{url}/v1/auctions",
                    new StringContent(AuctionJson.Serialize(Synthetic.Workloads.Make(name, 1, 0)))
                )
                .Result.EnsureSuccessStatusCode();
            return response.Content.ReadAsStringAsync().Result.Contains("\"timedOut\":true", StringComparison.Ordinal);
        });
        Console.WriteLine($"\nOf the first request of each workload after start-up, {late} timed out.");
    }
}
