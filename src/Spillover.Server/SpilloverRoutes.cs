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
        var services = routes.ServiceProvider;
        var logger = services.GetRequiredService<ILoggerFactory>().CreateLogger(Metrics.Name);
        options = options with { Log = options.Log + (failure => LogFailure(logger, failure)) };
        var ours = new Routes(options);
        services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopped.Register(ours.Dispose);
        Warming.OfEngine();
        return ours.Map(routes, new Guard(options.ApiKey, options.Log));
    }

    [LoggerMessage(LogLevel.Error, "{Failure}")]
    private static partial void LogFailure(ILogger logger, string failure);
}
