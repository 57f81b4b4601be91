// The dual simplex method, for a program whose variables all have two bounds. Nothing here affects what is proved: it
// only chooses the multipliers that LinearProgram.Bound is given.
//
// Each variable outside the basis stands at the bound that its reduced gain favours. That can be arranged from any
// basis, so a solve starts from the last one's, whether gains, bounds or rows have changed. A step takes a variable
// that is past a bound out of the basis, and moves the multipliers for as long as that lowers the bound.

using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Flows;

internal sealed class DualSimplex(LinearProgram program, Scratch scratch, Deadline deadline)
{
    /// <summary>A variable this near to a bound, or to a whole number, counts as being there.</summary>
    public const double Near = 1e-7;

    // As a share of the cutoff, a reduced gain this small favours neither bound.
    private const double Level = 1e-14;
    private const int MostStepsPerRow = 20;

    private readonly Basis _basis = new(program, scratch);
    private readonly double[] _values = scratch.Zeroed<double>(program.Columns + program.MostRows);
    private readonly double[] _reduced = scratch.Dirty<double>(program.Columns + program.MostRows);
    private readonly double[] _entries = scratch.Dirty<double>(program.Columns + program.MostRows);
    private readonly double[] _multipliers = scratch.Dirty<double>(program.MostRows);

    // By row: what the variables outside the basis add to its equation.
    private readonly double[] _sums = scratch.Dirty<double>(program.MostRows);

    // The variables that could enter the basis, and how far the multipliers move before each does.
    private readonly (double Distance, int Variable)[] _turns = scratch.Dirty<(double, int)>(
        program.Columns + program.MostRows
    );

    private double _level;

    /// <summary>Whether the last solve ended with every variable within its bounds.</summary>
    public bool IsFeasible { get; private set; }

    /// <inheritdoc cref="Basis.Exchanges"/>
    public int Exchanges => _basis.Exchanges;

    public double Value(int variable) => _values[variable];

    /// <summary>Call when the program's rows are removed.</summary>
    public void Forget() => _basis.Clear();

    /// <summary>
    /// Returns an upper bound. It stops early once that is under the cutoff, or if the deadline strikes.
    /// </summary>
    public double Solve(double cutoff)
    {
        _level = Level * cutoff;
        IsFeasible = false;
        while (_basis.Size < program.Rows)
            _basis.Grow();
        var estimate = Reprice();
        var slack = estimate - cutoff;
        StandAtFavouredBounds();
        DropColumns(slack);
        for (var steps = MostStepsPerRow * program.Rows; steps > 0 && estimate > cutoff; steps--)
        {
            var (place, excess) = MostInfeasible();
            IsFeasible = place < 0;
            if (IsFeasible || deadline.Spend(4L * program.LiveCount + program.Rows * program.Rows))
                break;
            var (fall, left) = Step(place, excess);
            if (left > 0)
                return BoundAlong(place, distance: -Math.Sign(excess) * 2 * estimate / left);
            estimate -= fall;
            if (estimate - cutoff > slack / 2)
                continue;

            // Each time the bound has come halfway, more columns can go.
            estimate = Reprice();
            slack = estimate - cutoff;
            DropColumns(slack);
        }

        return Reprice();
    }

    /// <summary>Drops the columns that would each take the last bound down by so much.</summary>
    public void DropColumns(double loss)
    {
        for (var place = program.LiveCount - 1; place >= 0; place--)
        {
            var column = program.Live[place];
            if (_reduced[column] <= -loss && _values[column] == 0 && !_basis.Has(column))
                program.DropAt(place);
        }
    }

    /// <summary>Works out the multipliers and the reduced gains afresh, and returns their bound.</summary>
    private double Reprice()
    {
        Array.Clear(_multipliers, 0, program.Rows);
        for (var place = 0; place < _basis.Size; place++)
        {
            if (program.Gain[_basis[place]] != 0)
                Dense.Add(_basis.Factors(place), program.Gain[_basis[place]], _multipliers);
        }

        return program.Bound(_multipliers, _reduced);
    }

    /// <summary>Where the bounds allow no solution, the bound falls without end along one equation.</summary>
    private double BoundAlong(int place, double distance)
    {
        Reprice();
        Dense.Add(_basis.Factors(place), distance, _multipliers);
        return program.Bound(_multipliers, _reduced);
    }

    private void StandAtFavouredBounds()
    {
        Array.Clear(_sums, 0, program.Rows);
        foreach (var column in program.Live)
            StandAtFavouredBound(column);
        for (var row = 0; row < program.Rows; row++)
            StandAtFavouredBound(program.Columns + row);
    }

    private void StandAtFavouredBound(int variable)
    {
        if (_basis.Has(variable))
            return;
        var staysUp = _reduced[variable] >= -_level && _values[variable] >= program.Upper[variable];
        var value = _reduced[variable] > _level || staysUp ? program.Upper[variable] : program.Lower[variable];
        _values[variable] = 0;
        Move(variable, value);
    }

    /// <summary>Changes the value with which a variable counts in the sums.</summary>
    private void Move(int variable, double value)
    {
        var change = value - _values[variable];
        _values[variable] = value;
        if (variable >= program.Columns)
            _sums[variable - program.Columns] -= change;
        for (var row = 0; variable < program.Columns && change != 0 && row < program.Rows; row++)
            _sums[row] += change * program.Entry(row, variable);
    }

    /// <summary>
    /// Solves for the basis. Returns the place whose variable is furthest past a bound, for the length of its factors
    /// (the steepest edge), or −1. The excess is negative under a lower bound.
    /// </summary>
    private (int Place, double Excess) MostInfeasible()
    {
        var worst = (Place: -1, Excess: 0.0);
        var steepest = 0.0;
        for (var place = 0; place < _basis.Size; place++)
        {
            var variable = _basis[place];
            var factors = _basis.Factors(place);
            var value = -Dense.Dot(factors, _sums);
            var excess = value - Math.Clamp(value, program.Lower[variable], program.Upper[variable]);
            _values[variable] = value;
            var steepness = Math.Abs(excess) > Near ? excess * excess / Dense.Dot(factors, factors) : 0;
            if (steepness <= steepest)
                continue;
            steepest = steepness;
            worst = (place, excess);
        }

        return worst;
    }

    /// <summary>Returns how far the bound falls, and how much of the excess no variable can make up for.</summary>
    private (double Fall, double Left) Step(int place, double excess)
    {
        program.Combine(_basis.Factors(place), _entries);
        var turns = ListTurns(Math.Sign(excess));

        // A variable that can't make up for the rest of the excess only changes to its other bound.
        var left = Math.Abs(excess);
        var fall = 0.0;
        var travelled = 0.0;
        for (var passed = 0; passed < turns.Length; passed++)
        {
            var (distance, variable) = Nearest(turns, passed);
            fall += left * (distance - travelled);
            travelled = distance;
            left -= Math.Abs(_entries[variable]) * (program.Upper[variable] - program.Lower[variable]);
            if (left > Near)
            {
                Move(variable, IsAtUpper(variable) ? program.Lower[variable] : program.Upper[variable]);
                continue;
            }

            Exchange(place, excess, variable);
            return (fall, 0);
        }

        return (fall, left);
    }

    private bool IsAtUpper(int variable) => _values[variable] == program.Upper[variable];

    private Span<(double Distance, int Variable)> ListTurns(int sign)
    {
        var count = 0;
        foreach (var column in program.Live)
            count = Consider(column, sign, count);
        for (var row = 0; row < program.Rows; row++)
            count = Consider(program.Columns + row, sign, count);
        return _turns.AsSpan(0, count);
    }

    /// <summary>
    /// Of variables that turn together, that with the largest entry comes first. It adds least rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Consider(int variable, int sign, int count)
    {
        var help = IsAtUpper(variable) ? -sign * _entries[variable] : sign * _entries[variable];
        if (help <= Near || _basis.Has(variable) || program.Lower[variable] == program.Upper[variable])
            return count;
        _turns[count] = ((Math.Abs(_reduced[variable]) + _level) / help, variable);
        return count + 1;
    }

    /// <summary>The next in order, after so many. As a rule few are needed, so the rest are sorted only then.</summary>
    private static (double Distance, int Variable) Nearest(Span<(double Distance, int Variable)> turns, int passed)
    {
        const int Picked = 12;
        if (passed == Picked)
            turns[passed..].Sort();
        var nearest = passed;
        for (var i = passed + 1; passed < Picked && i < turns.Length; i++)
            nearest = turns[i].Distance < turns[nearest].Distance ? i : nearest;
        (turns[passed], turns[nearest]) = (turns[nearest], turns[passed]);
        return turns[passed];
    }

    private void Exchange(int place, double excess, int entering)
    {
        var distance = _reduced[entering] / _entries[entering];
        foreach (var column in program.Live)
            _reduced[column] -= distance * _entries[column];
        Dense.Add(_entries.AsSpan(program.Columns, program.Rows), -distance, _reduced.AsSpan(program.Columns));
        var leaving = _basis[place];
        _values[leaving] = 0;
        Move(leaving, excess > 0 ? program.Upper[leaving] : program.Lower[leaving]);
        Move(entering, 0);
        _basis.Exchange(place, entering);
    }
}
