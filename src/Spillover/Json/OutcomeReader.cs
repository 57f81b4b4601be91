using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Json;

/// <summary>Reads outcomes back, as a client of the service does. Fields of later releases are passed over.</summary>
internal static class OutcomeReader
{
    public static Outcome Outcome(ReadOnlySpan<byte> text) => Read(text, OutcomeOf);

    public static Placement Placement(ReadOnlySpan<byte> text) => Read(text, PlacementOf);

    private static T Read<T>(ReadOnlySpan<byte> text, Func<JsonElement, T> read)
    {
        try
        {
            return read(JsonElement.Parse(text));
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException)
        {
            throw new JsonException($"A value is of the wrong kind for {typeof(T).Name}: {error.Message}", error);
        }
    }

    private static Outcome OutcomeOf(JsonElement json)
    {
        if (json.Optional("errors") is { } errors)
            throw new InvalidAuctionException(json.Text("id"), [.. errors.EnumerateArray().Select(ErrorOf)]);
        var welfare = json.Required("welfare").GetDouble();
        var score = json.Optional("score")?.GetDouble();
        var arePending = json.Optional("pricesPending")?.GetBoolean() ?? false;
        ImmutableArray<Placement> slots = [.. json.Required("slots").EnumerateArray().Select(PlacementOf)];
        if (!arePending && slots.Any(slot => slot.PricePending))
            throw new JsonException("The field price is missing.");
        return new Outcome
        {
            Id = json.Text("id"),
            Query = json.Text("query"),
            Meta = json.Optional("meta"),
            Slots = slots,
            Welfare = welfare,
            Revenue = arePending ? 0 : json.Required("revenue").GetDouble(),
            PricesPending = arePending,
            Score = score ?? welfare,
            HasScore = score is not null,
            OrganicValueLost = json.Optional("organicValueLost")?.GetDouble(),
            Allocator = Allocator.Named(json.Required("allocator").GetString()!),
            Pricing = (PricingRule)PlaceOf(json.Required("pricing"), Keywords.PricingRules),
            Optimal = json.Required("optimal").GetBoolean(),
            UpperBound = json.Required("upperBound").GetDouble(),
            Guarantee = json.Optional("guarantee")?.GetDouble(),
            Confidence = json.Optional("confidence")?.GetDouble(),
            IntegralityGap = json.Optional("integralityGap")?.GetDouble(),
            Truthful = json.Required("truthful").GetBoolean(),
            TimedOut = json.Required("timedOut").GetBoolean(),
            Engine = json.Required("engine").GetString()!,
            Model = json.Text("model"),
            Unexplored = json.Optional("unexplored") is { } unexplored ? OutcomeOf(unexplored) : null,
            Warnings = [.. json.Optional("warnings")?.EnumerateArray().Select(WarningOf) ?? []],
        };
    }

    private static Placement PlacementOf(JsonElement json) =>
        new()
        {
            Slot = json.Required("slot").GetInt32(),
            Ad = json.Text("ad"),
            Organic = json.Text("organic"),
            ClickRate = json.Optional("clickRate")?.GetDouble() ?? 0,
            Price = json.Text("ad") is null ? 0 : json.Optional("price")?.GetDecimal() ?? 0,
            PricePending = json.Text("ad") is not null && json.Optional("price") is null,
            Meta = json.Optional("meta"),
        };

    private static AuctionWarning WarningOf(JsonElement json) =>
        new(
            (WarningKind)PlaceOf(json.Required("kind"), Enum.GetNames<WarningKind>()),
            json.Text("path") ?? "",
            json.Text("message") ?? ""
        );

    private static AuctionError ErrorOf(JsonElement json) => new(json.Text("path") ?? "", json.Text("message") ?? "");

    private static int PlaceOf(JsonElement word, string[] choices) =>
        Keywords.IfFound(Wording.Find(choices, word.GetString()!))
        ?? throw new JsonException($"{Wording.Quote(word.GetString())} is unknown to this release.");

    private static JsonElement? Optional(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static JsonElement Required(this JsonElement json, string name) =>
        json.Optional(name) ?? throw new JsonException($"The field {name} is missing.");

    private static string? Text(this JsonElement json, string name) => json.Optional(name)?.GetString();
}
