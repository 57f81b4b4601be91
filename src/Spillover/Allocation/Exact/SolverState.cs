using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

/// <summary>What the parts of the exact solver share. One problem serves the slate and all of its pivots.</summary>
internal sealed class SolverState
{
    /// <summary>The last two arguments let tests reach, with small auctions, the code that only large ones would.</summary>
    public SolverState(Market market, Deadline deadline, int? mostClasses = null, bool tuples = true)
    {
        (Market, Deadline) = (market, deadline);
        Rules = new RuleBook(market);
        Candidates = new Candidates(market, Rules, Shortlist.Of(market, Rules, deadline).Span, mostClasses ?? 128 + 4 * market.Slots);
        Links = new ClassLinks(market, Candidates);
        Multipliers = new Multipliers(market, Candidates, Rules);
        Relaxation = Relaxation.For(market, Candidates, Links, Multipliers, tuples);
        Prefix = new Prefix(market, Candidates, Links, Rules);
        Incumbent = new Incumbent(market.Slots, market.Scratch);
    }

    public Market Market { get; }

    public Deadline Deadline { get; }

    public RuleBook Rules { get; }

    public Candidates Candidates { get; }

    public ClassLinks Links { get; }

    public Multipliers Multipliers { get; }

    public Relaxation Relaxation { get; }

    /// <summary>Each part leaves it empty when it is done.</summary>
    public Prefix Prefix { get; }

    public Incumbent Incumbent { get; }
}
