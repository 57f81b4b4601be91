namespace Spillover.Analysis;

/// <summary>The error that a result has from something estimated, by how it varies as each fold is left out.</summary>
internal static class Jackknife
{
    /// <summary>Adds that error to each margin.</summary>
    public static MechanismResult Widen(MechanismResult result, MechanismResult[] withoutFolds) =>
        result.Change(
            (estimate, measure) => Widen(estimate, [.. withoutFolds.Select(other => measure(other)?.Difference ?? 0)])
        );

    private static Estimate Widen(Estimate estimate, double[] differences)
    {
        var folds = differences.Length;
        var mean = differences.Average();
        var variance = differences.Sum(each => (each - mean) * (each - mean)) * (folds - 1) / folds;
        return estimate with
        {
            Margin = double.Hypot(estimate.Margin, Tally.StudentT(folds - 1) * Math.Sqrt(variance)),
        };
    }
}
