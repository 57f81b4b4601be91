using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots.Bundles;

/// <summary>
/// The planes that have a portion, with the equations that level them. Their matrix holds the products of each two
/// planes' falls along the free axes, and is solved by Cholesky's factor. Only its lower half is kept.
/// </summary>
internal sealed class Mix(Planes planes, Scratch scratch)
{
    // Keeps the factor finite where one plane is a mix of the others.
    private const double LeastPivot = 1e-10;

    private readonly int[] _members = scratch.Dirty<int>(Planes.Most);
    private readonly double[] _products = scratch.Dirty<double>(Start(Planes.Most));
    private readonly double[] _column = scratch.Dirty<double>(Planes.Most);

    // Its diagonal holds the inverses. So many of its rows are up to date.
    private readonly double[] _factor = scratch.Dirty<double>(Start(Planes.Most));
    private int _factored;

    // By axis: 1 if it is free, and 0 if the step holds it at 0.
    private readonly double[] _free = scratch.Dirty<double>(planes.MostAxes);
    private readonly double[] _masked = scratch.Dirty<double>(planes.MostAxes);
    private int _count;

    // Added to every product. It changes no solution, since changes of portion add up to 0, and lets a factor exist.
    private double _lift;

    public ReadOnlySpan<int> Members => _members.AsSpan(0, _count);

    public void Clear()
    {
        _count = 0;
        _factored = 0;
        Array.Clear(_free, 0, planes.MostAxes);
    }

    public void Add(int plane)
    {
        var falls = planes.Falls(plane);
        if (_count == 0)
            _lift = Math.Max(Dense.Dot(falls, falls) / 4, 0.01);
        var masked = _masked.AsSpan(0, falls.Length);
        for (var axis = 0; axis < falls.Length; axis++)
            masked[axis] = falls[axis] * _free[axis];
        _members[_count] = plane;
        _count++;
        for (var i = 0; i < _count; i++)
            _products[Start(_count - 1) + i] = Dense.Dot(masked, planes.Falls(_members[i])) + _lift;
    }

    public void RemoveAt(int place)
    {
        _count--;
        for (var row = place; row < _count; row++)
        {
            var next = _products.AsSpan(Start(row + 1), row + 2);
            _members[row] = _members[row + 1];
            next[..place].CopyTo(_products.AsSpan(Start(row)));
            next[(place + 1)..].CopyTo(_products.AsSpan(Start(row) + place));
        }

        _factored = Math.Min(_factored, place);
    }

    public void SetFree(int axis, bool isFree)
    {
        var change = (isFree ? 1 : 0) - _free[axis];
        if (change == 0)
            return;
        _free[axis] += change;
        _factored = 0;
        for (var row = 0; row < _count; row++)
        {
            _column[row] = planes.Falls(_members[row])[axis];
            if (_column[row] != 0)
                Dense.Add(_column.AsSpan(0, row + 1), change * _column[row], _products.AsSpan(Start(row)));
        }
    }

    /// <summary>
    /// Takes how far each plane stands out, for each unit of reach. Leaves the changes of portion that make them level.
    /// </summary>
    public void SolveForChanges(Span<double> changes)
    {
        Factor();
        var ones = _column.AsSpan(0, _count);
        ones.Fill(1);
        SolveDown(changes);
        SolveDown(ones);
        Dense.Add(ones, -Dense.Dot(changes, ones) / Dense.Dot(ones, ones), changes);
        for (var row = _count - 1; row >= 0; row--)
        {
            changes[row] *= _factor[Start(row) + row];
            Dense.Add(_factor.AsSpan(Start(row), row), -changes[row], changes);
        }
    }

    private static int Start(int row) => row * (row + 1) / 2;

    private void Factor()
    {
        for (; _factored < _count; _factored++)
        {
            var start = Start(_factored);
            var row = _factor.AsSpan(start, _factored);
            _products.AsSpan(start, _factored).CopyTo(row);
            SolveDown(row);
            var own = Math.Max(_products[start + _factored], _lift);
            _factor[start + _factored] = 1 / Math.Sqrt(Math.Max(own - Dense.Dot(row, row), LeastPivot * own));
        }
    }

    private void SolveDown(Span<double> side)
    {
        for (var row = 0; row < side.Length; row++)
            side[row] = (side[row] - Dense.Dot(side[..row], _factor.AsSpan(Start(row)))) * _factor[Start(row) + row];
    }
}
