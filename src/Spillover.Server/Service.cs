using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace Spillover.Server;

/// <summary>Puts the service together: Kestrel, the key, and the routes.</summary>
public static class Service
{
    private static readonly TimeSpan DrainFor = TimeSpan.FromSeconds(30);

    public static WebApplication Build(ServerOptions options)
    {
        // The empty builder reads no settings file or variable that could open another port, and has no logger that
        // could see a bid.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .UseUrls(options.Urls)
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;

                // Kestrel's own limit would count the framing of chunks, so the routes count for themselves.
                kestrel.Limits.MaxRequestBodySize = null;
                kestrel.Limits.MaxConcurrentConnections = 10_000;
            });
        builder
            .Services.AddRoutingCore()
            .AddSingleton(_ => new Workers(options.Threads, options.Queue ?? 48 * options.Threads))
            .AddSingleton(_ => new Metrics());
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = DrainFor + options.TimeLimit);
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Metrics.Name)
                    .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            );

        var app = builder.Build();
        var auctions = new AuctionRoutes(
            options,
            app.Services.GetRequiredService<Workers>(),
            app.Services.GetRequiredService<Metrics>()
        );
        var key = options.ApiKey is null ? null : Digest(options.ApiKey);
        app.Use((context, next) => Guard(context, next, key, options));
        app.UseOpenTelemetryPrometheusScrapingEndpoint();
        app.UseRouting();
        app.MapPost("/v1/auctions", auctions.Run);
        app.MapPost("/v1/auctions/batch", new BatchRoute(auctions, options).Run);
        app.MapPost("/v1/explain", auctions.Explain);
        app.MapPost("/v1/complete", auctions.FillIn);
        app.MapMethods("/healthz", ["GET", "HEAD"], context =>
            Replies.Send(context, StatusCodes.Status200OK, "text/plain", "ok\n"u8.ToArray())
        );
        foreach (var (path, send) in Assets.Page.Append(new("/openapi.json", Assets.OpenApi)))
            app.MapMethods(path, ["GET", "HEAD"], send);
        AuctionRoutes.WarmUp();
        return app;
    }

    // Digests have one length, so comparing them tells nothing of the key's.
    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static bool HasKey(HttpRequest request, byte[] key)
    {
        var bearer = request.Headers.Authorization.ToString();
        var offered = bearer.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? bearer[7..].Trim()
            : request.Headers["X-API-Key"].ToString();
        return CryptographicOperations.FixedTimeEquals(Digest(offered), key);
    }

    /// <summary>
    /// Asks for the key wherever a path isn't known to be open, and turns every failure into problem details.
    /// </summary>
    private static async Task Guard(HttpContext context, RequestDelegate next, byte[]? key, ServerOptions options)
    {
        try
        {
            var path = context.Request.Path.Value ?? "";
            if (
                key is not null
                && path != "/healthz"
                && !Assets.Page.ContainsKey(path)
                && !HasKey(context.Request, key)
            )
            {
                context.Response.Headers.WWWAuthenticate = "Bearer";
                await Replies.Problem(
                    context,
                    StatusCodes.Status401Unauthorized,
                    "Send the API key as 'Authorization: Bearer KEY' or as 'X-API-Key: KEY'."
                );
                return;
            }

            await next(context);
            if (
                !context.Response.HasStarted
                && context.Response.StatusCode is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed
            )
                await Replies.Problem(
                    context,
                    context.Response.StatusCode,
                    "/openapi.json lists the routes and their methods."
                );
        }
        catch (BadHttpRequestException error) when (!context.Response.HasStarted)
        {
            await Replies.Problem(context, error.StatusCode, error.Message);
        }
        catch (InvalidDataException error) when (!context.Response.HasStarted)
        {
            await Replies.Problem(
                context,
                StatusCodes.Status400BadRequest,
                $"The body can't be read: {error.Message}."
            );
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or InvalidDataException)
        {
            context.Abort();
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            // An exception's message may quote the input, so only its type is logged.
            options.Log($"a request failed with {error.GetType().Name}");
            await Replies.Problem(
                context,
                StatusCodes.Status500InternalServerError,
                "The server failed on this request."
            );
        }
    }
}
