using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

/// <summary>What the parts of the exact solver share. One problem serves the slate and all of its pivots.</summary>
internal sealed class Problem
{
    public Problem(Market market, Deadline deadline, int? mostClasses = null)
    {
        (Market, Deadline) = (market, deadline);
        Rules = new RuleBook(market);
        Candidates = new Candidates(market, Rules, Shortlist.Of(market, Rules, deadline).Span, mostClasses ?? 128 + 4 * market.Slots);
        Links = new ClassLinks(market, Candidates);
        Penalties = new Penalties(market, Candidates, Rules);
        Relaxation = Relaxation.For(market, Candidates, Links, Penalties);
        Prefix = new Prefix(market, Candidates, Links, Rules);
        Incumbent = new Incumbent(market.Slots, market.Scratch);
    }

    public Market Market { get; }

    public Deadline Deadline { get; }

    public RuleBook Rules { get; }

    public Candidates Candidates { get; }

    public ClassLinks Links { get; }

    public Penalties Penalties { get; }

    public Relaxation Relaxation { get; }

    /// <summary>Each part leaves it empty when it is done.</summary>
    public Prefix Prefix { get; }

    public Incumbent Incumbent { get; }
}
