using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Tests.Exact;

/// <summary>The exact solver, told the optimum of each solve beforehand, so that a debug build holds each bound to it.</summary>
internal sealed class WatchedSolver(Market market, Deadline deadline, Effort effort) : IRangeSolver
{
    private readonly ExactSolver _solver = new(new ConstraintSet(market), deadline, effort);

    public double? Guarantee => 1;

    /// <summary>The best slate that the search can reach: of candidates, within any limits, and with an empty slot only where it tries one.</summary>
    public static KnownOptimum Optimum(SolverState state, double[] values)
    {
        var oracle = new Oracle(state.Market.Auction);
        var candidates = state.Candidates;
        var candidateOf = Enumerable.Range(0, candidates.Count + 1).ToDictionary(j => candidates.Ad[j]);
        int[] best = [];
        var most = 0.0;
        foreach (var slate in oracle.Slates())
        {
            var score = oracle.Score(slate, values);
            if (score <= most || !slate.All(candidateOf.ContainsKey))
                continue;
            if (!candidates.MayLeaveEmpty && slate.SkipWhile(ad => ad >= 0).Any(ad => ad >= 0))
                continue;
            if (!state.Multipliers.Limits.Admit([.. slate.Select(ad => candidateOf[ad])]))
                continue;
            best = [.. slate.Select(ad => candidateOf[ad])];
            most = score;
        }

        return new KnownOptimum(best, most);
    }

    public Solution Solve()
    {
        _solver.State.Known = Optimum(_solver.State, market.Values.ToArray());
        return _solver.Solve();
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        _solver.State.Known = Optimum(_solver.State, values.ToArray());
        return _solver.Pivot(values);
    }
}
