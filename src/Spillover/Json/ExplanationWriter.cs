using System.Text.Json;
using Spillover.Analysis;

namespace Spillover.Json;

internal static class ExplanationWriter
{
    public static void Write(Utf8JsonWriter json, Explanation explanation)
    {
        json.WriteStartObject();
        json.WriteString("id", explanation.Outcome.Id);
        json.WritePropertyName("outcome");
        OutcomeWriter.Write(json, explanation.Outcome);
        json.WriteList("ads", explanation.Ads, (json, ad) => WriteAd(json, ad, explanation.Outcome.HasScore));
        json.WriteEndObject();
    }

    private static void WriteEffect(Utf8JsonWriter json, NeighbourEffect effect)
    {
        json.WriteStartObject();
        json.WriteNumber("slot", effect.Slot);
        json.WriteString("id", effect.Id);
        json.WriteRounded("factor", effect.Factor);
        json.WriteEndObject();
    }

    private static void WriteAd(Utf8JsonWriter json, AdExplanation ad, bool hasScore)
    {
        json.WriteStartObject();
        json.WriteString("ad", ad.Ad.Id);
        json.WriteNumber("bid", ad.Ad.Bid);
        json.WriteNumber("reserve", ad.Reserve);
        json.WriteNumber("quality", ad.Ad.Quality ?? 1);
        json.WriteIfAny("weight", ad.Ad.Weight);
        json.WriteIfAny("value", ad.Ad.Value);
        json.WriteBoolean("shown", ad.Placement is not null);
        if (ad.Placement is { } placement)
        {
            json.WriteNumber("slot", placement.Slot);
            json.WriteIfAny("prominence", ad.Prominence);
            json.WriteList("links", ad.Links, static (json, link) =>
            {
                json.WriteStartObject();
                json.WriteNumber("slot", link.Slot);
                json.WriteString("above", link.Above);
                json.WriteString("below", link.Below);
                json.WriteNumber("factor", link.Factor);
                json.WriteEndObject();
            });
            if (!ad.Neighbours.IsEmpty)
                json.WriteList("neighbours", ad.Neighbours, WriteEffect);
            if (!ad.Affects.IsEmpty)
                json.WriteList("affects", ad.Affects, WriteEffect);
            json.WriteRounded("clickRate", placement.ClickRate);
            json.WriteNumber("price", placement.Price);
            json.WriteIfAny("rival", ad.Rival);
        }

        if (ad.Pivot is { } pivot)
        {
            json.WriteStartObject("pivot");
            json.WriteList("slots", pivot.Slots, static (json, id) => json.WriteStringValue(id));
            json.WriteRounded("welfare", pivot.Welfare);
            if (hasScore)
                json.WriteRounded("score", pivot.Score);
            json.WriteEndObject();
        }

        json.WriteList("reasons", ad.Reasons, static (json, reason) =>
        {
            json.WriteStartObject();
            json.WriteString("kind", JsonWriting.NameOf(reason.Kind));
            json.WriteList("against", reason.Against, static (json, id) => json.WriteStringValue(id));
            json.WriteIfAny("text", reason.Text);
            json.WriteEndObject();
        });
        if (ad.Threshold is { } threshold)
        {
            json.WriteStartObject("threshold");
            if (threshold.Bid is { } bid)
                json.WriteNumber("bid", bid);
            else
                json.WriteNull("bid");
            json.WriteBoolean("timedOut", threshold.TimedOut);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}
