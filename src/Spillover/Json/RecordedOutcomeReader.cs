using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;
using Spillover.Input;

namespace Spillover.Json;

/// <summary>Reads the outcome of a record, which any system may have written.</summary>
internal static class RecordedOutcomeReader
{
    private static readonly Fields OutcomeFields = new(
        "slots",
        "welfare",
        "revenue",
        "score",
        "organicValueLost",
        "allocator",
        "pricing",
        "optimal",
        "upperBound",
        "guarantee",
        "truthful",
        "timedOut",
        "pricesPending",
        "model",
        "explored",
        "unexplored"
    )
    {
        AllowsOthers = true,
    };

    private static readonly Fields SlotFields = new("slot", "ad", "price", "organic", "clickRate")
    {
        AllowsOthers = true,
    };

    /// <summary>
    /// Unless it <paramref name="needsPrices"/>, they may be missing even where they are not pending.
    /// </summary>
    public static RecordedOutcome Read(Auction record, bool needsPrices = true)
    {
        if (record.Outcome is not { ValueKind: not JsonValueKind.Undefined } element)
            throw new InvalidAuctionException(record.Id, "outcome", "is required; 'run --record' writes records");
        if (ErrorsOf(element) is [_, ..] errors)
            throw new InvalidAuctionException(record.Id, [.. errors]);

        var faults = new Faults { AuctionId = record.Id };
        var json = new JsonCursor(JsonMarshal.GetRawUtf8Value(element), faults) { List = "outcome" };
        json.Read();
        var outcome = json.Expect(JsonTokenType.StartObject, "an object") ? ReadFields(ref json) : null;
        if (needsPrices && outcome is { PricesPending: not true })
        {
            foreach (var (place, _) in outcome.Slots.Index().Where(each => each.Item is { Ad: not null, Price: null }))
                faults.AddText($"outcome.slots[{place}].price", "is required");
        }

        faults.ThrowIfAny();
        return outcome!;
    }

    /// <summary>The model file that a record's outcome names, whether or not the rest is well formed.</summary>
    public static string? ModelOf(Auction record) =>
        record.Outcome is { ValueKind: JsonValueKind.Object } outcome
        && outcome.TryGetProperty("model", out var model)
        && model.ValueKind == JsonValueKind.String
            ? model.GetString()
            : null;

    /// <summary>Those of an outcome in the form of a refusal, as a table's has where its cells can't be read.</summary>
    private static List<AuctionError> ErrorsOf(JsonElement outcome)
    {
        static JsonElement Field(JsonElement parent, string name) =>
            parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var field) ? field : default;

        var errors = Field(outcome, "errors");
        if (errors.ValueKind != JsonValueKind.Array || Field(outcome, "slots").ValueKind != JsonValueKind.Undefined)
            return [];
        return
        [
            .. errors
                .EnumerateArray()
                .Select(error => new AuctionError($"{Field(error, "path")}", $"{Field(error, "message")}")),
        ];
    }

    private static RecordedOutcome ReadFields(ref JsonCursor json)
    {
        var outcome = new RecordedOutcome();
        var seen = 0L;
        while (json.NextField(OutcomeFields, ref seen))
        {
            outcome = json.Field switch
            {
                "slots" => outcome with { Slots = ReadSlots(ref json) },
                "welfare" => outcome with { Welfare = json.Double() },
                "revenue" => outcome with { Revenue = json.Double() },
                "score" => outcome with { Score = json.Double() },
                "organicValueLost" => outcome with { OrganicValueLost = json.Double() },
                "allocator" => outcome with { Allocator = json.Text() },
                "pricing" => outcome with
                {
                    Pricing = (PricingRule?)Keywords.IfFound(json.Keyword(Keywords.PricingRules)),
                },
                "optimal" => outcome with { Optimal = json.Flag() },
                "upperBound" => outcome with { UpperBound = json.Double() },
                "guarantee" => outcome with { Guarantee = json.Double() },
                "truthful" => outcome with { Truthful = json.Flag() },
                "timedOut" => outcome with { TimedOut = json.Flag() },
                "pricesPending" => outcome with { PricesPending = json.Flag() },
                "explored" => outcome with { Explored = json.Flag() },
                "unexplored" => outcome with { Unexplored = json.Any() },
                "model" => outcome with { Model = json.Text() },
                _ => throw json.Unread(),
            };
        }

        json.Require(OutcomeFields, 0, seen);
        return outcome;
    }

    private static ImmutableArray<RecordedSlot> ReadSlots(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list"))
            return [];
        var slots = ImmutableArray.CreateBuilder<RecordedSlot>();
        json.List = "outcome.slots";
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
            slots.Add(json.Expect(JsonTokenType.StartObject, "an object") ? ReadSlot(ref json) : default);

        json.List = "outcome";
        json.Index = -1;
        return slots.DrainToImmutable();
    }

    private static RecordedSlot ReadSlot(ref JsonCursor json)
    {
        var slot = new RecordedSlot();
        var seen = 0L;
        while (json.NextField(SlotFields, ref seen))
        {
            slot = json.Field switch
            {
                "slot" => slot with { Slot = json.Count() ?? 0 },
                "ad" => slot with { Ad = json.Text() },
                "price" => slot with { Price = json.Decimal() },
                "organic" => slot with { Organic = json.Text() },
                "clickRate" => slot with { ClickRate = json.Double() },
                _ => throw json.Unread(),
            };
        }

        json.Require(SlotFields, 0, seen);
        if (slot is { Ad: null, Price: not (null or 0) })
            json.Require(SlotFields, 1, seen);
        return slot;
    }
}
