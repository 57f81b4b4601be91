using System.Text.Json;
using Spillover.Analysis;

namespace Spillover.Json;

internal static class ComparisonWriter
{
    public static void Write(Utf8JsonWriter json, Comparison comparison)
    {
        var results = comparison.Results();
        json.WriteStartObject();
        json.WriteNumber("auctions", results[0].Auctions);
        json.WriteString("note", Comparison.Caveat);
        json.WriteList("mechanisms", results, WriteResult);
        json.WriteEndObject();
    }

    private static void WriteResult(Utf8JsonWriter json, MechanismResult result)
    {
        json.WriteStartObject();
        json.WriteString("mechanism", result.Mechanism.ToString());
        json.WriteNumber("timedOut", result.TimedOut);
        WriteEstimate(json, "welfare", result.Welfare);
        WriteEstimate(json, "revenue", result.Revenue);
        WriteEstimate(json, "clicks", result.Clicks);
        WriteEstimate(json, "pricePerClick", result.PricePerClick);
        if (result.Score is { } score)
            WriteEstimate(json, "score", score);
        if (result.OrganicValueLost is { } lost)
            WriteEstimate(json, "organicValueLost", lost);
        json.WriteList("owners", result.Owners, WriteOwner);
        json.WriteEndObject();
    }

    private static void WriteEstimate(Utf8JsonWriter json, string name, Estimate estimate)
    {
        json.WriteStartObject(name);
        json.WriteRounded("mean", estimate.Value);
        json.WriteRounded("difference", estimate.Difference);
        json.WriteRounded("low", estimate.Difference - estimate.Margin);
        json.WriteRounded("high", estimate.Difference + estimate.Margin);
        json.WriteEndObject();
    }

    private static void WriteOwner(Utf8JsonWriter json, OwnerChange owner)
    {
        json.WriteStartObject();
        json.WriteString("owner", owner.Owner);
        json.WriteBoolean("isAdvertiser", owner.IsAdvertiser);
        json.WriteRounded("utility", owner.Utility);
        json.WriteRounded("clicks", owner.Clicks);
        json.WriteRounded("spend", owner.Spend);
        json.WriteEndObject();
    }
}
