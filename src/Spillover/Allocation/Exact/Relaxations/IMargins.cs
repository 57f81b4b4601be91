using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations;

/// <summary>A relaxation's table, as far as discounts need it.</summary>
internal interface IMargins
{
    /// <summary>
    /// Lowers each candidate's entry to the least margin by which the table passes it over, in the slot below this one.
    /// It is asked for each slot from the last but one upward, with the same candidates.
    /// </summary>
    void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline);
}
