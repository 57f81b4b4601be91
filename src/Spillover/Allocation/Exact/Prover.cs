// Proves the incumbent optimal, improving it on the way, by sharing the work between multipliers and search.
//
// A turn moves the multipliers for some rounds and then searches best first, and each turn may work several times as
// long as the last. That proves nearly every auction. If it doesn't, the search goes depth first. As the work mounts,
// grids get finer and local search takes a share. Work is counted, never timed, so a finished solve is the same on
// every machine.

using System.Diagnostics;
using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact;

internal sealed class Prover
{
    // About the nanoseconds that a round takes for each slot, beside building the relaxation.
    private const double RoundWorkPerSlot = 80;

    private readonly SolverState _state;
    private readonly Effort _effort;
    private readonly Incumbent _incumbent;
    private readonly Bounder _bounder;
    private readonly Subgradient _subgradient;
    private readonly Branching _branching;
    private readonly BestFirst _bestFirst;
    private readonly DepthFirst _depthFirst;
    private readonly int _slots;

    private LocalSearch? _localSearch;
    private double _work;
    private double _nextWander;
    private int _level;

    public Prover(SolverState state, Greedy greedy)
    {
        _state = state;
        _effort = state.Effort;
        _incumbent = state.Incumbent;
        _slots = state.Market.Slots;
        _bounder = new Bounder(state, greedy);
        _subgradient = new Subgradient(state, _bounder);
        _branching = new Branching(state, _bounder);
        _bestFirst = new BestFirst(state, _branching);
        _depthFirst = new DepthFirst(state, _branching);
    }

    /// <summary>
    /// Starts from the incumbent and the multipliers as they are. The bound holds whether or not the time sufficed.
    /// </summary>
    /// <param name="warm">Whether those multipliers come from a solve like this one.</param>
    public (bool Proved, double Bound) Prove(bool warm)
    {
        Debug.Assert(_branching.Prefix.Depth == 0, "each search ends at the top of the page");
        _work = 0;
        _nextWander = _effort.WanderWork;
        var bound = _state.Candidates.Count == 0 ? _incumbent.Score : TakeTurnsBestFirst(warm);
        if (!_state.IsOpen(bound))
            return (bound <= _incumbent.Cutoff, bound);
        _branching.Seen.Clear();
        var proved = ProveDepthFirst(ref bound);
        return (proved, bound);
    }

    /// <summary>Returns the bound that the turns reach.</summary>
    private double TakeTurnsBestFirst(bool warm)
    {
        var relaxation = _bounder.Relaxation;
        var ads = _state.Constraints.MostAds;
        var length = _effort.LengthOf(ads);
        var usualRounds = ads * length;
        var affordableRounds = _effort.MainWork * length * length * length / relaxation.ExpectedWork;
        var pivotRounds = _state.UsesDiagram
            ? _effort.DiagramPivotRounds * usualRounds
            : _effort.PivotRounds * (usualRounds - _effort.ShortPage);
        var rounds = warm ? pivotRounds : Math.Min(_effort.MainRounds * usualRounds, affordableRounds);
        var bound = double.PositiveInfinity;
        var scale = 1.0;
        for (var turn = 0; turn < _effort.BestFirstTurns && _state.IsOpen(bound); turn++)
        {
            _level = turn / _effort.TurnsPerLevel;
            var finer = turn > 0 || relaxation.StartsCoarse;
            if (!Tighten(ref bound, (int)Math.Min(rounds, _effort.MostRounds), finer))
                break;
            rounds = usualRounds * scale;
            var work = _effort.SearchShare * rounds * (relaxation.ExpectedWork + RoundWorkPerSlot * _slots);
            bound = _bestFirst.Run(bound, NodesFor(work));
            Account(work, bound);
            scale *= _effort.Growth;
        }

        return bound;
    }

    /// <summary>Proves that no slate beats the incumbent. False if the time ran out.</summary>
    private bool ProveDepthFirst(ref double bound)
    {
        for (var scale = 1.0; Tighten(ref bound, _effort.BranchRounds, finer: false); scale *= 2)
        {
            var work = scale * _effort.BranchRounds * (_bounder.Relaxation.Work + RoundWorkPerSlot * _slots);
            if (_depthFirst.Run(NodesFor(_effort.SearchShare * work)))
                return true;
            Account((1 + _effort.SearchShare) * work, bound);
        }

        return bound <= _incumbent.Cutoff;
    }

    /// <summary>Lowers the bound by better multipliers. True if it is still open, and then ready to be searched.</summary>
    private bool Tighten(ref double bound, int rounds, bool finer)
    {
        if (rounds > 0)
        {
            _bounder.LayOutGrid(_level);
            bound = Math.Min(bound, _subgradient.Improve(rounds));
        }

        if (!_state.IsOpen(bound))
            return false;
        if (rounds <= 0 || finer)
            _bounder.LayOutGrid(finer ? _level + 1 : _level);
        bound = Math.Min(bound, _bounder.Rebuild(forSearch: true));
        return _state.IsOpen(bound);
    }

    private long NodesFor(double work) => _effort.NodesPerSlot * _slots + (long)(work / _branching.NodeWork);

    /// <summary>Counts work, and gives local search its share each time that has doubled.</summary>
    private void Account(double work, double bound)
    {
        _work += work;
        if (_work < _nextWander || !_state.IsOpen(bound))
            return;
        _localSearch ??= new LocalSearch(_state);
        _localSearch.Wander(_work * _effort.WanderShare);
        _nextWander = 2 * _work;
    }
}
