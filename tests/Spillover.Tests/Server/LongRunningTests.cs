using System.Net;
using System.Net.Sockets;
using System.Text;
using Spillover.Synthetic;
using static Spillover.Tests.Support.ServerProcess;

namespace Spillover.Tests.Server;

/// <summary>What a service needs to run for months: new models, overrides, probes, metrics and little memory.</summary>
public class LongRunningTests
{
    private const string Bids = """{"ads":[{"id":"a","bid":4},{"id":"b","bid":2},{"id":"c","bid":1}]}""";
    private const string Page =
        """{"slots":[1,0.5],"ads":[{"id":"a","bid":4},{"id":"b","bid":2},{"id":"c","bid":1}]}""";

    [Fact]
    public async Task A_model_is_swapped_by_a_write_a_rename_or_a_link_and_a_broken_one_changes_nothing()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGHUP");
        using var folder = new Folder();
        var first = folder.Write("first.json", Model(1));
        var link = File.CreateSymbolicLink(first + ".link", first).FullName;
        using var server = new ServerProcess(null, "--model", link, "--time-limit-ms", "10000");

        await AssertServes(server, "", 1);
        File.WriteAllText(first, Model(2));
        await AssertServes(server, "", 2);
        var ofSameTime = folder.Write("next.json", Model(3));
        File.SetLastWriteTimeUtc(ofSameTime, File.GetLastWriteTimeUtc(first));
        File.Move(ofSameTime, first, overwrite: true);
        await AssertServes(server, "", 3);
        File.Move(
            File.CreateSymbolicLink(link + "2", folder.Write("other.json", Model(4))).FullName,
            link,
            overwrite: true
        );
        await AssertServes(server, "", 4);

        folder.Write("other.json", "{\"version\":");
        Assert.Contains($"{link} is not valid", await server.Process.StandardError.ReadLineAsync(Cancellation));
        await server.Signal("HUP");
        await Until(async () => await server.Metric("spillover_reloads_failed_total") == 2);
        await AssertServes(server, "", 4);
        var metrics = await server.Client.GetStringAsync("/metrics", Cancellation);
        Assert.Contains(
            ModelFile.Parse(Encoding.UTF8.GetBytes(Model(4))).Hash,
            metrics.Split('\n').Single(line => line.StartsWith("spillover_model_age_seconds", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task Rates_are_loaded_again_too()
    {
        const string Pod = """
            {"request":{"id":"r","at":1,"imp":[{"id":"1","video":{}}]},
             "responses":[{"id":"r","cur":"EUR","seatbid":[{"bid":[{"id":"b","impid":"1","price":10,"dur":15}]}]}]}
            """;
        static string Rates(int dollars) => $"{{\"conversions\":{{\"EUR\":{{\"USD\":{dollars}}}}}}}";
        using var folder = new Folder();
        var rates = folder.Write("rates.json", Rates(2));
        using var server = new ServerProcess(null, "--rates", rates, "--time-limit-ms", "10000");
        string Expected() => Piped(Pod, "pod", "-", "--rates", rates).Output;

        var before = Expected();
        Assert.Equal(before, await server.Text("/v1/openrtb/pods", Pod));
        folder.Write("rates.json", Rates(3));
        var after = Expected();
        Assert.NotEqual(before, after);
        await Until(async () => await server.Text("/v1/openrtb/pods", Pod) == after);
    }

    [Fact]
    public async Task A_folder_serves_models_by_name_as_they_come_and_go()
    {
        using var folder = new Folder();
        var phone = folder.Write("phone.json", Model(1));
        folder.Write("phone.json.tmp", "half a file");
        using var server = new ServerProcess(
            null,
            "--models",
            Path.GetDirectoryName(phone),
            "--time-limit-ms",
            "10000"
        );

        await AssertServes(server, "?model=phone", 1);
        Assert.Contains("did you mean 'phone'?", await Refused(server, "/v1/auctions/batch?model=phon"));
        folder.Write("desktop.model.json", Model(2));
        await AssertServes(server, "?model=desktop", 2);
        File.Delete(phone);
        await Until(async () =>
            (await server.Post("/v1/auctions?model=phone", Bids)).StatusCode == HttpStatusCode.BadRequest
        );

        folder.Write("broken.json", "[]");
        Assert.Contains("broken.json is not valid", Command("serve", "--models", Path.GetDirectoryName(phone)).Error);
    }

    [Fact]
    public async Task Parameters_override_as_options_do_and_a_slip_is_named()
    {
        using var server = new ServerProcess(null, "--time-limit-ms", "10000");
        foreach (var route in (string[])["/v1/auctions", "/v1/auctions/batch"])
        {
            Assert.Equal(
                Piped(Page, "run", "-", "--pricing", "gsp").Output,
                await server.Text($"{route}?pricing=GSP&id=7&model=x", Page)
            );
            Assert.Equal(
                Piped(Page, "run", "-", "--allocator", "rank").Output,
                await server.Text($"{route}?allocator=rank", Page)
            );
        }

        Assert.Equal(5000, (int)(await server.Json("/v1/auctions?timeLimitMs=5000&record=true", Page))["timeLimitMs"]);
        Assert.Equal(10000, (int)(await server.Json("/v1/auctions?timeLimitMs=1e9&record=true", Page))["timeLimitMs"]);
        foreach (var route in (string[])["auctions", "auctions/batch", "explain", "complete", "propose"])
        {
            foreach (
                var parameter in (string[])
                    ["pricng=gsp", "pricing=gps", "time_limit_ms=5", "timeLimitMs=0", "allocator=best"]
            )
                Assert.Contains(
                    $"\"path\":\"{parameter.Split('=')[0]}\"",
                    await Refused(server, $"/v1/{route}?{parameter}")
                );
        }

        var manyAds = string.Join('&', Enumerable.Repeat("ad=a", 4000));
        Assert.Single((await server.Json($"/v1/explain?{manyAds}", Page))["ads"].AsArray());
    }

    [Fact]
    public async Task The_time_limit_includes_the_wait_for_the_body()
    {
        using var server = new ServerProcess(null, "--time-limit-ms", "200");
        var body = AuctionJson.Serialize(Workloads.Make("retail", 1, 0));
        using var client = new TcpClient(server.Client.BaseAddress.Host, server.Client.BaseAddress.Port);
        using var reader = new StreamReader(client.GetStream());
        var head =
            "POST /v1/auctions HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nConnection: close\r\n"
            + $"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n";
        client.GetStream().Write(Encoding.UTF8.GetBytes(head));
        Assert.Contains("100", await reader.ReadLineAsync(Cancellation));
        await Task.Delay(300, Cancellation);
        client.GetStream().Write(Encoding.UTF8.GetBytes(body));

        Assert.Contains("\"timedOut\":true", await reader.ReadToEndAsync(Cancellation));
    }

    [Fact]
    public async Task Metrics_count_replies_and_what_the_auctions_earn_once()
    {
        using var server = new ServerProcess("secret", "--time-limit-ms", "10000");
        await server.Post("/v1/auctions", Page);
        server.Client.DefaultRequestHeaders.Add("X-API-Key", "secret");
        await server.Post("/v1/auctions", Page);
        await server.Post("/v1/explain", Page);
        await server.Post("/v1/prices", await server.Text("/v1/auctions?prices=later&record=true", Page));
        await server.Post("/v1/auctions", "{");
        await Until(async () => await server.Metric("spillover_replies_total") == 6);

        var metrics = await server.Client.GetStringAsync("/metrics", Cancellation);
        foreach (var (status, count) in new[] { (200, 4), (400, 1), (401, 1) })
            Assert.Contains($"status=\"{status}\"}} {count}", metrics);
        Assert.Equal(2 * 2.0, await server.Metric("spillover_expected_revenue_total"));
        Assert.Equal(2 * 5.0, await server.Metric("spillover_expected_welfare_total"));
        Assert.Equal(2 * 2, await server.Metric("spillover_ads_shown_total"));
        Assert.Equal(0, await server.Metric("spillover_auctions_explored_total"));
        await server.Post("/v1/auctions", "{\"id\":\"x\",\"explore\":1," + Page[1..]);
        Assert.Equal(1, await server.Metric("spillover_auctions_explored_total"));
    }

    [Fact]
    public async Task It_is_ready_without_a_key_until_it_is_told_to_stop_and_still_serves_then()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM");
        using var server = new ServerProcess("secret", "--stop-delay-ms", "600000");
        Assert.Equal("ok\n", await server.Client.GetStringAsync("/ready", Cancellation));
        await server.Signal("TERM");
        await Until(async () =>
            (await server.Client.GetAsync("/ready", Cancellation)).StatusCode == HttpStatusCode.ServiceUnavailable
        );
        server.Client.DefaultRequestHeaders.Add("X-API-Key", "secret");
        Assert.True((await server.Post("/v1/auctions", Page)).IsSuccessStatusCode);
    }

    /// <summary>The heap of a container of 512 MiB.</summary>
    [Fact]
    public async Task With_little_memory_large_auctions_are_shed_and_the_service_recovers()
    {
        Property.IsLongRun();
        using var server = WithHeap(0x18000000, "--time-limit-ms", "10000");
        var large = OfSize(60_000_000);
        await Parallel.ForAsync(0, 16, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (_, _) =>
            Assert.Contains(
                await StatusOf(large),
                (HttpStatusCode?[])[HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable, null]
            )
        );

        foreach (var body in (byte[][])[OfSize(8_000_000), large, large, Encoding.UTF8.GetBytes(Page)])
            Assert.Equal(HttpStatusCode.OK, await StatusOf(body));
        Assert.DoesNotContain("status=\"500\"", await server.Client.GetStringAsync("/metrics", Cancellation));

        static byte[] OfSize(int bytes)
        {
            var meta = new string('x', bytes / 50_000 - 40);
            var ads = Enumerable.Range(0, 50_000).Select(i => $"{{\"id\":\"a{i}\",\"bid\":{i},\"meta\":\"{meta}\"}}");
            return Encoding.UTF8.GetBytes($"{{\"slots\":3,\"ads\":[{string.Join(',', ads)}]}}");
        }

        // Null if the server shed it and hung up before all was sent.
        async Task<HttpStatusCode?> StatusOf(byte[] body)
        {
            try
            {
                return (
                    await server.Client.PostAsync("/v1/auctions", new ByteArrayContent(body), Cancellation)
                ).StatusCode;
            }
            catch (HttpRequestException)
            {
                return null;
            }
        }
    }

    private static string Model(int tenths) => $"{{\"version\":1,\"slots\":[0.{tenths}]}}";

    private static async Task<string> Refused(ServerProcess server, string path)
    {
        var reply = await server.Post(path, Page);
        Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        return await reply.Content.ReadAsStringAsync(Cancellation);
    }

    /// <summary>Waits for the model of some prominence. Its hash and its click rates must come together.</summary>
    private static Task AssertServes(ServerProcess server, string query, int tenths) =>
        Until(async () =>
        {
            var outcome = await server.Json($"/v1/auctions{query}", Bids);
            var hasHash = (string)outcome["model"] == ModelFile.Parse(Encoding.UTF8.GetBytes(Model(tenths))).Hash;
            Assert.True(query != "" || outcome["errors"] is null);
            Assert.Equal(hasHash, (double?)outcome["slots"]?[0]["clickRate"] == tenths / 10.0);
            return hasHash;
        });
}
