using Microsoft.AspNetCore.Http;
using Spillover.OpenRtb;

namespace Spillover.Server;

/// <summary>The route that fills OpenRTB ad pods.</summary>
internal sealed class PodRoute(ServerOptions options, Intake intake)
{
    // Enough calls for the JIT to take the code for hot.
    private const int WarmUpRuns = 100;

    public static void WarmUp()
    {
        var example = Assets.Resource("openrtb.json");
        for (var run = 0; run < WarmUpRuns; run++)
            PodAuctioneer.Run(example).ToJson();
    }

    public Task Run(HttpContext context)
    {
        var query = new Query(context.Request);
        var chosen = new PodOptions
        {
            PreferDeals = query.Flag("preferDeals"),
            StrictIds = query.Flag("strictIds"),
            Dedupe = query.Parsed("dedupe", DedupeNames.Parse, DedupeNames.Expected) ?? Dedupe.None,
            Rates = options.Rates,
            TimeLimit = options.TimeLimit,
        };
        query.RefuseOthers();
        if (query.Refusal is { } refusal)
            return Replies.Refusal(context, refusal);
        return intake.Serve(context, "pods", Fill, PodAuctioneer.MaxBytes);

        ReadOnlyMemory<byte> Fill(ReadOnlyMemory<byte> text, Action becomeLong, CancellationToken cancellation)
        {
            var result = PodAuctioneer.RunWatched(text, chosen, Workers.LongAfter, becomeLong, cancellation);
            intake.Metrics.Note(result.Pods.Any(pod => pod.TimedOut), result.Warnings);
            return result.ToJson();
        }
    }
}
