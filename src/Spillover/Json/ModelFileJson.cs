using System.Collections.Immutable;
using System.Text;
using System.Text.Json;
using Spillover.Input;

namespace Spillover.Json;

/// <summary>Reads and writes model files.</summary>
internal static class ModelFileJson
{
    private const int LatestVersion = 3;

    private static readonly Fields FileFields = new(
        "version",
        "slots",
        "model",
        "ads",
        "fallbacks",
        "meta",
        "$schema",
        "adSlots"
    );
    private static readonly Fields EntryFields = new(
        "id",
        "query",
        "group",
        "quality",
        "continuation",
        "qualityScale",
        "organic"
    );

    public static ModelFile Read(ReadOnlySpan<byte> text)
    {
        var faults = new Faults();
        var json = new JsonCursor(TextEncodings.ToUtf8(text), faults);
        var slots = default(ImmutableArray<double>);
        var adSlots = default(ImmutableArray<int>);
        var model = (ClickModel?)null;
        var meta = (JsonElement?)null;
        var seen = 0L;
        List<AdValues> ads = [],
            fallbacks = [];
        try
        {
            if (!json.Read() || !json.Expect(JsonTokenType.StartObject, "a model file, which is a JSON object"))
                throw faults.ToException();
            while (json.NextField(FileFields, ref seen))
            {
                switch (json.Field)
                {
                    case "version" when json.Whole() is { } version and not (>= 1 and <= LatestVersion):
                        throw new InvalidAuctionException(
                            null,
                            "version",
                            $"is {version}, but this release reads versions 1 to {LatestVersion}"
                        );
                    case "slots":
                        slots = ModelReader.Slots(ref json);
                        break;
                    case "adSlots":
                        adSlots = ItemReader.SlotList(ref json);
                        break;
                    case "model":
                        model = ModelReader.Model(ref json);
                        break;
                    case "ads":
                        ReadEntries(ref json, "ads", ads);
                        break;
                    case "fallbacks":
                        ReadEntries(ref json, "fallbacks", fallbacks);
                        break;
                    case "meta":
                        meta = json.Any();
                        break;
                    case "version" or "$schema":
                        json.Skip();
                        break;
                    default:
                        throw json.Unread();
                }
            }

            json.Require(FileFields, 0, seen);
            json.Read();
        }
        catch (Exception error) when (error is JsonException or PastLimitException)
        {
            faults.AddLast(json.Path, error is JsonException syntax ? JsonSyntax.Describe(syntax, 1) : error.Message);
            throw faults.ToException();
        }

        return new ModelFile(slots, model, [.. ads, .. fallbacks], meta, faults) { AdSlots = adSlots };
    }

    public static void Write(Utf8JsonWriter json, ModelFile file)
    {
        json.WriteStartObject();
        json.WriteNumber("version", VersionOf(file));
        if (!file.Slots.IsDefault)
            json.WriteNumbers("slots", file.Slots);
        AuctionWriter.WriteSlotList(json, "adSlots", file.AdSlots);
        AuctionWriter.WriteModel(json, file.Model);
        json.WriteList("fallbacks", file.Ads.Where(ad => ad.Id is null), WriteEntry);
        json.WriteList("ads", file.Ads.Where(ad => ad.Id is not null), WriteEntry);
        json.WriteIfAny("meta", file.Meta);
        json.WriteEndObject();
    }

    /// <summary>An entry a line, so that a person can read the file and a diff is small.</summary>
    public static string Write(ModelFile file)
    {
        var text = JsonWriting.Text(file, Write);
        var lines = new StringBuilder(text.Length + text.Length / 8);
        var inText = false;
        var escaped = false;
        for (var at = 0; at < text.Length; at++)
        {
            if (!inText && text[at] == '{' && at > 0 && text[at - 1] is '[' or ',')
                lines.Append("\n ");
            lines.Append(text[at]);
            inText ^= text[at] == '"' && !escaped;
            escaped = text[at] == '\\' && !escaped;
        }

        return lines.Append('\n').ToString();
    }

    /// <summary>The first that has all the file's fields, so that earlier releases read what they can.</summary>
    private static int VersionOf(ModelFile file)
    {
        if (file.Model is { Type: ClickModelType.Neighbours } or { SameGroup: not null })
            return 3;
        var needsSecond =
            !file.AdSlots.IsDefault
            || file.Model is { HasResultLinks: true }
            || file.Ads.Any(entry => entry.IsOrganic || entry.QualityScale is not null);
        return needsSecond ? 2 : 1;
    }

    private static void ReadEntries(ref JsonCursor json, string list, List<AdValues> entries)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list"))
            return;
        json.List = list;
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            var entry = new AdValues();
            var seen = 0L;
            var isObject = json.Expect(JsonTokenType.StartObject, "an object");
            while (isObject && json.NextField(EntryFields, ref seen))
            {
                var (always, bySlot) = json.Field == "continuation" ? ModelReader.Continuation(ref json) : default;
                entry = json.Field switch
                {
                    "id" => entry with { Id = json.Text() },
                    "query" => entry with { Query = json.Text() },
                    "group" => entry with { Group = json.Text() },
                    "quality" => entry with { Quality = json.Double() },
                    "qualityScale" => entry with { QualityScale = json.Double() },
                    "organic" => entry with { IsOrganic = json.Flag() ?? false },
                    "continuation" => entry with { Continuation = always, SlotContinuation = bySlot },
                    _ => throw json.Unread(),
                };
            }

            if (list == "ads")
                json.Require(EntryFields, 0, seen);
            else if (entry.Id is not null)
                json.Fault("has an id, so it belongs in ads");
            entries.Add(entry);
        }

        json.List = "";
        json.Index = -1;
    }

    private static void WriteEntry(Utf8JsonWriter json, AdValues entry)
    {
        json.WriteStartObject();
        json.WriteIfAny("id", entry.Id);
        if (entry.IsOrganic)
            json.WriteBoolean("organic", true);
        json.WriteIfAny("query", entry.Query);
        json.WriteIfAny("group", entry.Group);
        json.WriteIfAny("quality", entry.Quality);
        json.WriteIfAny("qualityScale", entry.QualityScale);
        AuctionWriter.WriteContinuation(json, entry.Continuation, entry.SlotContinuation);
        json.WriteEndObject();
    }
}
