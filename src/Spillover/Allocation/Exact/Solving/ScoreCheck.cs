using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Solving;

/// <summary>Scores each solve's slate afresh, in release builds too. A refusal is better than a wrong bill.</summary>
internal static class ScoreCheck
{
    // Below this, a product of links has lost its digits.
    private const double Smallest = 1e-290;

    /// <summary>Returns the solution, unless its slate scores less than was counted, or more than was proved.</summary>
    /// <param name="solution">What the search found.</param>
    /// <param name="market">The auction.</param>
    /// <param name="values">The ads' values in this solve.</param>
    /// <param name="counted">The search's own score. Organic results below its last slot may add to that.</param>
    /// <param name="cutoff">The most that any slate scores, if the search finished.</param>
    public static Solution Checked(
        this Solution solution,
        Market market,
        ReadOnlySpan<double> values,
        double counted,
        double cutoff
    )
    {
        var score = market.Score(solution.Slate.Span, values);
        var rounding = Solution.Tolerance * score + Smallest;
        if (score + rounding >= counted && (score - rounding <= cutoff || !solution.Finished))
            return solution;
        throw new InvalidAuctionException(
            market.Auction.Id,
            "",
            FormattableString.Invariant($"a fault of Spillover's own: it counted {counted} for a slate worth {score}")
        );
    }
}
