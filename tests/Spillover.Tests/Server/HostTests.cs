using System.Net;
using System.Net.Http.Json;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;
using Spillover.Server;

namespace Spillover.Tests.Server;

/// <summary>The engine and the routes inside an app of a user's own.</summary>
public sealed class HostTests
{
    [Fact]
    public async Task A_minimal_API_takes_every_example_and_answers_as_the_command_does()
    {
        await using var app = await Start(app => app.MapPost("/", (Auction a) => Auctioneer.Run(a)));
        using var client = ServerProcess.ClientOf(app.Urls.Single());
        foreach (
            var name in (string[])
                ["first.json", "search.json", "shop.json", "shop-page.json", "feed.json", "video.json"]
        )
            Assert.Equal(
                Command("run", Example(name)).Output.TrimEnd(),
                await Text(await Post(client, "/", await File.ReadAllTextAsync(Example(name), Cancellation)))
            );
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await Post(client, "/", """{"slots":1,"reserv":1,"ads":[]}""")).StatusCode
        );

        var response = await client.PostAsJsonAsync(
            "/",
            new Auction { Slots = [1], Ads = [new("a", 3), new("b", 2.5m)] },
            Cancellation
        );
        Assert.Equal(2.5m, (await response.Content.ReadFromJsonAsync<Outcome>(Cancellation)).Slots[0].Price);
    }

    [Fact]
    public async Task Mapped_routes_take_a_prefix_and_keep_their_key_and_limits_to_themselves()
    {
        await using var app = await Start(app =>
        {
            app.MapGet("/", () => "mine");
            app.MapGroup("/ads")
                .MapSpillover(new ServerOptions
                {
                    ApiKey = "secret",
                    MaxBodyBytes = 100,
                    Model = ModelFile.Parse("""{"version":1,"slots":1}"""u8),
                });
        });
        using var client = ServerProcess.ClientOf(app.Urls.Single());
        const string Auction = """{"ads":[{"id":"a","bid":3},{"id":"b","bid":2}]}""";
        Assert.Equal("mine", await client.GetStringAsync("/", Cancellation));
        Assert.Equal("", await Text(await client.GetAsync("/healthz", Cancellation)));
        foreach (var path in (string[])["auctions", "auctions/batch", "explain", "complete"])
            Assert.Equal(HttpStatusCode.Unauthorized, (await Post(client, $"/ads/v1/{path}", Auction)).StatusCode);

        client.DefaultRequestHeaders.Add("X-API-Key", "secret");
        using var folder = new Folder();
        var expected = Piped(
            Auction,
            "run",
            "-",
            "--model",
            folder.Write("m.json", """{"version":1,"slots":1}""")
        ).Output;
        Assert.Equal(expected, await Text(await Post(client, "/ads/v1/auctions", Auction)));
        Assert.Equal(
            expected + expected,
            await Text(await Post(client, "/ads/v1/auctions/batch", $"{Auction}\n{Auction}"))
        );
        Assert.Contains(
            "ads[0].bid",
            await Text(await Post(client, "/ads/v1/auctions", Auction.Replace("3", "-3", StringComparison.Ordinal)))
        );
        var tooLarge = await Post(client, "/ads/v1/auctions", Auction.PadRight(101));
        Assert.Equal(
            (HttpStatusCode.RequestEntityTooLarge, "application/problem+json"),
            (tooLarge.StatusCode, tooLarge.Content.Headers.ContentType.MediaType)
        );
    }

    [Fact]
    public async Task Settings_that_could_serve_nothing_or_everyone_are_refused()
    {
        await using var app = WebApplication.CreateSlimBuilder().Build();
        ServerOptions[] bad =
        [
            new() { Threads = 0 },
            new() { Queue = 0 },
            new() { TimeLimit = default },
            new() { MaxBodyBytes = 0 },
            new() { ApiKey = "" },
        ];
        Assert.All(bad, options => Assert.ThrowsAny<ArgumentException>(() => app.MapSpillover(options)));
    }

    private static async Task<WebApplication> Start(Action<WebApplication> map)
    {
        var builder = WebApplication.CreateBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        map(app);
        await app.StartAsync(Cancellation);
        return app;
    }

    private static Task<HttpResponseMessage> Post(HttpClient client, string path, string body) =>
        client.PostAsync(path, new StringContent(body, Encoding.UTF8, "application/json"), Cancellation);

    private static Task<string> Text(HttpResponseMessage response) => response.Content.ReadAsStringAsync(Cancellation);
}
