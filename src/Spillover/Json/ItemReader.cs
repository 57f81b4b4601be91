using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Json;

/// <summary>Reads the lists of ads and of organic results.</summary>
internal static class ItemReader
{
    private static readonly Fields AdFields = new(
        "id",
        "bid",
        "quality",
        "group",
        "continuation",
        "advertiser",
        "reserve",
        "duration",
        "meta",
        "weight",
        "value",
        "slots",
        "tags"
    );
    private static readonly Fields ResultFields = new("id", "quality", "value", "group", "continuation", "meta");

    public static ImmutableArray<Ad> Ads(ref JsonCursor json) =>
        ReadList(ref json, "ads", AdFields, "a list of ads", "an ad");

    public static ImmutableArray<OrganicResult> Results(ref JsonCursor json)
    {
        var items = ReadList(ref json, "organic", ResultFields, "a list of results", "a result");
        return items.IsDefault ? [] : [.. items.Select(item => item is null ? null! : OrganicResult.Of(item))];
    }

    public static Ad? Ad(ref JsonCursor json) =>
        json.Expect(JsonTokenType.StartObject, "an object") ? ReadItem(ref json, AdFields) : null;

    public static OrganicResult? Result(ref JsonCursor json) =>
        json.Expect(JsonTokenType.StartObject, "an object") ? OrganicResult.Of(ReadItem(ref json, ResultFields)) : null;

    /// <summary>Slots by their numbers. One number alone is refused, since it could be meant as a count.</summary>
    public static ImmutableArray<int> SlotList(ref JsonCursor json) =>
        json.Several("a list of slots", Limits.Slots + 1, static (ref json) => json.Count() ?? 1);

    private static ImmutableArray<Ad> ReadList(
        ref JsonCursor json,
        string path,
        Fields fields,
        string list,
        string item
    )
    {
        if (!json.Expect(JsonTokenType.StartArray, list))
            return default;
        var items = ImmutableArray.CreateBuilder<Ad>();
        var expected = $"{item}, which is an object";
        json.List = path;
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            if (json.Index == Limits.Ads)
                throw new PastLimitException(path, fields == AdFields ? Limits.TooManyAds : Limits.TooManyResults);
            items.Add(json.Expect(JsonTokenType.StartObject, expected) ? ReadItem(ref json, fields) : null!);
        }

        json.List = "";
        json.Index = -1;
        return items.DrainToImmutable();
    }

    private static Ad ReadItem(ref JsonCursor json, Fields fields)
    {
        string? id = null,
            group = null,
            advertiser = null;
        decimal? reserve = null,
            duration = null,
            value = null;
        double? quality = null,
            weight = null;
        JsonElement? meta = null;
        (double? Always, ImmutableArray<double> BySlot) continuation = default;
        ImmutableArray<int> slots = default;
        ImmutableArray<string> tags = default;
        var bid = 0m;
        var seen = 0L;
        while (json.NextField(fields, ref seen))
        {
            switch (json.Field)
            {
                case "id":
                    id = json.Text();
                    break;
                case "bid":
                    bid = json.Decimal();
                    break;
                case "quality":
                    quality = json.Double();
                    break;
                case "group":
                    group = json.Text();
                    break;
                case "continuation":
                    continuation = ModelReader.Continuation(ref json);
                    break;
                case "advertiser":
                    advertiser = json.Text();
                    break;
                case "reserve":
                    reserve = json.Decimal();
                    break;
                case "duration":
                    duration = json.Decimal();
                    break;
                case "meta":
                    meta = json.Any();
                    break;
                case "weight":
                    weight = json.Double();
                    break;
                case "value":
                    value = json.Decimal();
                    break;
                case "slots":
                    slots = SlotList(ref json);
                    break;
                case "tags":
                    tags = json.Several("a list of names", Limits.Tags + 1, static (ref json) => json.Text() ?? "");
                    break;
                default:
                    throw json.Unread();
            }
        }

        if (fields == AdFields)
            json.Require(AdFields, 1, seen);
        var item = new Ad(id!, bid)
        {
            Quality = quality,
            Group = group,
            Continuation = continuation.Always,
            SlotContinuation = continuation.BySlot,
            Advertiser = advertiser,
            Reserve = reserve,
            Duration = duration,
            Meta = meta,
        };
        var isPlain = weight is null && value is null && slots.IsDefault && tags.IsDefault;
        return isPlain ? item : item with { Weight = weight, Value = value, Slots = slots, Tags = tags };
    }
}
