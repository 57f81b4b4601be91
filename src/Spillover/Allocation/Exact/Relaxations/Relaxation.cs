// The relaxation: the best score − penalties of the slots below, if ads could repeat and no rule held.
//
// That is a dynamic program from the bottom of the page up, whose state is the class of the last ad and the links that
// still count further down. Every slate is among its choices, so it is an upper bound. Ending the slate is always
// allowed, and is worth 0. Where there are few enough states it is solved as it stands; otherwise chords bound it from
// above.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations;

internal abstract class Relaxation(Problem problem, Multipliers multipliers) : IMargins
{
    /// <summary>
    /// About the nanoseconds that the last <see cref="Build"/> took, counted so as to be the same on every machine.
    /// </summary>
    public long Work { get; protected set; }

    /// <summary>The same for level 0, before any is built.</summary>
    public abstract double ExpectedWork { get; }

    /// <summary>Whether level 0 is good enough to choose multipliers by, but too coarse to search with.</summary>
    public virtual bool StartsCoarse => false;

    /// <summary>Whether the grid lies around the links of a good slate.</summary>
    public virtual bool NeedsGoodSlate => false;

    /// <summary>Whether <see cref="Rest"/> can differ from the class's rest less the extra penalty.</summary>
    public virtual bool Rescales => Market.Links.AttentionOnlyFalls;

    protected Market Market { get; } = problem.Market;

    protected Candidates Candidates { get; } = problem.Candidates;

    protected ClassLinks Links { get; } = problem.Links;

    protected Multipliers Multipliers { get; } = multipliers;

    protected Effort Effort { get; } = problem.Effort;

    protected int Stride { get; } = problem.Candidates.Stride;

    /// <summary>Whether an empty slot is a candidate that makes the links above it stop counting.</summary>
    protected bool Resets { get; } =
        problem.Candidates.MayLeaveEmpty && problem.Market.Links.EmptySlot == EmptySlot.Resets;

    /// <summary>Lays out the grid, if there is one; a higher level is finer and takes longer.</summary>
    /// <param name="level">From 0.</param>
    /// <param name="good">A good slate. Only where <see cref="NeedsGoodSlate"/>.</param>
    public abstract void Refine(int level, Prefix? good);

    /// <summary>Fills the table at the current values and multipliers. False if the deadline struck first.</summary>
    public abstract bool Build(Deadline deadline);

    /// <summary>
    /// For each class in the prefix's next slot, a bound on score − penalties of the slots below, less its slot
    /// penalty.
    /// </summary>
    public abstract void Tails(Prefix prefix, Span<double> tails);

    /// <summary>
    /// For each class in the prefix's next slot, a bound on the score of the slots below, if its ad of least penalty
    /// takes that slot and <paramref name="allowance"/> is left before it does.
    /// </summary>
    public virtual void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        Tails(prefix, rests);
        Kernels.AddDifference(allowance, leastPenalty, rests);
    }

    /// <summary>After <see cref="Rests"/>: the same for an ad of one class that has another penalty.</summary>
    /// <param name="c">The class.</param>
    /// <param name="link">Its entry in the prefix's row.</param>
    /// <param name="left">The allowance that the ad leaves.</param>
    /// <param name="rest">The class's result.</param>
    /// <param name="extra">How much higher its penalty is than the least; it may be lower.</param>
    public virtual double Rest(int c, double link, double left, double rest, double extra) => rest - extra;

    public abstract void LowerToMargins(
        int slot,
        ReadOnlySpan<int> candidates,
        Span<double> margins,
        Deadline deadline
    );
}
