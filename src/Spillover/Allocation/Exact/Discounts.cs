// How much of an ad's price can be waived from each slot down, without changing the relaxation there.
//
// An ad is priced for the slots in which it belongs. Further down the relaxation passes it over by some margin, and would
// still do so at a price lower by the least such margin. Prices that low are as valid for those slots as any, and leave less
// credit. So a prefix that has left a good ad out is charged for it at once, and not only at the foot of the page.

namespace Spillover.Allocation.Exact;

internal sealed class Discounts(Problem problem)
{
    private readonly Candidates _candidates = problem.Candidates;
    private readonly int _slots = problem.Market.Slots;

    // Column 0 of each row is for the candidates that have no price, and stays 0.
    private readonly int[] _column = problem.Market.Scratch.Zeroed<int>(problem.Candidates.Count + 1);
    private readonly int[] _priced = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count);
    private readonly double[] _total = problem.Market.Scratch.Dirty<double>(problem.Market.Slots);
    private double[] _rows = [];
    private int _count;

    /// <summary>For each candidate, its place in a row of <see cref="Below"/>.</summary>
    public int[] Column => _column;

    /// <summary>The discounts that hold in all slots below one.</summary>
    public ReadOnlySpan<double> Below(int slot) => _rows.AsSpan(slot * (_count + 1), _count + 1);

    /// <summary>The candidates that may have a discount, in the order of a row from its second place on.</summary>
    public ReadOnlySpan<int> Priced => _priced.AsSpan(0, _count);

    /// <summary>What the discounts below a prefix's next slot take off the credit of the candidates that it doesn't show.</summary>
    public double Total(ReadOnlySpan<int> shown)
    {
        var (total, column) = (_total[shown.Length], _column);
        var row = Below(shown.Length);
        foreach (var j in shown)
            total -= row[column[j]];
        return total;
    }

    /// <summary>Works them out for the relaxation as it is built, from a slot down; or sets them all to 0.</summary>
    public void Update(int from, bool none)
    {
        var prices = problem.Penalties.Prices[.._candidates.Count];
        foreach (var j in _priced.AsSpan(0, _count))
            _column[j] = 0;
        _count = 0;
        for (var j = 0; !none && prices[j..].IndexOfAnyExcept(0) is >= 0 and var ahead; j++)
        {
            _priced[_count] = j += ahead;
            _column[j] = ++_count;
        }

        problem.Market.Scratch.Grow(ref _rows, _slots * (_count + 1));


        var priced = _priced.AsSpan(0, _count);
        for (var slot = _slots - 1; slot >= from; slot--)
        {
            var row = _rows.AsSpan(slot * (_count + 1), _count + 1);
            row[0] = 0;
            row = row[1..];
            if (slot < _slots - 1)
            {
                Below(slot + 1)[1..].CopyTo(row);
                problem.Relaxation.LowerToMargins(slot, priced, row, problem.Deadline);
            }

            var total = 0.0;
            for (var i = 0; i < priced.Length; i++)
                total += row[i] = slot == _slots - 1 ? prices[priced[i]] : double.MaxNative(row[i], 0);
            _total[slot] = total;
        }
    }
}
