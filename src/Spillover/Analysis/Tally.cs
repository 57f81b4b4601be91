namespace Spillover.Analysis;

/// <summary>
/// Running means and covariances (by Welford's method) of five measures of a mechanism, followed by the baseline's
/// five.
/// </summary>
internal sealed class Tally
{
    private const int Measures = 5,
        Width = 2 * Measures;

    private readonly double[] _mean = new double[Width];
    private readonly double[,] _products = new double[Width, Width];

    public long Count { get; private set; }

    public long TimedOut { get; private set; }

    /// <summary>
    /// The 97.5th percentile of Student's t: tabled where few degrees of freedom need it, and beyond by its series in
    /// 1/freedom.
    /// </summary>
    public static double StudentT(long freedom) =>
        freedom switch
        {
            < 1 => double.NaN,
            <= 5 => new[] { 12.706, 4.303, 3.182, 2.776, 2.571 }[freedom - 1],
            _ => 1.959964 + (2.372272 + (2.822499 + (2.555850 + 1.589534 / freedom) / freedom) / freedom) / freedom,
        };

    public void Add(ReadOnlySpan<double> row, bool timedOut)
    {
        Count = Count + 1;
        TimedOut = TimedOut + (timedOut ? 1 : 0);
        for (var i = 0; i < Width; i++)
        {
            for (var j = 0; j < Width; j++)
                _products[i, j] += (row[i] - _mean[i]) * (row[j] - _mean[j]) * (Count - 1) / Count;
        }

        for (var i = 0; i < Width; i++)
            _mean[i] += (row[i] - _mean[i]) / Count;
    }

    public Estimate Mean(int measure) =>
        Estimate(_mean[measure], _mean[Measures + measure], (measure, 1), (Measures + measure, -1));

    /// <summary>
    /// A ratio of means, whose margin comes from its first-order change with them (the delta method).
    /// </summary>
    public Estimate Ratio(int top, int bottom)
    {
        var own = _mean[top] / _mean[bottom];
        var other = _mean[Measures + top] / _mean[Measures + bottom];
        return Estimate(
            own,
            other,
            (top, 1 / _mean[bottom]),
            (bottom, -own / _mean[bottom]),
            (Measures + top, -1 / _mean[Measures + bottom]),
            (Measures + bottom, other / _mean[Measures + bottom])
        );
    }

    private Estimate Estimate(double own, double other, params (int Index, double Weight)[] terms)
    {
        var variance =
            terms.Sum(a => terms.Sum(b => a.Weight * b.Weight * _products[a.Index, b.Index])) / (Count - 1) / Count;
        return Count == 0
            ? new(double.NaN, double.NaN, double.NaN)
            : new(own, own - other, StudentT(Count - 1) * Math.Sqrt(Math.Max(variance, 0)));
    }
}
