namespace Spillover.Allocation;

/// <summary>An allocator at work on one auction.</summary>
internal interface ISolver
{
    /// <summary>The share of the optimum that a finished <see cref="Solve"/> is certain to reach.</summary>
    double? Guarantee { get; }

    /// <summary>
    /// Where <see cref="Solve"/> is random: the least chance that it reaches what its derandomised form guarantees.
    /// </summary>
    double? Confidence => null;

    /// <summary>
    /// After <see cref="Solve"/>, where it had a linear relaxation: that relaxation's optimum over the slate's score.
    /// </summary>
    double? IntegralityGap => null;

    Solution Solve();

    /// <summary>What it has to say of the auction, once a slate has won.</summary>
    IEnumerable<AuctionWarning> Warnings(ReadOnlySpan<int> chosen) => [];
}

/// <summary>
/// A solver that is optimal over a range of slates fixed without regard to the bids, which is all that VCG needs.
/// </summary>
internal interface IRangeSolver : ISolver
{
    /// <summary>
    /// The best slate of the same range once one owner's ads are worth less. Called after <see cref="ISolver.Solve"/>.
    /// </summary>
    /// <param name="values">Each ad's value: the market's, but for that owner's.</param>
    Solution Pivot(ReadOnlySpan<double> values);

    /// <summary>
    /// Null unless it can take up a new pivot after the deadline broke the last solve off. Then the most ads that a
    /// slate can have.
    /// </summary>
    int? MostAdsIfResumable => null;

    /// <summary>
    /// A good slate for a pivot, or for the market's own values, in the time that the deadline leaves. Only once the
    /// auction has timed out.
    /// </summary>
    Memory<int> Guess(ReadOnlySpan<double> values) => Pivot(values).Slate;

    /// <summary>A good slate for a pivot, found far faster than a proof, if it has a way to.</summary>
    Memory<int>? Hint(ReadOnlySpan<double> values) => null;
}

/// <param name="Slate">
/// An ad or <see cref="Compilation.Market.Empty"/> for each slot. It is the caller's to change.
/// </param>
/// <param name="Finished">False if the time limit struck, and this is only the best slate so far.</param>
/// <param name="UpperBound">A proved bound on the score of any slate.</param>
internal readonly record struct Solution(Memory<int> Slate, bool Finished, double UpperBound = double.PositiveInfinity)
{
    /// <summary>
    /// Scores this close, relatively, are tied. A tenth of the promised 10^-9, which leaves the rest for rounding.
    /// </summary>
    public const double Tolerance = 1e-10;
}
