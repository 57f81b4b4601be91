using System.Text.Json;

namespace Spillover.Json;

/// <summary>Writes outcomes, and the refusals that stand in their place.</summary>
internal static class OutcomeWriter
{
    public static void Write(Utf8JsonWriter json, Outcome outcome)
    {
        json.WriteStartObject();
        json.WriteString("id", outcome.Id);
        json.WriteIfAny("query", outcome.Query);
        json.WriteList("slots", outcome.Slots, WritePlacement);
        json.WriteRounded("welfare", outcome.Welfare);
        if (!outcome.PricesPending)
            json.WriteRounded("revenue", outcome.Revenue);
        if (outcome.HasScore)
            json.WriteRounded("score", outcome.Score);
        if (outcome.OrganicValueLost is not null)
            json.WriteRounded("organicValueLost", outcome.OrganicValueLost);
        json.WriteString("allocator", outcome.Allocator.Name);
        json.WriteString("pricing", outcome.Pricing.Name());
        json.WriteBoolean("optimal", outcome.Optimal);
        json.WriteRounded("upperBound", outcome.UpperBound);
        json.WriteRounded("guarantee", outcome.Guarantee);
        if (outcome.Confidence is not null)
            json.WriteRounded("confidence", outcome.Confidence);
        if (outcome.IntegralityGap is not null)
            json.WriteRounded("integralityGap", outcome.IntegralityGap);
        json.WriteBoolean("truthful", outcome.Truthful);
        json.WriteBoolean("timedOut", outcome.TimedOut);
        if (outcome.PricesPending)
            json.WriteBoolean("pricesPending", true);
        if (outcome.Unexplored is { } unexplored)
        {
            json.WriteBoolean("explored", true);
            json.WritePropertyName("unexplored");
            Write(json, unexplored);
        }

        json.WriteString("engine", outcome.Engine);
        json.WriteIfAny("model", outcome.Model);
        if (!outcome.Warnings.IsEmpty)
            json.WriteList("warnings", outcome.Warnings, JsonWriting.WriteWarning);
        json.WriteIfAny("meta", outcome.Meta);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, Refusal refusal)
    {
        json.WriteStartObject();
        json.WriteString("id", refusal.Cause.AuctionId);
        json.WriteIfAny("file", refusal.File);
        json.WriteNumber("line", refusal.Line);
        json.WriteErrors(refusal.Cause);
        json.WriteEndObject();
    }

    public static void WritePlacement(Utf8JsonWriter json, Placement placement)
    {
        json.WriteStartObject();
        json.WriteNumber("slot", placement.Slot);
        json.WriteString("ad", placement.Ad);
        json.WriteIfAny("organic", placement.Organic);
        if ((placement.Ad ?? placement.Organic) is not null)
            json.WriteRounded("clickRate", placement.ClickRate);
        if (placement is { Ad: not null, PricePending: false })
            json.WriteNumber("price", placement.Price);
        json.WriteIfAny("meta", placement.Meta);
        json.WriteEndObject();
    }
}
