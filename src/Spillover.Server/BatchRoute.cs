using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace Spillover.Server;

/// <summary>
/// Streams JSON Lines in and outcomes out, in order. A batch that has begun is never shed: it waits for room, a few
/// auctions at a time, so that single requests get their turn.
/// </summary>
internal sealed class BatchRoute(ServerOptions options, Intake intake, AuctionRoutes auctions)
{
    // Many clients send their whole body before they read, so this many bytes of outcomes may wait for them.
    private const int MostUnsent = 32 << 20;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(5);

    private int _batches;

    public async Task Run(HttpContext context)
    {
        try
        {
            await (
                Interlocked.Increment(ref _batches) > 4 * options.Threads || intake.Workers.IsFull
                    ? intake.Shed(context)
                    : Stream(context)
            );
        }
        finally
        {
            Interlocked.Decrement(ref _batches);
        }
    }

    private async Task Stream(HttpContext context)
    {
        var query = new Query(context.Request);
        var jobFrom = auctions.RunAsAsked(query);
        if (query.Refusal is { } refusal)
        {
            await Replies.Refusal(context, refusal);
            return;
        }

        // Each auction has a limit on its size, the batch has none, and its client may pause. The splitter reads on a
        // thread of its own.
        var text = RequestText.Of(context);
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Features.Get<IHttpMinResponseDataRateFeature>()?.MinDataRate = null;
        context.Features.Get<IHttpMinRequestBodyDataRateFeature>()?.MinDataRate = null;
        context.Response.ContentType = "application/x-ndjson";

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        var replies = Channel.CreateUnbounded<Task<ReadOnlyMemory<byte>>>();
        var unsent = new Unsent();
        var reading = Task.Factory.StartNew(
            () => Read(context.Request.Body, text, jobFrom, replies.Writer, unsent, stop.Token),
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            await foreach (var reply in replies.Reader.ReadAllAsync(stop.Token))
            {
                var bytes = await reply;
                await context.Response.Body.WriteAsync(bytes, stop.Token);
                unsent.Add(-bytes.Length);
            }
        }
        catch when (context.Response.HasStarted)
        {
            // A client must not take a broken stream for a whole one.
            context.Abort();
            throw;
        }
        finally
        {
            await stop.CancelAsync();
            await reading;
        }
    }

    private void Read(
        Stream body,
        RequestText text,
        Func<long, Job> jobFrom,
        ChannelWriter<Task<ReadOnlyMemory<byte>>> replies,
        Unsent unsent,
        CancellationToken cancellation
    )
    {
        try
        {
            var splitter = new AuctionJsonReader(text.Decode(body), options.MaxBodyBytes);
            var running = new Queue<Task>();
            while (splitter.Next())
            {
                if (running.Count == options.Threads)
                    running.Dequeue().Wait(cancellation);
                while (unsent.Bytes > MostUnsent)
                    Task.Delay(RetryAfter, cancellation).Wait(cancellation);
                var line = splitter.Line;
                var job = jobFrom(line);
                var reply = Answer(splitter.Text.ToArray(), text, job, line, splitter.Fault, unsent, cancellation);
                running.Enqueue(reply);
                replies.TryWrite(reply);
            }

            replies.Complete();
        }
        catch (Exception error)
        {
            replies.Complete(error);
        }
    }

    private async Task<ReadOnlyMemory<byte>> Answer(
        byte[] text,
        RequestText request,
        Job job,
        long line,
        string? fault,
        Unsent unsent,
        CancellationToken cancellation
    )
    {
        ReadOnlyMemory<byte> reply = default;
        var start = Stopwatch.GetTimestamp();
        while (reply.IsEmpty)
        {
            try
            {
                if (fault is not null)
                    throw new InvalidAuctionException(null, "", fault);
                request.CheckCharset(text);
                reply = await (intake.TryStart(text, job, cancellation) ?? throw new OverloadedException());
                intake.Metrics.Time("batch", start);
            }
            catch (OverloadedException)
            {
                await Task.Delay(RetryAfter, cancellation);
            }
            catch (OutOfMemoryException)
            {
                var refusal = new InvalidAuctionException(null, "", "the server has too little memory for it now");
                reply = JsonWriting.Line(new Refusal(refusal, line), AuctionJson.Write);
            }
            catch (InvalidAuctionException refusal)
            {
                intake.Metrics.Refused.Add(1);
                reply = JsonWriting.Line(new Refusal(refusal, line), AuctionJson.Write);
            }
        }

        unsent.Add(reply.Length);
        return reply.ToArray();
    }

    private sealed class Unsent
    {
        private long _bytes;

        public long Bytes => Interlocked.Read(ref _bytes);

        public void Add(int bytes) => Interlocked.Add(ref _bytes, bytes);
    }
}
