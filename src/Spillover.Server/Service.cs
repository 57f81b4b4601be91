using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;

namespace Spillover.Server;

/// <summary>The whole service: Kestrel, the key, the routes, the page and the metrics.</summary>
public static class Service
{
    private static readonly TimeSpan DrainFor = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The app of <c>spillover serve</c>, not yet started. It doesn't ask <see cref="ServerOptions.Objection()"/>.
    /// </summary>
    public static WebApplication Build(ServerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);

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
        builder.Services.AddRoutingCore();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = DrainFor + options.TimeLimit);
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Metrics.Name)
                    .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            );

        var app = builder.Build();
        var guard = new Guard(options.ApiKey, options.Log);
        app.Use((context, next) => guard.Serve(context, next, IsOpen(context.Request)));
        app.Use(ExplainMiss);
        app.UseOpenTelemetryPrometheusScrapingEndpoint();
        app.UseRouting();

        // The guard above has asked for the key already.
        app.MapSpillover(options with { ApiKey = null });
        app.MapMethods("/healthz", ["GET", "HEAD"], context =>
            Replies.Send(context, StatusCodes.Status200OK, "text/plain", "ok\n"u8.ToArray())
        );
        foreach (var (path, send) in Assets.Page.Append(new("/openapi.json", Assets.OpenApi)))
            app.MapMethods(path, ["GET", "HEAD"], send);
        return app;
    }

    private static bool IsOpen(HttpRequest request) =>
        request.Path.Value == "/healthz" || Assets.Page.ContainsKey(request.Path.Value ?? "");

    private static async Task ExplainMiss(HttpContext context, RequestDelegate next)
    {
        await next(context);
        var status = context.Response.StatusCode;
        var isMiss = status is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed;
        if (isMiss && !context.Response.HasStarted)
            await Replies.Problem(context, status, "/openapi.json lists the routes and their methods.");
    }
}
