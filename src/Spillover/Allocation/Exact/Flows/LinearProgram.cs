using System.Diagnostics;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Flows;

/// <summary>
/// A linear program to maximise, in which every variable has two bounds. The first variables are its columns. Each row
/// adds one more, which equals the row's sum.
/// <para>
/// A column has two features, such as its ad and its pair of classes. A row gives each feature a number, and a column's
/// entry is the sum of its two. There are far fewer features than columns.
/// </para>
/// </summary>
internal sealed class LinearProgram
{
    // Several times the rounding of a bound, as a share of the sizes of its terms.
    private const double Rounding = 4e-15;

    private readonly Scratch _scratch;
    private readonly (int First, int Second)[] _features;
    private readonly List<double[]> _rows = [];

    // By row: the features that it gives a number other than 0. Listed when they are first needed.
    private readonly List<int[]> _used = [];
    private readonly double[] _combined;
    private readonly int[] _live;

    public LinearProgram((int First, int Second)[] columns, int features, int mostRows, Scratch scratch)
    {
        _scratch = scratch;
        _features = columns;
        Columns = columns.Length;
        Features = features;
        MostRows = mostRows;
        Gain = scratch.Zeroed<double>(Columns + mostRows);
        Lower = scratch.Zeroed<double>(Columns + mostRows);
        Upper = scratch.Dirty<double>(Columns + mostRows);
        _combined = scratch.Dirty<double>(features);
        _live = scratch.Dirty<int>(Columns);
        for (var column = 0; column < Columns; column++)
            _live[column] = column;
        LiveCount = Columns;
    }

    public int Columns { get; }

    public int Features { get; }

    public int Rows { get; private set; }

    public int MostRows { get; }

    /// <summary>By variable. That of a row is 0.</summary>
    public double[] Gain { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The columns that take part. All others are 0.</summary>
    public ReadOnlySpan<int> Live => _live.AsSpan(0, LiveCount);

    /// <summary>Setting it back to an earlier number revives the columns that were dropped since.</summary>
    public int LiveCount { get; set; }

    /// <summary>Returns the new row's numbers, which are all 0 and the caller's to fill.</summary>
    public Span<double> AddRow(double lower, double upper)
    {
        Debug.Assert(
            double.IsFinite(lower) && double.IsFinite(upper),
            "the bound takes each variable at one of its ends"
        );
        if (Rows == _rows.Count)
            _rows.Add(_scratch.Dirty<double>(Features));
        Lower[Columns + Rows] = lower;
        Upper[Columns + Rows] = upper;
        Array.Clear(_rows[Rows], 0, Features);
        Rows++;
        return _rows[Rows - 1].AsSpan(0, Features);
    }

    public void RemoveRows()
    {
        Rows = 0;
        _used.Clear();
    }

    /// <summary>Drops the live column at a place in the list, and puts the last one there.</summary>
    public void DropAt(int place)
    {
        LiveCount--;
        (_live[place], _live[LiveCount]) = (_live[LiveCount], _live[place]);
    }

    /// <summary>A variable's entry in the equation "row's sum − row's variable = 0".</summary>
    public double Entry(int row, int variable)
    {
        if (variable >= Columns)
            return variable == Columns + row ? -1 : 0;
        return _rows[row][_features[variable].First] + _rows[row][_features[variable].Second];
    }

    /// <summary>
    /// Adds up the equations, each times a factor. Writes the entries of the live columns and the rows.
    /// </summary>
    public void Combine(ReadOnlySpan<double> factors, Span<double> entries)
    {
        var combined = _combined.AsSpan(0, Features);
        combined.Clear();
        for (var row = 0; row < Rows; row++)
        {
            entries[Columns + row] = -factors[row];
            var numbers = _rows[row];
            var factor = factors[row];
            foreach (var feature in factor == 0 ? [] : UsedBy(row))
                combined[feature] += factor * numbers[feature];
        }

        foreach (var column in Live)
            entries[column] = combined[_features[column].First] + combined[_features[column].Second];
    }

    /// <summary>
    /// An upper bound that holds at any multipliers, however they were found: taking multiples of the equations off the
    /// gains changes no solution's worth, and no variable can then do better than at one of its bounds. Also writes
    /// those reduced gains.
    /// </summary>
    public double Bound(ReadOnlySpan<double> multipliers, Span<double> reduced)
    {
        Combine(multipliers, reduced);
        var bound = 0.0;
        var size = 0.0;
        foreach (var column in Live)
        {
            reduced[column] = Gain[column] - reduced[column];
            bound += reduced[column] * (reduced[column] > 0 ? Upper[column] : Lower[column]);
        }

        for (var variable = Columns; variable < Columns + Rows; variable++)
        {
            reduced[variable] = -reduced[variable];
            bound += reduced[variable] * (reduced[variable] > 0 ? Upper[variable] : Lower[variable]);
            size += Math.Abs(reduced[variable]) * (Math.Abs(Upper[variable]) + Math.Abs(Lower[variable]));
        }

        return bound + Rounding * size;
    }

    private int[] UsedBy(int row)
    {
        while (_used.Count <= row)
        {
            var numbers = _rows[_used.Count];
            var used = new List<int>();
            for (var feature = 0; feature < Features; feature++)
            {
                if (numbers[feature] != 0)
                    used.Add(feature);
            }

            _used.Add([.. used]);
        }

        return _used[row];
    }
}
