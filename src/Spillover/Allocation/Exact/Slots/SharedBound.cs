// Proves pivots with the main solve's relaxation, so that they build none of their own.
//
// A pivot only lowers values, so a relaxation at the market's values bounds it too. Alone that would be loose by all
// that the owner adds to the score. But the owner's multiplier is about that much, and the relaxation passes a lowered
// ad over by a wide margin, so Discounts waives the multiplier. Only that owner's discounts are worked out again.
//
// The search may work as long as the last solve with its own relaxation did. Where that is not enough, the pivot gets
// its own, and after too many such pivots the others don't try.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class SharedBound(
    Problem problem,
    Multipliers multipliers,
    Solve solve,
    Bounder bounder,
    Levels levels,
    Searches searches
)
{
    // A search that fails outweighs so many that succeed.
    private const int CostOfFailure = 2;

    // Enough for a few descents from the top of a page to its foot.
    private const double DiveWork = 25_000;

    private readonly double[] _mainMultipliers = problem.Market.Scratch.Dirty<double>(multipliers.Count);
    private bool _canHelp;
    private int _credit = CostOfFailure;

    /// <summary>The work of the last solve that had its own relaxation.</summary>
    public long WorkAlone { get; set; }

    /// <summary>Call after the main solve, if its multipliers are for all slates.</summary>
    public void Keep()
    {
        multipliers.Values.CopyTo(_mainMultipliers);

        // With lists of slots, one owner's going changes who else can win, and the main multipliers then fit badly.
        var multipliersFit = problem.Candidates.Count > 0 && !problem.Market.Names.HasOwnSlots;
        _canHelp = multipliersFit && bounder.HasDiscounts && problem.Effort.Uses(Device.SharedBound);
    }

    /// <summary>
    /// Searches at a pivot's values, which the candidates have. Returns a bound: infinite if it didn't.
    /// </summary>
    public double Prove(ReadOnlySpan<double> values)
    {
        if (_credit <= 0)
            return double.PositiveInfinity;
        var bound = Search(values, problem.Effort.SharedWork * WorkAlone);
        if (!solve.Deadline.Struck)
            _credit += solve.IsOpen(bound) ? -CostOfFailure : 1;
        return bound;
    }

    /// <summary>The same with little work, for a good slate after a time-out.</summary>
    public double Dive(ReadOnlySpan<double> values) => Search(values, DiveWork);

    private double Search(ReadOnlySpan<double> values, double work)
    {
        if (!_canHelp)
            return double.PositiveInfinity;
        if (!bounder.HoldsForAllPivots)
            Restore(values);
        if (!bounder.HoldsForAllPivots)
            return double.PositiveInfinity;
        bounder.UpdateTables();
        return searches.BestFirst(double.PositiveInfinity, work);
    }

    /// <summary>Builds the main solve's relaxation again, unless the deadline strikes.</summary>
    private void Restore(ReadOnlySpan<double> values)
    {
        _mainMultipliers.AsSpan(0, multipliers.Count).CopyTo(multipliers.Edit());
        bounder.LayOutGrid(levels.OfSearch);
        problem.Candidates.Revalue(problem.Market.Values);
        bounder.Rebuild(repairs: false);
        problem.Candidates.Revalue(values);
    }
}
