using System.Diagnostics;
using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Solving;

/// <summary>
/// An optimal slate that a test hands to the solver, after finding that the cuts keep it. Wherever a search could still
/// reach it, no bound may be under its score, and no cut may skip it. That names an unsound step at once, even where a
/// heuristic happens to find the optimum anyway.
/// </summary>
/// <param name="slate">Its candidates.</param>
/// <param name="score">Its score.</param>
internal sealed class KnownOptimum(int[] slate, double score)
{
    public ReadOnlySpan<int> Slate => slate;

    public double Score => score;

    /// <summary>The parts that have held a bound to it, so that a test can tell that they ran.</summary>
    public HashSet<Part> CheckedBy { get; init; } = [];

    private double Least => score * (1 - Solution.Tolerance);

    /// <summary>
    /// The candidate that follows a prefix, if that is a prefix of the slate and doesn't yet have its score.
    /// </summary>
    public int? Next(Prefix prefix) =>
        prefix.Depth < slate.Length && slate.AsSpan().StartsWith(prefix.Shown) && prefix.Score < Least
            ? slate[prefix.Depth]
            : null;

    /// <summary>Whether a cutoff is so low that the slate must pass it.</summary>
    public bool MustPass(double cutoff) => cutoff < Least;

    [Conditional("DEBUG")]
    public void AssertBound(double bound, Part part = Part.Relaxation)
    {
        CheckedBy.Add(part);
        Debug.Assert(bound >= Least, $"a bound of {part} is under the known optimum");
    }
}

/// <summary>What can hold a bound to a <see cref="KnownOptimum"/>.</summary>
internal enum Part
{
    Relaxation,
    Slots,
    Flows,
    Sets,
}
