using System.Diagnostics;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots;

/// <summary>
/// The searches over slots, each for a given amount of work. Both take a bound and return it, lowered as far as they
/// prove. As the work of a solve mounts, local search takes a share.
/// </summary>
internal sealed class Searches
{
    private readonly Problem _problem;
    private readonly Solve _solve;
    private readonly Branching _branching;
    private readonly BestFirst _bestFirst;
    private readonly DepthFirst _depthFirst;
    private LocalSearch? _localSearch;
    private double _work;
    private double _nextWander;

    public Searches(Problem problem, Multipliers multipliers, Solve solve, Bounder bounder)
    {
        _problem = problem;
        _solve = solve;
        _branching = new Branching(problem, multipliers, solve, bounder);
        _bestFirst = new BestFirst(problem, solve, _branching);
        _depthFirst = new DepthFirst(problem, solve, _branching);
    }

    public void StartSolve()
    {
        Debug.Assert(_branching.Prefix.Depth == 0, "each search ends at the top of the page");
        _work = 0;
        _nextWander = _problem.Effort.WanderWork;
    }

    /// <inheritdoc cref="Search.DepthFirst.Forget"/>
    public void ForgetProofs() => _depthFirst.Forget();

    public double BestFirst(double bound, double work) => Account(_bestFirst.Run(bound, NodesFor(work)), work);

    public double DepthFirst(double bound, double work) =>
        _depthFirst.Run(NodesFor(work)) ? Math.Min(bound, _solve.Incumbent.Cutoff) : Account(bound, work);

    private long NodesFor(double work)
    {
        var length = Math.Max(1, _problem.Constraints.MostAds / _problem.Effort.LongPage);
        var nodes = Math.Min(length * length * work / _branching.NodeWork, 1e15);
        return _problem.Effort.NodesPerSlot * _problem.Market.Slots + (long)nodes;
    }

    /// <summary>Counts work, and gives local search its share each time that has doubled.</summary>
    private double Account(double bound, double work)
    {
        _work += work;
        if (!_problem.Effort.Uses(Device.LocalSearch) || _work < _nextWander || !_solve.IsOpen(bound))
            return bound;
        _localSearch ??= new LocalSearch(_problem, _solve);
        _localSearch.Wander(_work * _problem.Effort.WanderShare);
        _nextWander = 2 * _work;
        return bound;
    }
}
