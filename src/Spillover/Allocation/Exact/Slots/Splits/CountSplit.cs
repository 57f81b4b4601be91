using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;

namespace Spillover.Allocation.Exact.Slots.Splits;

/// <summary>
/// A set of candidates of which the relaxation shows a fraction, such as 3.4 ads. Every slate shows 3 or fewer, or 4 or
/// more, and neither side allows that mix.
/// </summary>
/// <param name="Counts">Whether a candidate is in the set.</param>
/// <param name="Mean">The fraction.</param>
/// <param name="Lasts">Whether the split is likely to serve later pivots too.</param>
internal sealed record CountSplit(Predicate<int> Counts, double Mean, bool Lasts)
{
    // A mean that is nearer than this to a whole number may only be short of more rounds.
    private const double LeastFraction = 0.04;

    /// <summary>Side 0 has the fewer.</summary>
    public int NearerSide => Mean % 1 < 0.5 ? 0 : 1;

    private double Fraction => Math.Abs(Mean - Math.Round(Mean));

    public CountLimit Side(int side) => new(Counts, Sign: 1 - 2 * side, (int)Mean + side);

    /// <summary>
    /// The broadest kind of set that has a fraction, if any has. First come the ads of at least some length: a
    /// knapsack's one multiplier lets the relaxation fill the last seconds with part of an ad, in every pivot alike.
    /// </summary>
    /// <param name="problem">The auction.</param>
    /// <param name="multipliers">Read, and never moved.</param>
    /// <param name="uses">The candidates that the relaxation shows, and how often on average.</param>
    public static CountSplit? Choose(Problem problem, Multipliers multipliers, List<(int Candidate, double Mean)> uses)
    {
        // A mix that is past a limit would only ask for the same split again.
        if (multipliers.Limits.MostExcess(uses) >= LeastFraction)
            return null;
        var candidates = problem.Candidates;
        var shown = uses.ConvertAll(use => use.Candidate);
        var byLength = problem.Constraints.Knapsacks.SelectMany(knapsack =>
            shown
                .Select(j => knapsack.Amounts[candidates.Ad[j]])
                .Distinct()
                .Select(least => (Of(j => knapsack.Amounts[candidates.Ad[j]] >= least, lasts: true), (double)least))
        );
        return Best(byLength) ?? Best([(Of(_ => true), 1)]) ?? Best(By(candidates.Class)) ?? Best(By(candidates.Head));

        IEnumerable<(CountSplit, double)> By(int[] keys) =>
            shown.Select(j => keys[j]).Distinct().Select(key => (Of(j => keys[j] == key), 1.0));

        CountSplit Of(Predicate<int> counts, bool lasts = false) =>
            new(counts, uses.Sum(use => counts(use.Candidate) ? use.Mean : 0), lasts);
    }

    private static CountSplit? Best(IEnumerable<(CountSplit Split, double Breadth)> splits) =>
        splits
            .Where(each => each.Split.Fraction >= LeastFraction)
            .OrderByDescending(each => each.Split.Fraction * each.Breadth)
            .Select(each => each.Split)
            .FirstOrDefault();
}
