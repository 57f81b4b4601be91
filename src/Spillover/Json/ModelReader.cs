using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover.Json;

/// <summary>Reads the parts of an auction that describe clicks: slots, the model and continuations.</summary>
internal static class ModelReader
{
    private static readonly Fields ModelFields = new(
        "type",
        "window",
        "emptySlot",
        "matrix",
        "pairs",
        "groups",
        "default",
        "adAboveResult",
        "resultAboveAd",
        "resultAboveResult"
    );
    private static readonly Fields LinkFields = new("above", "below", "factor");

    public static ImmutableArray<double> Slots(ref JsonCursor json)
    {
        if (json.Token == JsonTokenType.StartArray)
            return json.Doubles(Limits.Slots + 1);
        return json.Count() is { } count
            ? [.. Enumerable.Repeat(1.0, Math.Clamp(count, 0, Limits.Slots + 1))]
            : default;
    }

    public static (double? Always, ImmutableArray<double> BySlot) Continuation(ref JsonCursor json) =>
        json.Token == JsonTokenType.StartArray ? (null, json.Doubles(10 * Limits.Slots)) : (json.Double(), default);

    public static ClickModel? Model(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartObject, "an object"))
            return null;
        json.List = "model";
        var model = new ClickModel();
        var typeIsKnown = true;
        var seen = 0L;
        while (json.NextField(ModelFields, ref seen))
        {
            model = json.Field switch
            {
                "type" => model with { Type = (ClickModelType)json.Keyword(Keywords.ModelTypes) },
                "window" => model with { Window = json.Count() },
                "emptySlot" => model with { EmptySlot = (EmptySlot)json.Keyword(Keywords.EmptySlots) },
                "matrix" => model with { Matrix = Matrix(ref json) },
                "pairs" => model with { Pairs = Links(ref json, "model.pairs") },
                "groups" => model with { Groups = Links(ref json, "model.groups") },
                "default" => model with { Default = json.Double() },
                "adAboveResult" => model with { AdAboveResult = json.Double() },
                "resultAboveAd" => model with { ResultAboveAd = json.Double() },
                "resultAboveResult" => model with { ResultAboveResult = json.Double() },
                _ => throw json.Unread(),
            };
            typeIsKnown &= model.Type >= 0;
            json.List = "model";
        }

        // With a misspelt type, the one that asks least of the other fields avoids faults that aren't there.
        json.List = "";
        return typeIsKnown ? model : model with { Type = ClickModelType.AdAd };
    }

    private static ImmutableArray<ImmutableArray<double>> Matrix(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list of rows"))
            return default;
        var rows = ImmutableArray.CreateBuilder<ImmutableArray<double>>();
        json.List = "model.matrix";
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            rows.Add(
                json.Expect(JsonTokenType.StartArray, "a list of factors")
                    ? json.Doubles(Limits.AdsWithMatrix + 1, ignored: json.Index)
                    : []
            );
            if (Math.Max(rows.Count, rows[^1].Length) > Limits.AdsWithMatrix)
                throw new PastLimitException("model.matrix", Limits.MatrixTooLarge);
        }

        json.Index = -1;
        return rows.DrainToImmutable();
    }

    private static ImmutableArray<Link> Links(ref JsonCursor json, string path)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list"))
            return default;
        var links = ImmutableArray.CreateBuilder<Link>();
        json.List = path;
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            string? above = null,
                below = null;
            var factor = 0.0;
            var seen = 0L;
            var isObject = json.Expect(JsonTokenType.StartObject, "an object with above, below and factor");
            while (isObject && json.NextField(LinkFields, ref seen))
            {
                switch (json.Field)
                {
                    case "above":
                        above = json.Text();
                        break;
                    case "below":
                        below = json.Text();
                        break;
                    case "factor":
                        factor = json.Double();
                        break;
                    default:
                        throw json.Unread();
                }
            }

            for (var field = 0; field < LinkFields.Names.Length; field++)
                json.Require(LinkFields, field, seen);
            links.Add(new Link(above!, below!, factor));
        }

        json.Index = -1;
        return links.DrainToImmutable();
    }
}

/// <summary>Ends reading at once, since the rest could take long and the auction is refused anyway.</summary>
internal sealed class PastLimitException(string path, string message) : Exception(message)
{
    public string Path { get; } = path;
}
