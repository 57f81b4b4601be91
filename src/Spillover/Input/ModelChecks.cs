using System.Collections.Immutable;

namespace Spillover.Input;

/// <summary>Checks that each field of a click model belongs to its type, and is in range.</summary>
internal static class ModelChecks
{
    private const string OfAdAd = "belongs to the ad-ad model; set model.type to 'ad-ad' or leave it out";
    private const string OfNeighbours =
        "belongs to the neighbours model; set model.type to 'neighbours' or leave it out";

    /// <param name="model">The model.</param>
    /// <param name="ads">How many rows a matrix needs.</param>
    /// <param name="who">What a message calls those rows.</param>
    /// <param name="faults">Gets what is wrong.</param>
    public static void Check(ClickModel model, int ads, string who, Faults faults)
    {
        if (!Enum.IsDefined(model.Type))
            faults.Add("model.type", $"is not a click model");
        if (!Enum.IsDefined(model.EmptySlot))
            faults.Add("model.emptySlot", $"is not a meaning of an empty slot");
        if (model.Window < 1)
            faults.Add("model.window", $"must be 1 or more, not {model.Window}");
        CheckFieldsOfFactors(model, faults);
        if (model.Type == ClickModelType.Neighbours)
            CheckGrid(model, faults);
        else
            CheckNoGrid(model, faults);

        var most = model.Type == ClickModelType.Neighbours ? Limits.NeighbourFactor : 1;
        CheckFactor(model.Default, most, "model.default", faults);
        CheckFactor(model.SameGroup, most, "model.sameGroup", faults);
        CheckFactor(model.AdAboveResult, 1, "model.adAboveResult", faults);
        CheckFactor(model.ResultAboveAd, 1, "model.resultAboveAd", faults);
        CheckFactor(model.ResultAboveResult, 1, "model.resultAboveResult", faults);
        CheckFactors(model.Pairs.AsSpan(), most, "model.pairs", faults);
        CheckFactors(model.Groups.AsSpan(), most, "model.groups", faults);
        if (!model.Matrix.IsDefault)
            CheckMatrix(model.Matrix, ads, who, faults);
    }

    private static void CheckFieldsOfFactors(ClickModel model, Faults faults)
    {
        ReadOnlySpan<(string Path, bool Given, bool ServesNeighbours)> fields =
        [
            ("model.matrix", !model.Matrix.IsDefault, false),
            ("model.pairs", !model.Pairs.IsDefault, true),
            ("model.groups", !model.Groups.IsDefault, true),
            ("model.sameGroup", model.SameGroup is not null, true),
            ("model.default", model.Default is not null, true),
            ("model.adAboveResult", model.AdAboveResult is not null, false),
            ("model.resultAboveAd", model.ResultAboveAd is not null, false),
            ("model.resultAboveResult", model.ResultAboveResult is not null, false),
        ];
        var isAdAd = model.Type == ClickModelType.AdAd;
        foreach (var (path, given, servesNeighbours) in fields)
        {
            var belongs = isAdAd || (servesNeighbours && model.Type == ClickModelType.Neighbours);
            if (given && !belongs)
                faults.AddText(path, OfAdAd);
            else if (given && isAdAd && fields[0].Given && path != fields[0].Path)
                faults.Add(path, $"can't stand beside model.matrix, which gives every factor");
        }
    }

    private static void CheckNoGrid(ClickModel model, Faults faults)
    {
        if (model.Columns is not null)
            faults.AddText("model.columns", OfNeighbours);
        if (!model.Reach.IsDefault)
            faults.AddText("model.reach", OfNeighbours);
    }

    private static void CheckGrid(ClickModel model, Faults faults)
    {
        if (model.Window is not null)
            faults.Add("model.window", $"has no meaning under neighbours; model.reach says which slots count");
        if (model.GivenEmptySlot is not null)
            faults.Add("model.emptySlot", $"has no meaning under neighbours, where an empty slot has no effect");
        if (model.Columns is < 1 or > Limits.Slots)
            faults.Add("model.columns", $"must be from 1 to {Limits.Slots}, not {model.Columns}");
        if (model.Reach.AsSpan().Length > Limits.Steps)
            faults.AddText("model.reach", Limits.TooManySteps);
        else if (!model.Reach.IsDefault)
            CheckSteps(model.Reach, faults);
    }

    private static void CheckSteps(ImmutableArray<GridStep> steps, Faults faults)
    {
        var firstPlaces = new Dictionary<(int, int), int>();
        foreach (var (place, (rows, columns, strength)) in steps.Index())
        {
            var path = $"model.reach[{place}]";
            if (rows == 0 && columns == 0)
                faults.Add(path, $"is a step of 0 rows and 0 columns, but a slot is not its own neighbour");
            else if (Math.Max(Math.Abs((long)rows), Math.Abs((long)columns)) > Limits.Slots)
                faults.Add(path, $"goes more than {Limits.Slots} rows or columns, which no page has");
            else if (!firstPlaces.TryAdd((rows, columns), place))
                faults.Add(path, $"repeats the step of model.reach[{firstPlaces[(rows, columns)]}]");
            CheckFactor(strength, 1, $"{path}.strength", faults);
        }
    }

    private static bool IsFactor(double factor, double most) => factor >= 0 && factor <= most;

    private static void CheckFactor(double? given, double most, string path, Faults faults)
    {
        if (given is { } factor && !IsFactor(factor, most))
            faults.Add(path, $"must be from 0 to {most}, not {factor}");
    }

    private static void CheckFactors(ReadOnlySpan<Link> links, double most, string path, Faults faults)
    {
        for (var i = 0; i < links.Length; i++)
        {
            if (!IsFactor(links[i].Factor, most))
                CheckFactor(links[i].Factor, most, $"{path}[{i}].factor", faults);
        }
    }

    private static void CheckMatrix(ImmutableArray<ImmutableArray<double>> matrix, int ads, string who, Faults faults)
    {
        if (matrix.Length != ads)
            faults.Add("model.matrix", $"has {matrix.Length} rows for {ads} {who}");
        for (var above = 0; above < matrix.Length; above++)
        {
            var row = matrix[above].AsSpan();
            if (row.Length != ads && row.Length != matrix.Length)
                faults.Add($"model.matrix[{above}]", $"has {row.Length} factors for {ads} {who}");
            for (var below = 0; below < row.Length; below++)
            {
                if (!Validator.IsShare(row[below]) && above != below)
                    Validator.NotAShare(faults, $"model.matrix[{above}][{below}]", row[below]);
            }
        }
    }
}
