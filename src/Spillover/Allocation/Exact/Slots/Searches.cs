using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots;

/// <summary>
/// The searches over slots, each for a given amount of work. Both take a bound and return it, lowered as far as they
/// prove.
/// </summary>
internal sealed class Searches
{
    // On a page of more ads than this, every search gets more nodes, with their square.
    private const double LongPage = 20;

    private readonly Problem _problem;
    private readonly Solve _solve;
    private readonly Branching _branching;
    private readonly BestFirst _bestFirst;
    private readonly DepthFirst _depthFirst;

    public Searches(Problem problem, Multipliers multipliers, Solve solve, Bounder bounder)
    {
        _problem = problem;
        _solve = solve;
        _branching = new Branching(problem, multipliers, solve, bounder);
        _bestFirst = new BestFirst(problem, solve, _branching);
        _depthFirst = new DepthFirst(problem, solve, _branching);
    }

    /// <inheritdoc cref="Search.DepthFirst.Forget"/>
    public void ForgetProofs() => _depthFirst.Forget();

    public double BestFirst(double bound, double work) => _bestFirst.Run(bound, NodesFor(work));

    public double DepthFirst(double bound, double work) =>
        _depthFirst.Run(NodesFor(work)) ? Math.Min(bound, _solve.Incumbent.Cutoff) : bound;

    private long NodesFor(double work)
    {
        var length = Math.Max(1, _problem.Constraints.MostAds / LongPage);
        var nodes = Math.Min(length * length * work / _branching.NodeWork, 1e15);
        return _problem.Effort.NodesPerSlot * _problem.Market.Slots + (long)nodes;
    }
}
