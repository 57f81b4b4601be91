namespace Spillover.Analysis;

/// <summary>
/// Exact sums of five measures of a mechanism, followed by the baseline's five, and of their products. Means and
/// covariances come from those, so they don't depend on the order of the auctions.
/// </summary>
/// <param name="hasMargins">Without the products, which take most of the time, the margins mean nothing.</param>
internal sealed class Tally(bool hasMargins = true)
{
    private const int Measures = 5;
    private const int Width = 2 * Measures;

    // The measures, and then the product of each pair of them.
    private readonly ExactNumber[] _sums = new ExactNumber[Width + Width * (Width + 1) / 2];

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
        Count++;
        TimedOut += timedOut ? 1 : 0;
        var exact = new ExactNumber[Width];
        for (var i = 0; i < Width; i++)
        {
            exact[i] = row[i];
            _sums[i] += exact[i];
            for (var j = 0; hasMargins && j <= i; j++)
                _sums[PlaceOfProduct(i, j)] += exact[i] * exact[j];
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(TimedOut);
        foreach (var sum in _sums)
            sum.Write(writer);
    }

    /// <summary>Adds what another tally wrote.</summary>
    public void Merge(BinaryReader reader)
    {
        Count += reader.ReadInt64();
        TimedOut += reader.ReadInt64();
        for (var i = 0; i < _sums.Length; i++)
            _sums[i] += ExactNumber.Read(reader);
    }

    /// <summary>With all measures, and no owners.</summary>
    public MechanismResult Result(Mechanism mechanism) =>
        new(mechanism, Count, TimedOut, Mean(0), Mean(1), Mean(2), Ratio(1, 2), Owners: [])
        {
            Score = Mean(3),
            OrganicValueLost = Mean(4),
        };

    private Estimate Mean(int measure) =>
        Estimate(MeanOf(measure), MeanOf(Measures + measure), (measure, 1), (Measures + measure, -1));

    /// <summary>
    /// A ratio of means, whose margin comes from its first-order change with them (the delta method).
    /// </summary>
    private Estimate Ratio(int top, int bottom)
    {
        var own = MeanOf(top) / MeanOf(bottom);
        var other = MeanOf(Measures + top) / MeanOf(Measures + bottom);
        return Estimate(
            own,
            other,
            (top, 1 / MeanOf(bottom)),
            (bottom, -own / MeanOf(bottom)),
            (Measures + top, -1 / MeanOf(Measures + bottom)),
            (Measures + bottom, other / MeanOf(Measures + bottom))
        );
    }

    private static int PlaceOfProduct(int later, int earlier) => Width + later * (later + 1) / 2 + earlier;

    private double MeanOf(int index) => _sums[index].ToDouble() / Count;

    private double Covariance(int one, int other)
    {
        var products = _sums[PlaceOfProduct(Math.Max(one, other), Math.Min(one, other))];
        return (Count * products - _sums[one] * _sums[other]).ToDouble() / Count / (Count - 1);
    }

    private Estimate Estimate(double own, double other, params (int Index, double Weight)[] terms)
    {
        var variance = terms.Sum(a => terms.Sum(b => a.Weight * b.Weight * Covariance(a.Index, b.Index))) / Count;
        return Count == 0
            ? new(double.NaN, double.NaN, double.NaN)
            : new(own, own - other, StudentT(Count - 1) * Math.Sqrt(Math.Max(variance, 0)));
    }
}
