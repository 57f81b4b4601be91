using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;
using Spillover.Analysis;
using Spillover.OpenRtb;

namespace Spillover.Server;

/// <summary>Has the JIT compile the code of a request before a real one waits for that.</summary>
internal static class Warming
{
    // Enough calls for the JIT to take the code for hot.
    private const int Calls = 100;

    private static readonly byte[][] Auctions =
    [
        .. Synthetic.WarmUp.Auctions().Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction))),
    ];

    private static readonly Lazy<bool> Engine = new(RunEngine);

    /// <summary>It takes about a second, once in a process.</summary>
    public static void OfEngine() => _ = Engine.Value;

    /// <summary>
    /// Sends requests to a service of its own, so that the real one's metrics count none of them. That one listens on a
    /// free loopback port, for a moment, with a key that no one else has.
    /// </summary>
    public static void OfHttp(ModelFile? model, Func<ServerOptions, WebApplication> build)
    {
        var key = $"{Guid.NewGuid()}";
        using var app = build(new ServerOptions
        {
            Urls = ["http://127.0.0.1:0"],
            ApiKey = key,
            Model = model,
            Threads = 1,
        });
        try
        {
            app.Start();
            var url = new Uri(app.Urls.Single());
            for (var call = 0; call < Calls; call++)
                Post(
                    url,
                    call % 2 == 0 ? "/v1/auctions" : "/v1/auctions?record=true",
                    key,
                    Auctions[call % Auctions.Length]
                );
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            // Without loopback, the first request is only slower.
        }

        app.StopAsync().GetAwaiter().GetResult();
    }

    private static bool RunEngine()
    {
        var pod = Assets.Resource("openrtb.json");
        for (var call = 0; call < Calls; call++)
            PodAuctioneer.Run(pod).ToJson();

        var clock = Stopwatch.StartNew();
        do
        {
            foreach (var auction in Auctions.Select(text => AuctionJson.Parse(text)))
            {
                AuctionJson.Serialize(Explainer.Explain(auction, [auction.Ads[0].Id]));
                AuctionJson.Serialize(
                    Proposer.Run(auction, slates => slates.Select(slate => slate.Select(_ => 0.1)), 20, 1).Outcome
                );
            }
        } while (RuntimeFeature.IsDynamicCodeCompiled && clock.ElapsedMilliseconds < 1000);
        return true;
    }

    /// <summary>On a plain socket, since an HTTP client would take longer to compile than the server does.</summary>
    private static void Post(Uri url, string path, string key, byte[] body)
    {
        var head =
            $"POST {path} HTTP/1.1\r\nHost: {url.Authority}\r\nX-API-Key: {key}\r\nContent-Type: application/json\r\n"
            + $"Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
        using var client = new TcpClient(url.Host, url.Port) { ReceiveTimeout = 10_000 };
        client.GetStream().Write([.. Encoding.ASCII.GetBytes(head), .. body]);
        client.GetStream().CopyTo(Stream.Null);
    }
}
