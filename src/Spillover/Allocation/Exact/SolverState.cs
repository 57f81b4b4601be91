using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

/// <summary>
/// What the parts of the exact solver share. One state serves the slate and all of its pivots. Three parts of it
/// change: the candidates' values, the multipliers and the incumbent.
/// </summary>
internal sealed class SolverState
{
    public SolverState(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        var market = constraints.Market;
        Market = market;
        Deadline = deadline;
        Effort = effort;
        Constraints = constraints;
        var shortlist = Shortlist.Of(market, Constraints, effort, deadline).Span;
        Usage = new Usage(Constraints, shortlist, effort);
        Candidates = new Candidates(Constraints, Usage, shortlist, effort);
        Links = new ClassLinks(Constraints, Candidates);
        Results = market.Results > 0 ? new ResultLinks(market, Candidates, Links) : null;
        UsesDiagram = market.Results > 0 || Constraints.MostAds <= effort.DiagramShare * market.Slots;
        Multipliers = new Multipliers(Constraints, Candidates, Usage, UsesDiagram);
        Incumbent = new Incumbent(market.Slots, market.Scratch);
    }

    public Market Market { get; }

    public Deadline Deadline { get; }

    public Effort Effort { get; }

    public ConstraintSet Constraints { get; }

    public Usage Usage { get; }

    public Candidates Candidates { get; }

    public ClassLinks Links { get; }

    /// <summary>Null on a page without organic results.</summary>
    public ResultLinks? Results { get; }

    /// <summary>Whether the relaxation is a diagram, which suits pages that are not all ads.</summary>
    public bool UsesDiagram { get; }

    public Multipliers Multipliers { get; }

    public Incumbent Incumbent { get; }

    /// <summary>
    /// For tests: a slate that is known to be optimal at the current values. Debug builds hold every bound to it, in
    /// the regions that it is in.
    /// </summary>
    public KnownOptimum? Known
    {
        get => field is not null && Multipliers.Limits.Admit(field.Slate) ? field : null;
        set;
    }

    /// <summary>Whether a bound leaves room for a better slate, and there is time to look for one.</summary>
    public bool IsOpen(double bound) => bound > Incumbent.Cutoff && !Deadline.Struck;
}
