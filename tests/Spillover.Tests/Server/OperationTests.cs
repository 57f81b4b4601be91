using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Spillover.Server;
using Spillover.Synthetic;
using Spillover.Tests.Exact;
using static Spillover.Tests.Support.ServerProcess;

namespace Spillover.Tests.Server;

/// <summary>
/// The service under strain. These tests order events by waiting for them, and time nothing. HAProxy has time limits of
/// its own, so no other test runs beside them.
/// </summary>
[Collection(nameof(OperationTests))]
[CollectionDefinition(nameof(OperationTests), DisableParallelization = true)]
public class OperationTests
{
    private static readonly string Hard = AuctionJson.Serialize(TimeLimitTests.Hard with
    {
        TimeLimit = TimeSpan.FromHours(1),
    });
    private static readonly string Easy = File.ReadAllText(Example("search.json"));

    [Fact]
    public async Task The_server_caps_the_time_limit_and_counts_the_time_out()
    {
        using var server = new ServerProcess(null);
        Assert.True((bool)(await server.Json("/v1/auctions", Hard))["timedOut"]);
        Assert.Equal(
            (1, 0),
            (
                await server.Metric("spillover_auctions_timed_out_total"),
                await server.Metric("spillover_auctions_shed_total")
            )
        );
        await server.Post("/v1/auctions", Easy);
        Assert.InRange(await server.Metric("spillover_auction_duration_seconds_count"), 1, 2);
    }

    [Fact]
    public async Task Hard_auctions_starve_no_easy_one_and_those_too_many_are_shed_until_their_clients_leave()
    {
        using var server = new ServerProcess(null, "--threads", "1", "--time-limit-ms", "600000");
        using var leave = new CancellationTokenSource();
        var hard = Enumerable.Range(0, 5).Select(_ => server.Post("/v1/auctions", Hard, leave.Token)).ToList();
        var shed = await await Task.WhenAny(hard);
        Assert.Equal(
            (HttpStatusCode.ServiceUnavailable, TimeSpan.FromSeconds(1)),
            (shed.StatusCode, shed.Headers.RetryAfter.Delta)
        );
        Assert.Equal(1, await server.Metric("spillover_auctions_shed_total"));

        Assert.Equal("ok\n", await server.Client.GetStringAsync("/healthz", Cancellation));
        for (var i = 0; i < 20; i++)
            Assert.True((bool)(await server.Json("/v1/auctions", Easy))["truthful"]);
        Assert.Equal(4, hard.Count(request => !request.IsCompleted));

        // Their limit is ten minutes, so a place for a long auction comes free only if leaving stops them.
        await leave.CancelAsync();
        var another = AuctionJson.Serialize(TimeLimitTests.Hard with { TimeLimit = TimeSpan.FromMilliseconds(300) });
        await Until(async () => (await server.Post("/v1/auctions", another)).IsSuccessStatusCode);
    }

    [Fact]
    public async Task The_queue_is_bounded()
    {
        using var workers = new Workers(threads: 1, capacity: 2);
        using ManualResetEventSlim started = new(),
            release = new();
        var first = workers.TryRun(_ =>
        {
            started.Set();
            return release.Wait(TimeSpan.FromMinutes(1), Cancellation);
        });
        started.Wait(Cancellation);
        Task<bool>[] later = [.. Enumerable.Range(0, 4).Select(_ => workers.TryRun(_ => true))];
        Assert.Equal([true, true, false, false], later.Select(task => task is not null));
        release.Set();
        Assert.All(await Task.WhenAll(first, later[0], later[1]), Assert.True);
    }

    [Fact]
    public async Task SIGTERM_answers_what_was_accepted_and_no_bid_is_ever_logged()
    {
        Property.IsLongRun();
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM");
        using var server = new ServerProcess(null, "--threads", "1", "--time-limit-ms", "4000");
        await server.Post("/v1/auctions", """{"slots":1,"ads":[{"id":"a","bid":-123456}]}""");

        // Once one of five is shed, the other four are known to be running.
        var hard = Enumerable.Range(0, 5).Select(_ => server.Text("/v1/auctions", Hard)).ToList();
        hard.Remove(await Task.WhenAny(hard));
        await server.Signal("TERM");
        Assert.All(await Task.WhenAll(hard), reply =>
            Assert.Equal(100, JsonNode.Parse(reply)["slots"].AsArray().Count)
        );
        await server.Process.WaitForExitAsync(Cancellation);
        Assert.Equal(
            (0, "", ""),
            (
                server.Process.ExitCode,
                await server.Process.StandardError.ReadToEndAsync(Cancellation),
                await server.Process.StandardOutput.ReadToEndAsync(Cancellation)
            )
        );
    }

    [Fact]
    public async Task Behind_HAProxy_no_client_sees_a_replica_die()
    {
        Property.IsLongRun();
        using ServerProcess one = new(null, "--time-limit-ms", "20000"),
            two = new(null, "--time-limit-ms", "20000");
        await BehindHAProxy(one, two, async client =>
        {
            var auctions = Enumerable
                .Range(0, 50)
                .Select(i => Workloads.Make("retail", 1, i))
                .Select(auction =>
                    (Text: AuctionJson.Serialize(auction), Reply: AuctionJson.Serialize(Run(auction)) + "\n")
                )
                .ToList();
            await Parallel.ForAsync(
                0,
                2000,
                new ParallelOptions { MaxDegreeOfParallelism = 16 },
                async (i, cancellation) =>
                {
                    if (i == 800)
                    {
                        Assert.True(await one.Metric("spillover_auction_duration_seconds_count") > 50);
                        one.Process.Kill();
                    }

                    var response = await client.PostAsync(
                        "/v1/auctions",
                        new StringContent(auctions[i % 50].Text),
                        cancellation
                    );
                    Assert.Equal(auctions[i % 50].Reply, await response.Content.ReadAsStringAsync(cancellation));
                }
            );
            Assert.True(one.Process.HasExited);
        });
    }

    [Fact]
    public async Task Behind_HAProxy_a_shed_request_is_sent_twice_and_work_stops_when_its_client_leaves()
    {
        using var server = new ServerProcess(null, "--threads", "1", "--time-limit-ms", "600000");
        await BehindHAProxy(server, server, async client =>
        {
            using var leave = new CancellationTokenSource();
            var hard = Enumerable
                .Range(0, 5)
                .Select(_ => client.PostAsync("/v1/auctions", new StringContent(Hard), leave.Token))
                .ToList();
            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await await Task.WhenAny(hard)).StatusCode);
            Assert.Equal(2, await server.Metric("spillover_auctions_shed_total"));
            Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync("/metrics", Cancellation)).StatusCode);

            // HAProxy would give up on them by itself after 30 s.
            await leave.CancelAsync();
            var another = AuctionJson.Serialize(TimeLimitTests.Hard with
            {
                TimeLimit = TimeSpan.FromMilliseconds(100),
            });
            await Until(async () => (await server.Post("/v1/auctions", another)).IsSuccessStatusCode, mostTries: 100);
        });
    }

    private static async Task BehindHAProxy(ServerProcess one, ServerProcess two, Func<HttpClient, Task> test)
    {
        var haproxy = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin"
            .Split(':')
            .Select(folder => Path.Combine(folder, "haproxy"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(haproxy is null, "haproxy is not installed");
        var start = new ProcessStartInfo(haproxy, ["-db", "-f", Path.Combine(Root, "deploy", "haproxy.cfg")])
        {
            RedirectStandardError = true,
        };
        (
            start.Environment["SPILLOVER_LISTEN"],
            start.Environment["SPILLOVER_REPLICA_1"],
            start.Environment["SPILLOVER_REPLICA_2"]
        ) = (FreeAddress(), one.Client.BaseAddress.Authority, two.Client.BaseAddress.Authority);

        // A replica's first answer is slow, and HAProxy would take it out for that.
        await one.Client.GetStringAsync("/healthz", Cancellation);
        await two.Client.GetStringAsync("/healthz", Cancellation);
        using var balancer = Process.Start(start);
        try
        {
            using var client = ServerProcess.ClientOf($"http://{start.Environment["SPILLOVER_LISTEN"]}");
            await Until(async () =>
                await Record.ExceptionAsync(() => client.GetStringAsync("/healthz", Cancellation)) is null
            );
            await test(client);
        }
        finally
        {
            balancer.Kill();
        }
    }

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString();
    }
}
