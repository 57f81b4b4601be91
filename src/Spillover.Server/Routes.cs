using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Spillover.Server;

/// <summary>The routes under /v1, with the threads, files and metrics that they share.</summary>
internal sealed class Routes : IDisposable
{
    // What nginx and others count for a client that left before its reply.
    private const int ClientLeft = 499;

    private readonly ServerOptions _options;
    private readonly Intake _intake;

    /// <exception cref="IOException">One of the files is broken.</exception>
    public Routes(ServerOptions options)
    {
        options.CheckRanges();
        _options = options;
        Catalogue = new Catalogue(options);
        var workers = new Workers(options.Threads, options.Queue ?? 48 * options.Threads);
        _intake = new Intake(options, workers, new Metrics(Catalogue));
    }

    public Catalogue Catalogue { get; }

    public RouteGroupBuilder Map(IEndpointRouteBuilder app, Guard guard)
    {
        var auctions = new AuctionRoutes(_options, _intake, Catalogue);
        var group = app.MapGroup("/v1");
        Post("/auctions", auctions.Run);
        Post("/auctions/batch", new BatchRoute(_options, _intake, auctions).Run);
        Post("/prices", auctions.Price);
        Post("/propose", auctions.Propose);
        Post("/explain", auctions.Explain);
        Post("/complete", auctions.FillIn);
        Post("/openrtb/pods", new PodRoute(_options, _intake, Catalogue).Run);
        return group;

        void Post(string path, RequestDelegate serve) => group.MapPost(path, context => Serve(context, guard, serve));
    }

    public void Dispose()
    {
        Catalogue.Dispose();
        _intake.Workers.Dispose();
        _intake.Metrics.Dispose();
    }

    private async Task Serve(HttpContext context, Guard guard, RequestDelegate serve)
    {
        try
        {
            await guard.Serve(context, serve);
        }
        finally
        {
            var hasLeft = context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted;
            _intake.Metrics.NoteReply(hasLeft ? ClientLeft : context.Response.StatusCode);
        }
    }
}
