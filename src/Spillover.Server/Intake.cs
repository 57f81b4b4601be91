using System.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace Spillover.Server;

/// <summary>Turns a request's text into the reply's JSON. It calls the action once it has run long.</summary>
internal delegate ReadOnlyMemory<byte> Job(
    ReadOnlyMemory<byte> text,
    Action becomeLong,
    CancellationToken cancellation
);

/// <summary>
/// What all routes share: reading a body, queueing its job or shedding it, and counting what came of that.
/// </summary>
internal sealed class Intake(ServerOptions options, Workers workers, Metrics metrics)
{
    // Reading so much takes about as long as an auction may run before it counts as long.
    private const int LongBody = 1 << 20;

    private readonly Bodies _bodies = new(options.MaxBodyBytes);

    public Workers Workers => workers;

    public Metrics Metrics => metrics;

    /// <summary>Queues a job, or gives null if there is no room.</summary>
    public Task<ReadOnlyMemory<byte>>? TryStart(ReadOnlyMemory<byte> text, Job job, CancellationToken cancellation) =>
        workers.TryRun(becomeLong =>
        {
            cancellation.ThrowIfCancellationRequested();
            if (text.Length > LongBody)
                becomeLong();
            return job(text, becomeLong, cancellation);
        });

    public Task Shed(HttpContext context)
    {
        metrics.Shed.Add(1);
        context.Response.Headers.RetryAfter = "1";
        return Replies.Problem(
            context,
            StatusCodes.Status503ServiceUnavailable,
            "The server is overloaded. An auction changes no state, so it is safe to send again."
        );
    }

    public async Task Serve(HttpContext context, Query query, string route, Job job, int routesLimit = int.MaxValue)
    {
        if (query.Refusal is { } ofQuery)
        {
            await Replies.Refusal(context, ofQuery);
            return;
        }

        if (workers.IsFull)
        {
            await Shed(context);
            return;
        }

        var start = Stopwatch.GetTimestamp();
        try
        {
            var text = RequestText.Of(context);
            using var body = await _bodies.Read(context, text, Math.Min(routesLimit, options.MaxBodyBytes));
            text.CheckCharset(body.Bytes.Span);
            var running = TryStart(body.Bytes, job, context.RequestAborted);
            await (
                running is null
                    ? Shed(context)
                    : Replies.Send(context, StatusCodes.Status200OK, "application/json", await running)
            );
            if (running is not null)
                metrics.Time(route, start);
        }
        catch (Exception error) when (error is OverloadedException or OutOfMemoryException)
        {
            await Shed(context);
        }
        catch (InvalidAuctionException refusal)
        {
            metrics.Refused.Add(1);
            await Replies.Refusal(context, refusal);
        }
    }
}
