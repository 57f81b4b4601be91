using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Input;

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
        "resultAboveResult",
        "sameGroup",
        "columns",
        "reach"
    );
    private static readonly Fields LinkFields = new("above", "below", "factor", "from", "to");
    private static readonly Fields StepFields = new("rows", "columns", "strength");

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
        var spellings = new Dictionary<LinkWords, string>();
        var seen = 0L;
        while (json.NextField(ModelFields, ref seen))
        {
            model = json.Field switch
            {
                "type" => model with { Type = (ClickModelType)json.Keyword(Keywords.ModelTypes) },
                "window" => model with { Window = json.Count() },
                "emptySlot" => model with { EmptySlot = (EmptySlot)json.Keyword(Keywords.EmptySlots) },
                "matrix" => model with { Matrix = Matrix(ref json) },
                "pairs" => model with { Pairs = Links(ref json, "model.pairs", spellings) },
                "groups" => model with { Groups = Links(ref json, "model.groups", spellings) },
                "default" => model with { Default = json.Double() },
                "adAboveResult" => model with { AdAboveResult = json.Double() },
                "resultAboveAd" => model with { ResultAboveAd = json.Double() },
                "resultAboveResult" => model with { ResultAboveResult = json.Double() },
                "sameGroup" => model with { SameGroup = json.Double() },
                "columns" => model with { Columns = json.Count() },
                "reach" => model with { Reach = Steps(ref json) },
                _ => throw json.Unread(),
            };
            typeIsKnown &= model.Type >= 0;
            json.List = "model";
        }

        json.List = "";
        if (typeIsKnown)
        {
            CheckSpellings(model, spellings, json.Faults);
            return model;
        }

        // With a misspelt type, the one that asks least of the other fields avoids faults that aren't there.
        var isGrid = model.Columns is not null || !model.Reach.IsDefault || spellings.ContainsKey(LinkWords.Around);
        return model with { Type = isGrid ? ClickModelType.Neighbours : ClickModelType.AdAd };
    }

    /// <summary>Under another model's words, a link would mean something else than was meant.</summary>
    private static void CheckSpellings(ClickModel model, Dictionary<LinkWords, string> spellings, Faults faults)
    {
        if (model.GivenType is not (ClickModelType.AdAd or ClickModelType.Neighbours))
            return;
        var own = LinkWords.Of(model);
        foreach (var (words, path) in spellings.Where(spelling => spelling.Key != own))
        {
            var needed = $"the {model.Type.Name()} model needs {own.First} and {own.Second}";
            faults.AddText(path, $"has {words.First} and {words.Second}, but {needed}");
        }
    }

    private static ImmutableArray<GridStep> Steps(ref JsonCursor json)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list of steps"))
            return default;
        var steps = ImmutableArray.CreateBuilder<GridStep>();
        json.List = "model.reach";
        json.Field = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            if (steps.Count == Limits.Steps)
                throw new PastLimitException("model.reach", Limits.TooManySteps);
            if (!json.Expect(JsonTokenType.StartObject, "an object with rows, columns and strength"))
                continue;
            var step = new GridStep(0, 0);
            var seen = 0L;
            while (json.NextField(StepFields, ref seen))
            {
                step = json.Field switch
                {
                    "rows" => step with { Rows = json.Count() ?? 0 },
                    "columns" => step with { Columns = json.Count() ?? 0 },
                    "strength" => step with { Strength = json.Double() },
                    _ => throw json.Unread(),
                };
            }

            steps.Add(step);
        }

        json.Index = -1;
        return steps.DrainToImmutable();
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

    /// <summary>Notes in <paramref name="spellings"/> the path of the first link that has each pair of words.</summary>
    private static ImmutableArray<Link> Links(ref JsonCursor json, string path, Dictionary<LinkWords, string> spellings)
    {
        if (!json.Expect(JsonTokenType.StartArray, "a list"))
            return default;
        var links = ImmutableArray.CreateBuilder<Link>();
        json.List = path;
        json.Field = null;
        LinkWords? last = null;
        for (json.Index = 0; json.NextItem(); json.Index++)
        {
            links.Add(OneLink(ref json, out var words));
            if (!ReferenceEquals(words, last))
                spellings.TryAdd(words, json.Path);
            last = words;
        }

        json.Index = -1;
        return links.DrainToImmutable();
    }

    private static Link OneLink(ref JsonCursor json, out LinkWords words)
    {
        const int Above = 0;
        const int Factor = 2;
        const int From = 3;
        var link = default(Link);
        var seen = 0L;
        var isObject = json.Expect(JsonTokenType.StartObject, "an object with above, below and factor");
        while (isObject && json.NextField(LinkFields, ref seen))
        {
            link = json.Field switch
            {
                "above" or "from" => link with { Above = json.Text()! },
                "below" or "to" => link with { Below = json.Text()! },
                "factor" => link with { Factor = json.Double() },
                _ => throw json.Unread(),
            };
        }

        var isAround = ((seen >> From) & 3) != 0;
        if (isAround && ((seen >> Above) & 3) != 0)
            json.Fault("mixes above and below with from and to");
        words = isAround ? LinkWords.Around : LinkWords.Downward;
        json.Require(LinkFields, isAround ? From : Above, seen);
        json.Require(LinkFields, (isAround ? From : Above) + 1, seen);
        json.Require(LinkFields, Factor, seen);
        return link;
    }
}

/// <summary>Ends reading at once, since the rest could take long and the auction is refused anyway.</summary>
internal sealed class PastLimitException(string path, string message) : Exception(message)
{
    public string Path { get; } = path;
}
