using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Tests.Exact;

/// <summary>What a plan makes for a search over slots, so that a test can put its own search together.</summary>
internal sealed class Parts
{
    private readonly Plan _plan;

    public Parts(ConstraintSet constraints, Deadline deadline, Plan plan)
    {
        _plan = plan;
        (Problem, Multipliers, Solve) = plan.Parts(constraints, deadline);
    }

    public Problem Problem { get; }

    public Multipliers Multipliers { get; }

    public Solve Solve { get; }

    public Market Market => Problem.Market;

    public Candidates Candidates => Problem.Candidates;

    public Incumbent Incumbent => Solve.Incumbent;

    public bool CountsAds => _plan.CountsAds(Problem);

    public Func<int, Relaxation> Relaxations() => _plan.Relaxations(Problem, Multipliers, Solve.Deadline);

    public Bounder Bounder(Greedy greedy) => new(Problem, Multipliers, Solve, greedy, Relaxations());

    public SlotSolver Solver() => _plan.OverSlots((Problem, Multipliers, Solve));
}
