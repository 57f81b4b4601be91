using System.Diagnostics;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact;

/// <summary>
/// An optimal slate that a test hands to the solver. Wherever the search stands on a prefix of it, no bound may be
/// under its score. That names an unsound bound at once, even where a heuristic happens to find the optimum anyway.
/// </summary>
/// <param name="slate">Its candidates.</param>
/// <param name="score">Its score.</param>
internal sealed class KnownOptimum(int[] slate, double score)
{
    public ReadOnlySpan<int> Slate => slate;

    public double Score => score;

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
    public void AssertBound(double bound) => Debug.Assert(bound >= Least, "a bound is under the known optimum");
}
