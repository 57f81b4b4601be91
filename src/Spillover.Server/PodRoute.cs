using Microsoft.AspNetCore.Http;
using Spillover.OpenRtb;

namespace Spillover.Server;

/// <summary>The route that fills OpenRTB ad pods.</summary>
internal sealed class PodRoute(ServerOptions options, Intake intake, Catalogue catalogue)
{
    public Task Run(HttpContext context)
    {
        var query = new Query(context.Request);
        var chosen = new PodOptions
        {
            PreferDeals = query.Flag("preferDeals"),
            StrictIds = query.Flag("strictIds"),
            Dedupe = query.Parsed("dedupe", DedupeNames.Parse, DedupeNames.Expected) ?? Dedupe.None,
            Rates = catalogue.Rates,
            TimeLimit = options.TimeLimit,
        };
        query.RefuseOthers();
        return intake.Serve(context, query, "pods", Fill, PodAuctioneer.MaxBytes);

        ReadOnlyMemory<byte> Fill(ReadOnlyMemory<byte> text, Action becomeLong, CancellationToken cancellation)
        {
            var result = PodAuctioneer.RunWatched(text, chosen, Workers.LongAfter, becomeLong, cancellation);
            intake.Metrics.Note(result.Pods.Any(pod => pod.TimedOut), result.Warnings);
            return result.ToJson();
        }
    }
}
