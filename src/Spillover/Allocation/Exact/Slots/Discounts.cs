// How much of an ad's multiplier can be waived from each slot down, without changing the relaxation there.
//
// An ad's multiplier suits the slots in which it belongs. Further down the relaxation passes it over by some margin,
// and would still do so at a multiplier lower by the least such margin. Multipliers that low are as valid for those
// slots as any, and leave less allowance. So a prefix that has left a good ad out is charged for it at once, and not
// only at the foot of the page. An owner that may show one ad is treated as one ad, with the least margin of any of its
// own.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class Discounts(Problem problem, Multipliers multipliers, Deadline deadline)
{
    private readonly int _slots = problem.Market.Slots;

    // The candidates that have a multiplier to discount, and its resource.
    private readonly int[] _penalised = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count);
    private readonly int[] _resources = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count);
    private int _count;

    // The value at which each one's margins were found; NaN before that.
    private readonly double[] _foundAt = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count);
    private readonly int[] _outdated = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count);
    private readonly double[] _margins = problem.Market.Scratch.Dirty<double>(problem.Candidates.Count);

    // By slot: a row of discounts, and their sum over the resources.
    private double[] _rows = [];
    private readonly double[] _total = problem.Market.Scratch.Dirty<double>(problem.Market.Slots);
    private readonly double[] _leastMargin = problem.Market.Scratch.Dirty<double>(multipliers.Count);

    /// <summary>
    /// For each candidate, its place in a row of <see cref="Below"/>. Column 0 is for those without a discount.
    /// </summary>
    public int[] Column { get; } = problem.Market.Scratch.Zeroed<int>(problem.Candidates.Count + 1);

    /// <summary>The candidates that may have a discount, in the order of a row from column 1 on.</summary>
    public ReadOnlySpan<int> Penalised => _penalised.AsSpan(0, _count);

    /// <summary>The discounts that hold in all slots below one.</summary>
    public ReadOnlySpan<double> Below(int slot) => Row(slot);

    /// <summary>What the discounts below a slot take off the allowance of the candidates not shown above it.</summary>
    public double Total(int slot, ReadOnlySpan<int> shown)
    {
        var total = _total[slot];
        var row = Below(slot);
        var column = Column;
        foreach (var j in shown)
            total -= row[column[j]];
        return total;
    }

    /// <summary>Call after the relaxation is built. Lists the candidates that may have a discount, or none.</summary>
    public void Start(bool none)
    {
        foreach (var j in Penalised)
            Column[j] = 0;
        _count = 0;
        if (!none)
            ListPenalised();
        problem.Market.Scratch.Grow(ref _rows, _slots * (_count + 1));
    }

    /// <summary>Works out the discounts that are missing, or were found at another value.</summary>
    public void Update(IMargins relaxation)
    {
        Debug.Assert(multipliers.IsApplied, "margins and multipliers are of one build");
        var outdated = TakeOutdated();
        var margins = _margins.AsSpan(0, outdated.Length);
        var column = Column;
        for (var i = 0; i < margins.Length; i++)
            margins[i] = multipliers.Values[_resources[column[outdated[i]] - 1]];
        for (var slot = _slots - 1; slot >= 0; slot--)
        {
            if (slot < _slots - 1 && !outdated.IsEmpty)
                relaxation.LowerToMargins(slot, outdated, margins, deadline);
            var row = Row(slot);
            row[0] = 0;
            for (var i = 0; i < margins.Length; i++)
                row[column[outdated[i]]] = margins[i];
            _total[slot] = ShareOut(row[1..]);
        }
    }

    private ReadOnlySpan<int> TakeOutdated()
    {
        var values = problem.Candidates.Value;
        var count = 0;
        for (var i = 0; i < _count; i++)
        {
            if (_foundAt[i] != values[_penalised[i]])
                _outdated[count++] = _penalised[i];
            _foundAt[i] = values[_penalised[i]];
        }

        return _outdated.AsSpan(0, count);
    }

    private Span<double> Row(int slot) => _rows.AsSpan(slot * (_count + 1), _count + 1);

    private void ListPenalised()
    {
        var values = multipliers.Values;
        var byOwner = problem.Usage.OwnerResources > 0;
        for (var candidate = 0; candidate < problem.Candidates.Count; candidate++)
        {
            var resource = byOwner ? multipliers.Discountable(candidate) : candidate;
            if (values[resource] <= 0)
                continue;
            _penalised[_count] = candidate;
            _resources[_count] = resource;
            _foundAt[_count] = double.NaN;
            _count++;
            Column[candidate] = _count;
        }
    }

    /// <summary>
    /// Gives the candidates of each resource the least of their margins, or 0, and adds those up once for each
    /// resource.
    /// </summary>
    private double ShareOut(Span<double> margins)
    {
        const double Unset = double.MaxValue;
        var resources = _resources;
        var least = _leastMargin;
        var total = 0.0;
        for (var i = 0; i < margins.Length; i++)
            least[resources[i]] = Unset;
        for (var i = 0; i < margins.Length; i++)
        {
            var earlier = least[resources[i]];
            var lower = double.MinNative(earlier, double.MaxNative(margins[i], 0));
            total = total + lower - (earlier == Unset ? 0 : earlier);
            least[resources[i]] = lower;
        }

        for (var i = 0; i < margins.Length; i++)
        {
            margins[i] = least[resources[i]];
            Debug.Assert(margins[i] <= multipliers.Values[resources[i]], "a discounted multiplier is 0 or more");
        }

        return total;
    }
}
