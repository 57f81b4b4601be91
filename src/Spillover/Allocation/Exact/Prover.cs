// Proves the incumbent optimal, improving it on the way, by sharing the work between multipliers and search.
//
// A turn moves the multipliers for some rounds and then searches best first. One short turn proves most auctions. Each
// further turn may work longer than the last, and on finer grids. If its search closes much of the optimality gap, a
// longer one goes depth first, which is cheaper. Work is counted, never timed, so a finished solve is the same on every
// machine.

using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Bounds.Bundles;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact;

internal sealed class Prover
{
    private readonly SolverState _state;
    private readonly Effort _effort;
    private readonly Incumbent _incumbent;
    private readonly Bounder _bounder;
    private readonly Levels _levels;
    private readonly Bundle _bundle;
    private readonly Searches _searches;

    // About the nanoseconds that a round takes, beside building the relaxation.
    private readonly double _roundWork;

    // How far the last search's bound was over the bundle's estimate.
    private double _searchError;

    public Prover(SolverState state, Greedy greedy)
    {
        _state = state;
        _effort = state.Effort;
        _incumbent = state.Incumbent;
        _bounder = new Bounder(state, greedy);
        _levels = new Levels(_effort, _bounder);
        _bundle = new Bundle(state, _bounder);
        _searches = new Searches(state, _bounder);
        _roundWork = 3000 + 80 * state.Market.Slots + 15 * state.Candidates.Count;
    }

    /// <summary>
    /// Starts from the incumbent and the multipliers as they are. Returns a bound on all slates, which is at most the
    /// cutoff unless the time ran out.
    /// </summary>
    /// <param name="isPivot">Whether those multipliers come from a solve like this one.</param>
    public double Prove(bool isPivot)
    {
        if (_state.Candidates.Count == 0)
            return _incumbent.Score;
        _searches.StartSolve();
        _bundle.Forget();
        return TakeTurns(TakeFirstTurn(isPivot));
    }

    private double TakeFirstTurn(bool isPivot)
    {
        var ads = _state.Constraints.MostAds;
        var length = _effort.LengthOf(ads);
        var usualRounds = ads * length;
        var affordableRounds = _effort.MainWork * length * length * length / _levels.WorkOf(0);
        var pivotRounds = _state.UsesDiagram
            ? _effort.DiagramPivotRounds * usualRounds
            : _effort.PivotRounds * (usualRounds - _effort.ShortPage);
        var bound = MakeRounds(isPivot ? pivotRounds : Math.Min(_effort.MainRounds * usualRounds, affordableRounds));
        if (_state.IsOpen(bound))
            bound = Math.Min(bound, PrepareSearch());
        return _state.IsOpen(bound) ? _searches.BestFirst(bound, _effort.FirstSearchWork * length) : bound;
    }

    private double TakeTurns(double bound)
    {
        _searches.ForgetProofs();
        var work = _effort.TurnRounds * (_levels.WorkOf(0) + _roundWork);
        for (var turn = 0; _state.IsOpen(bound); turn++)
        {
            var rounds = work / (_levels.WorkOf(_levels.OfRounds) + _roundWork);
            bound = Math.Min(bound, MakeRounds(Math.Max(rounds, _effort.TurnRounds / 3)));
            if (!_state.IsOpen(bound))
                break;
            Refine(work);
            bound = Math.Min(bound, Search(work, isLate: turn >= _effort.BestFirstTurns));
            work *= _effort.Growth;
        }

        return bound;
    }

    private double MakeRounds(double rounds)
    {
        if (rounds < 1)
            return double.PositiveInfinity;
        _bounder.LayOutGrid(_levels.OfRounds);
        var bound = _bundle.Improve((int)Math.Min(rounds, _effort.MostRounds));
        _levels.NoteWork(_levels.OfRounds);
        return bound;
    }

    private void Refine(double work)
    {
        var rest = _bundle.Estimate - _incumbent.Score;
        _levels.RefineSearch(_levels.OfSearch == _levels.OfRounds ? _bundle.Error : _searchError, rest, work);
        _levels.RefineRounds(_bundle.Error, rest, work);
    }

    private double PrepareSearch()
    {
        _bounder.LayOutGrid(_levels.OfSearch);
        var bound = _bounder.RebuildForSearch();
        _levels.NoteWork(_levels.OfSearch);
        return bound;
    }

    private double Search(double turnWork, bool isLate)
    {
        var relaxed = PrepareSearch();
        _searchError = relaxed - _bundle.Estimate;
        if (!_state.IsOpen(relaxed))
            return relaxed;
        var work = Math.Max(turnWork, _levels.WorkOf(_levels.OfSearch));
        var bound = isLate ? relaxed : _searches.BestFirst(relaxed, _effort.BestFirstShare * work);
        var isPromising = bound - _incumbent.Score < _effort.Progress * (relaxed - _incumbent.Score);
        var goesDeep = isLate || (isPromising && _bundle.IsSettled);
        return goesDeep && _state.IsOpen(bound) ? _searches.DepthFirst(bound, _effort.DepthFirstShare * work) : bound;
    }
}
