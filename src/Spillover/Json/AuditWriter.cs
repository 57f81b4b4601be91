using System.Text.Json;
using Spillover.Analysis;

namespace Spillover.Json;

internal static class AuditWriter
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
