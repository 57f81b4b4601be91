using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Http;
using Spillover.Analysis;

namespace Spillover.Server;

/// <summary>The routes that take one auction.</summary>
internal sealed class AuctionRoutes(ServerOptions options, Workers workers, Metrics metrics)
{
    // Reading so much takes about as long as an auction may run before it counts as long.
    private const int LongBody = 1 << 20;

    private readonly Bodies _bodies = new(options.MaxBodyBytes);

    /// <summary>Turns an auction into the reply's JSON. It calls the action once it has run long.</summary>
    public delegate ReadOnlyMemory<byte> Job(Auction auction, Action becomeLong, CancellationToken cancellation);

    public Workers Workers => workers;

    public Metrics Metrics => metrics;

    public Task Run(HttpContext context) => Serve(context, "auctions", RunAuction);

    /// <summary>The auction as it would run: with the model file's values, and the server's time limit.</summary>
    public Task FillIn(HttpContext context) => Serve(context, "complete", (auction, _, _) =>
        {
            Auctioneer.Check(auction);
            return JsonWriting.Line(auction, AuctionJson.Write);
        });

    public Task Explain(HttpContext context)
    {
        string[] ads = [.. context.Request.Query["ad"].OfType<string>()];
        var thresholds = context.Request.Query["thresholds"].ToString().ToUpperInvariant();
        if (thresholds is not ("" or "TRUE" or "FALSE"))
            return Replies.Refusal(context, new InvalidAuctionException(null, "thresholds", "must be true or false"));
        return Serve(context, "explain", (auction, becomeLong, cancellation) =>
        {
            becomeLong();

            // The outcome has its own limit, and the thresholds together have as long again.
            var explanation = Explainer.ExplainSome(
                auction,
                ads,
                thresholds == "TRUE",
                2 * options.TimeLimit,
                cancellation
            );
            metrics.Note(explanation.Outcome);
            return JsonWriting.Line(explanation, AuctionJson.Write);
        });
    }

    public ReadOnlyMemory<byte> RunAuction(Auction auction, Action becomeLong, CancellationToken cancellation)
    {
        var outcome = Auctioneer.RunWatched(auction, Workers.LongAfter, becomeLong, cancellation);
        metrics.Note(outcome);
        return JsonWriting.Line(outcome, AuctionJson.Write);
    }

    /// <summary>Queues an auction's text, or gives null if there is no room.</summary>
    public Task<ReadOnlyMemory<byte>>? TryStart(
        ReadOnlyMemory<byte> text,
        long line,
        Job job,
        CancellationToken cancellation
    ) =>
        workers.TryRun(becomeLong =>
        {
            cancellation.ThrowIfCancellationRequested();
            if (text.Length > LongBody)
                becomeLong();
            return job(AuctionJson.Parse(text.Span, line, Complete), becomeLong, cancellation);
        });

    /// <summary>
    /// Runs each kind of auction until the JIT has compiled it well, so that the first requests don't spend their time
    /// on that.
    /// </summary>
    public static void WarmUp()
    {
        List<byte[]> texts =
        [
            .. Synthetic.WarmUp.Auctions().Select(auction => Encoding.UTF8.GetBytes(AuctionJson.Serialize(auction))),
        ];
        var clock = Stopwatch.StartNew();
        do
        {
            foreach (var auction in texts.Select(text => AuctionJson.Parse(text)))
                AuctionJson.Serialize(Explainer.Explain(auction, [auction.Ads[0].Id]));
        } while (RuntimeFeature.IsDynamicCodeCompiled && clock.ElapsedMilliseconds < 1000);
    }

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

    private Auction Complete(Auction auction)
    {
        auction = options.Model?.Apply(auction) ?? auction;
        return auction.TimeLimit <= options.TimeLimit ? auction : auction with { TimeLimit = options.TimeLimit };
    }

    private async Task Serve(HttpContext context, string route, Job job)
    {
        if (workers.IsFull)
        {
            await Shed(context);
            return;
        }

        var start = Stopwatch.GetTimestamp();
        try
        {
            var text = RequestText.Of(context);
            using var body = await _bodies.Read(context, text);
            text.CheckCharset(body.Bytes.Span);
            var running = TryStart(body.Bytes, 1, job, context.RequestAborted);
            await (
                running is null
                    ? Shed(context)
                    : Replies.Send(context, StatusCodes.Status200OK, "application/json", await running)
            );
            if (running is not null)
                metrics.Time(route, start);
        }
        catch (OverloadedException)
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
