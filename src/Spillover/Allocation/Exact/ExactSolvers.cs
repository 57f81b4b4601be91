using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Sets;
using Spillover.Allocation.Exact.Slots;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

internal static class ExactSolvers
{
    /// <summary>
    /// Picks the solver that suits an auction. Tags and lists of slots are what make a search over slots slow.
    /// </summary>
    public static IRangeSolver For(Market market, Deadline deadline, Effort effort)
    {
        var constraints = new ConstraintSet(market);
        var suitsSets = constraints.HasMasks || market.Names.Tags is not null;
        return suitsSets && effort.UsesSets && SetSolver.CanSolve(constraints)
            ? new SetSolver(constraints, deadline, effort)
            : new SlotSolver(constraints, deadline, effort);
    }
}
