// The relaxation: the best welfare − cost of the slots below, if ads could repeat and no rule held.
//
// That is a dynamic program from the bottom of the page up, whose state is the class of the last ad and the links that still
// count further down. Every slate is among its choices, so it is an upper bound. Ending the slate is always allowed, and is
// worth 0. Where there are few enough states it is solved as it stands; otherwise chords bound it from above.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Bounds;

internal abstract class Relaxation(Market market, Candidates candidates, ClassLinks links, Multipliers multipliers)
{
    /// <summary>About the nanoseconds that the last <see cref="Build"/> took, counted so as to be the same on every machine.</summary>
    public long Work { get; protected set; }

    /// <summary>The same for level 0, before any is built.</summary>
    public abstract double ExpectedWork { get; }

    /// <summary>Whether level 0 is good enough to choose prices by, but too coarse to search with.</summary>
    public virtual bool StartsCoarse => false;

    protected Market Market { get; } = market;

    protected Candidates Candidates { get; } = candidates;

    protected ClassLinks Links { get; } = links;

    protected Multipliers Multipliers { get; } = multipliers;

    protected int Stride { get; } = candidates.Stride;

    /// <summary>Whether an empty slot is a candidate that makes the links above it stop counting.</summary>
    protected bool Resets { get; } = candidates.HasGap && market.Links.EmptySlot == EmptySlot.Resets;

    /// <summary>Picks the form that suits the auction. <paramref name="tuples"/> allows the one without chords.</summary>
    public static Relaxation For(Market market, Candidates candidates, ClassLinks links, Multipliers multipliers, bool tuples) =>
        market.Links.WholePage && market.Links.Window > 1 ? new PageRelaxation(market, candidates, links, multipliers)
        : tuples && TupleRelaxation.Suits(market, candidates) ? new TupleRelaxation(market, candidates, links, multipliers)
        : new WindowRelaxation(market, candidates, links, multipliers);

    /// <summary>Lays out the grid, if there is one; a higher level is finer and costs more.</summary>
    /// <param name="level">From 0.</param>
    /// <param name="good">Holds a good slate.</param>
    /// <param name="from">The table will serve only slates that start as that one does above this slot.</param>
    public abstract void Refine(int level, Prefix good, int from);

    /// <summary>Fills the table from a slot down, at the current values and prices. False if the deadline struck first.</summary>
    public abstract bool Build(int from, Deadline deadline);

    /// <summary>For each class in the prefix's next slot, a bound on welfare − cost of the slots below, less its slot cost.</summary>
    public abstract void Tails(Prefix prefix, Span<double> tails);

    /// <summary>
    /// For each class in the prefix's next slot, a bound on the welfare of the slots below, if its cheapest ad takes that
    /// slot and <paramref name="credit"/> is left before it does.
    /// </summary>
    public virtual void Rests(Prefix prefix, double credit, ReadOnlySpan<double> leastCost, Span<double> rests)
    {
        Tails(prefix, rests);
        Kernels.AddDifference(credit, leastCost, rests);
    }

    /// <summary>After <see cref="Rests"/>: the same for an ad of one class that costs more.</summary>
    /// <param name="c">The class.</param>
    /// <param name="link">Its entry in the prefix's row.</param>
    /// <param name="left">The credit that the ad leaves.</param>
    /// <param name="rest">The class's result.</param>
    /// <param name="extra">How much more the ad costs; it may be less.</param>
    public virtual double Rest(int c, double link, double left, double rest, double extra) => rest - extra;

    /// <summary>Lowers each candidate's entry to the least margin by which the table passes it over, in the slot below this one.</summary>
    public abstract void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline);
}
