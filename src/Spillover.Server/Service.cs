using System.Runtime.InteropServices;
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
    // Room for some thousands of ad= parameters.
    private const int LongestRequestLine = 1 << 16;

    private static readonly TimeSpan DrainFor = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The app of <c>spillover serve</c>, not yet started. It doesn't ask <see cref="ServerOptions.Objection()"/>.
    /// This call takes about two seconds, to warm it up. Once it runs, SIGHUP loads its files again.
    /// </summary>
    /// <exception cref="IOException">One of <see cref="ServerOptions.Files"/> is broken.</exception>
    public static WebApplication Build(ServerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.CheckRanges();
        Warming.OfEngine();
        Warming.OfHttp(options.Model, Assemble);
        return Assemble(options);
    }

    private static WebApplication Assemble(ServerOptions options)
    {
        var routes = new Routes(options);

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
                kestrel.Limits.MaxRequestLineSize = LongestRequestLine;
                kestrel.Limits.MaxConcurrentConnections = 10_000;
            });
        builder.Services.AddRoutingCore();
        builder.Services.Configure<HostOptions>(host =>
            host.ShutdownTimeout = options.StopDelay + DrainFor + options.TimeLimit
        );
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Metrics.Name)
                    .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            );

        var app = builder.Build();
        var guard = new Guard(options.ApiKey, options.Log);
        app.UseRouting();
        app.Use((context, next) => guard.Serve(context, next, IsOpen(context)));
        app.Use(ExplainMiss);
        app.UseOpenTelemetryPrometheusScrapingEndpoint();

        routes.Map(app, guard).WithMetadata(guard);
        Follow(app.Lifetime, routes, options.StopDelay);
        app.MapMethods("/healthz", ["GET", "HEAD"], SayOk);
        app.MapMethods("/ready", ["GET", "HEAD"], context =>
            app.Lifetime.ApplicationStopping.IsCancellationRequested
                ? Replies.Problem(context, StatusCodes.Status503ServiceUnavailable, "The server is stopping.")
                : SayOk(context)
        );
        foreach (var (path, send) in Assets.Page.Append(new("/openapi.json", Assets.OpenApi)))
            app.MapMethods(path, ["GET", "HEAD"], send);
        return app;
    }

    private static void Follow(IHostApplicationLifetime lifetime, Routes routes, TimeSpan stopDelay)
    {
        lifetime.ApplicationStarted.Register(() =>
        {
            var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
            {
                signal.Cancel = true;
                routes.Catalogue.Refresh(all: true);
            });
            lifetime.ApplicationStopped.Register(hangUp.Dispose);
        });

        // The server stops listening only once this has returned.
        lifetime.ApplicationStopping.Register(() => Thread.Sleep(stopDelay));
        lifetime.ApplicationStopped.Register(routes.Dispose);
    }

    private static Task SayOk(HttpContext context) =>
        Replies.Send(context, StatusCodes.Status200OK, "text/plain", "ok\n"u8.ToArray());

    /// <summary>A route that has a guard of its own asks for the key itself, so that a refusal is counted.</summary>
    private static bool IsOpen(HttpContext context) =>
        context.Request.Path.Value is "/healthz" or "/ready"
        || Assets.Page.ContainsKey(context.Request.Path.Value ?? "")
        || context.GetEndpoint()?.Metadata.GetMetadata<Guard>() is not null;

    private static async Task ExplainMiss(HttpContext context, RequestDelegate next)
    {
        await next(context);
        var status = context.Response.StatusCode;
        var isMiss = status is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed;
        if (isMiss && !context.Response.HasStarted)
            await Replies.Problem(context, status, "/openapi.json lists the routes and their methods.");
    }
}
