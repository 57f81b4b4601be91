// The exact allocator: the slate of highest score under any click model and rules, which is NP-hard in general. This
// file chooses the method and builds its parts. Each folder uses only those above it here:
//
//   Vectors       the inner loops
//   Model         drops the ads that no optimal slate needs, and sorts the rest, the candidates, into classes
//   Penalties     Lagrange multipliers, which penalise repeats and broken rules
//   Solving       the best slate so far, the incumbent, and the deadline
//   Relaxations   bound the slots below a prefix of a slate, by a dynamic program in which ads may repeat
//   Heuristics    supply good incumbents
//   Sets, Flows   search where the order of the ads matters little
//   Slots         fills the slots from the top, and prunes a branch whose bound can't beat the incumbent
//
// Grids, and pages that show a product once, go to the solver in ../Neighbours.
//
// Every method is exact wherever it applies, so no choice here affects what is proved. docs/solver.md has the whole.

using Spillover.Allocation.Exact.Flows;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Relaxations.Continuations;
using Spillover.Allocation.Exact.Relaxations.Diagrams;
using Spillover.Allocation.Exact.Relaxations.Pages;
using Spillover.Allocation.Exact.Sets;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Slots.Splits;
using Spillover.Allocation.Exact.Solving;
using Spillover.Allocation.Neighbours;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

/// <summary>The ways to solve an auction that a plan chooses among.</summary>
internal enum Method
{
    /// <summary>The search over sets.</summary>
    Sets,

    /// <summary>The search over flows, after one short search over slots.</summary>
    Flows,

    /// <summary>The search over slots, bounded by a diagram.</summary>
    Diagram,

    /// <summary>The same, bounded by a page table.</summary>
    Pages,

    /// <summary>The same, bounded by a table over the last classes.</summary>
    Tuples,

    /// <summary>The same, bounded by chords.</summary>
    Chords,
}

internal sealed record Plan(Effort Effort)
{
    public static Plan Usual { get; } = new(Effort.Usual);

    /// <summary>For tests: it is used wherever it applies, however slow, and no other where chords would do.</summary>
    public Method? Forced { get; init; }

    public IRangeSolver Start(Market market, Deadline deadline)
    {
        var constraints = new ConstraintSet(market);
        if (LayoutSolver.IsNeeded(constraints))
            return new LayoutSolver(constraints, deadline, Effort);
        return UsesSets(constraints)
            ? new SetSolver(constraints, deadline, Effort)
            : OverSlots(Parts(constraints, deadline));
    }

    /// <summary>Tags and lists of slots are what make a search over slots slow.</summary>
    public bool UsesSets(ConstraintSet constraints)
    {
        var suits = Effort.Uses(Device.Sets) && (constraints.HasMasks || constraints.Market.Names.Tags is not null);
        return Picks(Method.Sets, suits) && SetSolver.CanSolve(constraints);
    }

    /// <summary>
    /// Page tables and diagrams count the ads above a slot. That suits pages that are not all ads, and only they know
    /// of organic results.
    /// </summary>
    public bool CountsAds(Problem problem)
    {
        var suits = problem.Constraints.MostAds <= Effort.DiagramShare * problem.Market.Slots;
        var needsOne = problem.Market.Results > 0 || !Effort.Uses(TableOf(problem));
        return needsOne || Forced == Method.Pages || Picks(Method.Diagram, suits && Effort.Uses(Device.Diagram));
    }

    /// <summary>What the parts of a search over slots are made from.</summary>
    public (Problem Problem, Multipliers Multipliers, Solve Solve) Parts(ConstraintSet constraints, Deadline deadline)
    {
        var problem = new Problem(constraints, deadline, Effort);
        var multipliers = new Multipliers(constraints, problem.Candidates, problem.Usage, CountsAds(problem), Effort);
        return (problem, multipliers, new Solve(problem.Market, deadline, multipliers.Limits));
    }

    public SlotSolver OverSlots((Problem, Multipliers, Solve) parts)
    {
        var (problem, multipliers, solve) = parts;
        var greedy = new Greedy(problem, solve);
        var bounder = new Bounder(
            problem,
            multipliers,
            solve,
            greedy,
            Relaxations(problem, multipliers, solve.Deadline)
        );
        var prover = new Prover(problem, multipliers, solve, bounder, FlowTurn(problem));
        var regions = new Regions(problem, multipliers, solve, greedy, prover);
        return new SlotSolver(problem, solve, greedy, regions, prover.Shared);
    }

    /// <summary>Gives the relaxation for each level of fineness.</summary>
    public Func<int, Relaxation> Relaxations(Problem problem, Multipliers multipliers, Deadline deadline)
    {
        if (CountsAds(problem))
            return OfPage(problem, multipliers, deadline);
        Relaxation usual = TableOf(problem) switch
        {
            Device.ContinuationStep => new ContinuationStep(problem, multipliers),
            Device.ContinuationWindow => new ContinuationWindow(problem, multipliers),
            Device.ContinuationFullWindow => new ContinuationFullWindow(problem, multipliers),
            Device.FullWindowChords => new FullWindowRelaxation(problem, multipliers),
            _ => new WindowRelaxation(problem, multipliers),
        };
        TupleRelaxation? tuples = null;
        return level =>
        {
            if (usual is not WindowRelaxation || !UsesTuples(problem, level))
                return usual;

            tuples ??= new TupleRelaxation(problem, multipliers);
            return tuples;
        };
    }

    /// <summary>A table's form follows the window, and whether a link depends on the ad above alone.</summary>
    private static Device TableOf(Problem problem) =>
        (problem.Links.SharedColumn, problem.Market.Links) switch
        {
            (true, { Window: 1 }) => Device.ContinuationStep,
            (true, { FullWindow: true }) => Device.ContinuationFullWindow,
            (true, _) => Device.ContinuationWindow,
            (false, { FullWindow: true, Window: > 1 }) => Device.FullWindowChords,
            (false, _) => Device.WindowChords,
        };

    /// <summary>
    /// A page table is far tighter and faster. A diagram takes any page, by merging what it has no room for.
    /// </summary>
    private Func<int, Relaxation> OfPage(Problem problem, Multipliers multipliers, Deadline deadline)
    {
        var takesTable = Forced != Method.Diagram && PageTable.Knows(problem, multipliers);
        var shape = takesTable ? new PageShape(problem) : null;
        if (shape is not null && CascadePageTable.CanDescribe(problem) && Effort.Uses(Device.CascadePages))
        {
            var cascade = new CascadePageTable(problem, multipliers, shape);
            return _ => cascade;
        }

        var hasWindows = shape is not null && Windows.CanDescribe(problem) && Effort.Uses(Device.WindowPages);
        var windows = hasWindows ? new Windows(problem, shape!) : null;
        Relaxation? table = null;
        Relaxation? diagram = null;
        return level =>
        {
            var mostWork = Effort.PageWork * problem.Market.Slots * (1L << (2 * level));
            if (windows?.TryComplete(mostWork) == true)
                return table ??= new WindowPageTable(problem, multipliers, shape!, windows);
            return diagram ??= new DiagramRelaxation(problem, multipliers, deadline);
        };
    }

    private bool Picks(Method method, bool suits) => Forced is null ? suits : Forced == method;

    /// <summary>
    /// Long pages are worth a larger table, since the errors of chords add up over their slots. On short ones, chords
    /// in one link are cheaper. Each level may cost four times as much as the last.
    /// </summary>
    private bool UsesTuples(Problem problem, int level)
    {
        var window = problem.Market.Links.Window;
        var slots = problem.Market.Slots;
        var classes = problem.Candidates.Classes;
        if (window == 1 || classes == 0 || !Effort.Uses(Device.Tuples))
            return false;

        var entriesOfSlot = TupleRelaxation.EntriesOfSlot(problem);
        var workOfSlot = entriesOfSlot * (classes + slots) / 16;
        var isAffordable = workOfSlot <= Effort.TupleWork * slots * slots * (1L << (2 * level));
        var fits = level == 0 || entriesOfSlot * slots <= Effort.MostTableSize;
        var beatsChords = level > 0 || window > 2 || slots > Effort.TupleSlots;
        return Picks(Method.Tuples, isAffordable && fits && beatsChords);
    }

    /// <summary>The program of flows grows with the square of the classes, so with many it waits a turn.</summary>
    private int FlowTurn(Problem problem)
    {
        var classes = problem.Candidates.Classes;
        var suits = Effort.Uses(Device.Flows) && classes <= Effort.MostFlowClasses;
        if (!Picks(Method.Flows, suits) || !FlowProgram.CanState(problem))
            return -1;
        return Picks(Method.Flows, classes <= Effort.MostFlowClasses / 2) ? 0 : 1;
    }
}
