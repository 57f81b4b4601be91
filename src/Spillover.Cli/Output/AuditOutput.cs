using System.Text.Json;
using Spectre.Console.Rendering;
using Spillover.Analysis;
using Spillover.Input;
using Spillover.Json;

namespace Spillover.Cli.Output;

internal static class AuditOutput
{
    public static void Write(Utf8JsonWriter json, AuditReport report)
    {
        json.WriteStartObject();
        json.WriteString("id", report.Outcome.Id);
        json.WriteString("allocator", report.Outcome.Allocator.Name);
        json.WriteString("pricing", report.Outcome.Pricing.Name());
        json.WriteList("witnesses", report.Witnesses, static (json, witness) =>
        {
            json.WriteStartObject();
            json.WriteString("kind", witness.Kind == WitnessKind.LiePays ? "lie-pays" : "click-rate-fell");
            json.WriteString("owner", witness.Owner);
            WriteTrial(json, "before", witness.Before);
            WriteTrial(json, "after", witness.After);
            if (witness.Kind == WitnessKind.LiePays)
                json.WriteRounded("gain", witness.After.Utility - witness.Before.Utility);
            json.WriteEndObject();
        });
        json.WriteNumber("owners", report.Owners);
        json.WriteNumber("ownersSearched", report.OwnersSearched);
        json.WriteNumber("runs", report.Runs);
        json.WriteNumber("runsSkipped", report.RunsSkipped);
        json.WriteEndObject();
    }

    public static IEnumerable<IRenderable> Render(AuditReport report)
    {
        yield return Screen.Heading(OutcomeTable.Title(report.Outcome));
        foreach (var (kind, owner, before, after) in report.Witnesses)
        {
            yield return Screen.Warning(kind == WitnessKind.LiePays
                ? $"{owner} gains {Screen.Number(after.Utility - before.Utility)} a page by bidding {Bids(after)} instead of {Bids(before)}."
                : $"{before.Bids[0].Ad}'s click rate falls from {Screen.Percent(before.ClickRate)} to {Screen.Percent(after.ClickRate)} as its bid rises from {Bids(before)} to {Bids(after)}.");
        }

        yield return Screen.Line(
            $"Searched {report.OwnersSearched:N0} of {report.Owners:N0} owners in {report.Runs:N0} runs"
            + (report.RunsSkipped > 0 ? $", of which {report.RunsSkipped:N0} timed out or were refused" : "")
            + (report.Outcome.TimedOut ? ": the auction itself timed out." : report.Witnesses.IsEmpty ? ", and found no lie there. That is evidence, not proof." : "."));
    }

    private static string Bids(Trial trial) =>
        trial.Bids is [var only] ? Screen.Money(only.Bid) : string.Join(" and ", trial.Bids.Select(bid => $"{Screen.Money(bid.Bid)} on {bid.Ad}"));

    private static void WriteTrial(Utf8JsonWriter json, string name, Trial trial)
    {
        json.WriteStartObject(name);
        json.WriteStartObject("bids");
        foreach (var (ad, bid) in trial.Bids)
            json.WriteNumber(ad, bid);
        json.WriteEndObject();
        json.WriteRounded("clickRate", trial.ClickRate);
        json.WriteRounded("utility", trial.Utility);
        json.WriteEndObject();
    }
}
