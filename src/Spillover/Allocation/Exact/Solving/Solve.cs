using Spillover.Allocation.Exact.Penalties;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Solving;

/// <summary>How far the present solve is. A part that takes it may offer slates, and use up the time.</summary>
/// <param name="market">The auction.</param>
/// <param name="deadline">That of all its solves.</param>
/// <param name="limits">Those of the region that is being proved.</param>
internal sealed class Solve(Market market, Deadline deadline, CountLimits limits)
{
    public Incumbent Incumbent { get; } = new(market.Slots, market.Scratch);

    public Deadline Deadline => deadline;

    /// <summary>
    /// For tests: a slate that is known to be optimal at the current values. Debug builds hold every bound to it, in
    /// the regions that it is in.
    /// </summary>
    public KnownOptimum? Known
    {
        get => field is not null && limits.Admit(field.Slate) ? field : null;
        set;
    }

    /// <summary>Whether a bound leaves room for a better slate, and there is time to look for one.</summary>
    public bool IsOpen(double bound) => bound > Incumbent.Cutoff && !deadline.Struck;
}
