// How much of an ad's price can be waived from each slot down, without changing the relaxation there.
//
// An ad is priced for the slots in which it belongs. Further down the relaxation passes it over by some margin, and would
// still do so at a price lower by the least such margin. Prices that low are as valid for those slots as any, and leave less
// credit. So a prefix that has left a good ad out is charged for it at once, and not only at the foot of the page.
// An advertiser that may show one ad is treated as one ad, with the least margin of any of its own.

using Spillover.Allocation.Exact.Presolve;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Discounts(SolverState state)
{
    private readonly Candidates _candidates = state.Candidates;
    private readonly int _slots = state.Market.Slots;

    // Column 0 of each row is for the candidates that have no price, and stays 0.
    private readonly int[] _column = state.Market.Scratch.Zeroed<int>(state.Candidates.Count + 1);
    private readonly int[] _priced = state.Market.Scratch.Dirty<int>(state.Candidates.Count);
    private readonly double[] _total = state.Market.Scratch.Dirty<double>(state.Market.Slots);
    private readonly int[] _resources = state.Market.Scratch.Dirty<int>(state.Candidates.Count);
    private readonly double[] _least = state.Market.Scratch.Dirty<double>(state.Multipliers.Count);
    private readonly bool _byAdvertiser = state.Rules.PerAdvertiser == 1;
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
        var prices = state.Multipliers.Values;
        foreach (var j in Priced)
            _column[j] = 0;
        _count = 0;
        for (var j = 0; !none && j < _candidates.Count; j++)
        {
            var resource = _byAdvertiser ? state.Multipliers.Waivable(j) : j;
            if (prices[resource] > 0)
                (_priced[_count], _resources[_count], _column[j]) = (j, resource, ++_count);
        }

        state.Market.Scratch.Grow(ref _rows, _slots * (_count + 1));
        for (var slot = _slots - 1; slot >= from; slot--)
        {
            _rows[slot * (_count + 1)] = 0;
            var row = _rows.AsSpan(slot * (_count + 1) + 1, _count);
            for (var i = 0; i < row.Length; i++)
                row[i] = slot == _slots - 1 ? prices[_resources[i]] : _rows[(slot + 1) * (_count + 1) + 1 + i];
            if (slot < _slots - 1)
                state.Relaxation.LowerToMargins(slot, Priced, row, state.Deadline);
            _total[slot] = ShareOut(row);
        }
    }

    /// <summary>Gives the candidates of each resource the least of their margins, or 0, and adds those up once for each resource.</summary>
    private double ShareOut(Span<double> row)
    {
        var (resources, least, total) = (_resources, _least, 0.0);
        for (var i = 0; i < row.Length; i++)
            least[resources[i]] = double.MaxValue;
        for (var i = 0; i < row.Length; i++)
        {
            ref var margin = ref least[resources[i]];
            var lower = double.MinNative(margin, double.MaxNative(row[i], 0));
            (total, margin) = (total + lower - (margin == double.MaxValue ? 0 : margin), lower);
        }

        for (var i = 0; i < row.Length; i++)
            row[i] = least[resources[i]];
        return total;
    }
}
