using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Json;

/// <summary>Reads and writes listed slates, and writes those that are proposed.</summary>
internal static class SlateJson
{
    private static readonly Fields SlateFields = new("ads", "clickRates");

    public static ImmutableArray<ListedSlate> ReadList(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list of slates"))
            return default;
        var slates = ImmutableArray.CreateBuilder<ListedSlate>();
        json.List = "slates";
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            if (json.Index == Limits.Slates)
                throw new PastLimitException("slates", Limits.TooManySlates);
            slates.Add(Read(ref json)!);
        }

        json.List = "";
        json.Index = -1;
        return slates.DrainToImmutable();
    }

    public static ListedSlate? Read(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartObject, "an object with ads and clickRates"))
            return null;
        ImmutableArray<string?> ads = default;
        ImmutableArray<double> rates = default;
        var seen = 0L;
        while (json.NextField(SlateFields, ref seen))
        {
            if (json.Field == "ads")
                ads = json.Several("a list of ids", Limits.Slots + 1, IdOrNull);
            else if (json.Expect(JsonTokenType.StartArray, "a list of numbers"))
                rates = json.Doubles(Limits.Slots + 1);
        }

        return new ListedSlate(ads, rates);
    }

    public static void Write(Utf8JsonWriter json, ListedSlate slate)
    {
        json.WriteStartObject();
        if (!slate.Ads.IsDefault)
            json.WriteList("ads", slate.Ads, static (json, id) => json.WriteStringValue(id));
        if (!slate.ClickRates.IsDefault)
            json.WriteNumbers("clickRates", slate.ClickRates);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, Proposal proposal)
    {
        json.WriteStartObject();
        json.WriteString("id", proposal.Id);
        json.WriteList("slates", proposal.Slates, static (json, ads) => Write(json, new ListedSlate(ads, default)));
        json.WriteBoolean("timedOut", proposal.TimedOut);
        if (!proposal.Warnings.IsEmpty)
            json.WriteList("warnings", proposal.Warnings, JsonWriting.WriteWarning);
        json.WriteEndObject();
    }

    private static string? IdOrNull(ref JsonCursor json) => json.Token == JsonTokenType.Null ? null : json.Text();
}
