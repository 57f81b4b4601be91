using Spectre.Console.Rendering;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

internal static class AuditOutput
{
    public static IEnumerable<IRenderable> Render(AuditReport report)
    {
        yield return Screen.Heading(OutcomeTable.Title(report.Outcome));
        foreach (var (kind, owner, before, after) in report.Witnesses)
        {
            yield return Screen.Warning(
                kind == WitnessKind.LiePays
                    ? $"{owner} gains {Screen.Number(after.Utility - before.Utility)} a page by bidding "
                        + $"{Bids(after)} instead of {Bids(before)}."
                    : $"{before.Bids[0].Ad}'s click rate falls from {Screen.Percent(before.ClickRate)} to "
                        + $"{Screen.Percent(after.ClickRate)} as its bid rises from {Bids(before)} to {Bids(after)}."
            );
        }

        yield return Screen.Line(
            $"Searched {report.OwnersSearched:N0} of {report.Owners:N0} owners in {report.Runs:N0} runs"
                + (report.RunsSkipped > 0 ? $", of which {report.RunsSkipped:N0} timed out or were refused" : "")
                + (
                    report.Outcome.TimedOut ? ": the auction itself timed out."
                    : report.Witnesses.IsEmpty ? ", and found no lie there. That is evidence, not proof."
                    : "."
                )
        );
    }

    private static string Bids(Trial trial) =>
        trial.Bids is [var only]
            ? Screen.Money(only.Bid)
            : string.Join(" and ", trial.Bids.Select(bid => $"{Screen.Money(bid.Bid)} on {bid.Ad}"));
}
