using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Flows;

/// <summary>
/// The variables that the equations of a program are solved for, one for each row, with the inverse of their matrix.
/// </summary>
internal sealed class Basis(LinearProgram program, Scratch scratch)
{
    // Entries this small are what rounding leaves of a 0.
    private const double Noise = 1e-13;

    private readonly int[] _variables = scratch.Dirty<int>(program.MostRows);
    private readonly bool[] _has = scratch.Zeroed<bool>(program.Columns + program.MostRows);
    private readonly double[] _inverse = scratch.Dirty<double>(program.MostRows * program.MostRows);
    private readonly double[] _column = scratch.Dirty<double>(program.MostRows);
    private readonly double[] _pivotRow = scratch.Dirty<double>(program.MostRows);

    public int Size { get; private set; }

    /// <summary>Since the last <see cref="Clear"/>. Each adds a little rounding.</summary>
    public int Exchanges { get; private set; }

    public int this[int place] => _variables[place];

    public bool Has(int variable) => _has[variable];

    /// <summary>The factors of the equations that leave this place's variable alone of those in the basis.</summary>
    public Span<double> Factors(int place) => _inverse.AsSpan(place * program.MostRows, Size);

    public void Clear()
    {
        foreach (var variable in _variables.AsSpan(0, Size))
            _has[variable] = false;
        Size = 0;
        Exchanges = 0;
    }

    /// <summary>Takes in the next row of the program, with that row's own variable.</summary>
    public void Grow()
    {
        var row = Size;
        Size++;
        var factors = Factors(row);
        factors.Clear();
        for (var place = 0; place < row; place++)
        {
            Factors(place)[row] = 0;
            var entry = program.Entry(row, _variables[place]);
            if (entry != 0)
                Dense.Add(Factors(place), entry, factors);
        }

        factors[row] = -1;
        _variables[row] = program.Columns + row;
        _has[_variables[row]] = true;
    }

    public void Exchange(int place, int entering)
    {
        var column = _column.AsSpan(0, Size);
        for (var row = 0; row < Size; row++)
            column[row] = program.Entry(row, entering);
        var pivotRow = _pivotRow.AsSpan(0, Size);
        var factors = Factors(place);
        var pivot = Dense.Dot(factors, column);
        for (var row = 0; row < Size; row++)
            pivotRow[row] = Math.Abs(factors[row]) < Noise ? 0 : factors[row] / pivot;
        for (var other = 0; other < Size; other++)
        {
            var entry = Dense.Dot(Factors(other), column);
            if (Math.Abs(entry) >= Noise)
                Dense.Add(pivotRow, -entry, Factors(other));
        }

        pivotRow.CopyTo(factors);
        _has[_variables[place]] = false;
        _has[entering] = true;
        _variables[place] = entering;
        Exchanges++;
    }
}
