using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// An auction as a search over slots reads it, once the ads that no optimal slate needs are dropped. It serves the
/// slate and all its pivots. Only the candidates' values change, and only between two solves.
/// </summary>
internal sealed class Problem
{
    public Problem(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        Market = constraints.Market;
        Constraints = constraints;
        Effort = effort;
        var shortlist = Shortlist.Of(Market, constraints, effort, deadline).Span;
        Usage = new Usage(constraints, shortlist, effort);
        Candidates = new Candidates(constraints, Usage, shortlist, effort);
    }

    public Market Market { get; }

    public ConstraintSet Constraints { get; }

    public Effort Effort { get; }

    public Usage Usage { get; }

    public Candidates Candidates { get; }

    public ClassLinks Links => field ??= new ClassLinks(Constraints, Candidates);

    /// <summary>Null on a page without organic results.</summary>
    public ResultLinks? Results => Market.Results > 0 ? field ??= new ResultLinks(Market, Candidates, Links) : null;
}
