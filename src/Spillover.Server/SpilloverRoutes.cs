using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Spillover.Server;

/// <summary>Puts the service's routes into an ASP.NET Core app of your own.</summary>
public static partial class SpilloverRoutes
{
    /// <summary>
    /// Maps the routes under <c>/v1</c>, with their limits, key and problem details. They run on threads of their own
    /// until the app stops, and publish the meter <c>Spillover</c>. This call takes about a second, to warm them up.
    /// </summary>
    /// <param name="routes">The app, or a group that gives a prefix.</param>
    /// <param name="options">The settings. Where to listen is up to the app.</param>
    /// <returns>Their group, for conventions such as <c>RequireAuthorization</c>.</returns>
    public static RouteGroupBuilder MapSpillover(this IEndpointRouteBuilder routes, ServerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(routes);
        options ??= new ServerOptions();
        options.CheckRanges();
        var services = routes.ServiceProvider;
        var intake = Start(options, services.GetRequiredService<IHostApplicationLifetime>());
        var auctions = new AuctionRoutes(options, intake);
        var logger = services.GetRequiredService<ILoggerFactory>().CreateLogger(Metrics.Name);
        var guard = new Guard(options.ApiKey, options.Log + (failure => LogFailure(logger, failure)));

        var group = routes.MapGroup("/v1");
        Map("/auctions", auctions.Run);
        Map("/auctions/batch", new BatchRoute(options, intake, auctions).Run);
        Map("/prices", auctions.Price);
        Map("/propose", auctions.Propose);
        Map("/explain", auctions.Explain);
        Map("/complete", auctions.FillIn);
        Map("/openrtb/pods", new PodRoute(options, intake).Run);
        PodRoute.WarmUp();
        AuctionRoutes.WarmUp();
        return group;

        void Map(string path, RequestDelegate serve) => group.MapPost(path, context => guard.Serve(context, serve));
    }

    private static Intake Start(ServerOptions options, IHostApplicationLifetime lifetime)
    {
        var workers = new Workers(options.Threads, options.Queue ?? 48 * options.Threads);
        var metrics = new Metrics();
        lifetime.ApplicationStopped.Register(workers.Dispose);
        lifetime.ApplicationStopped.Register(metrics.Dispose);
        return new Intake(options, workers, metrics);
    }

    [LoggerMessage(LogLevel.Error, "{Failure}")]
    private static partial void LogFailure(ILogger logger, string failure);
}
