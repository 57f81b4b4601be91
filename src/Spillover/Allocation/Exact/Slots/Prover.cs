// Proves the incumbent optimal, improving it on the way, by sharing the work between multipliers and search.
//
// A turn moves the multipliers for some rounds and then searches best first. One short turn proves most auctions. Each
// further turn may work longer than the last, and on finer grids. If its search closes little of the slack, the
// prover may ask for a split. Late turns go depth first, which needs no more memory however long it takes. Work is
// counted, never timed, so a finished solve is the same on every machine.

using Spillover.Allocation.Exact.Flows;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations.Diagrams;
using Spillover.Allocation.Exact.Relaxations.Pages;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Slots.Splits;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class Prover
{
    // The first turn's work grows with how much longer than this a page is.
    private const double ShortPage = 10;

    // The most work that the main solve's first rounds may take on a short page.
    private const double MainWork = 170_000;

    // A pivot starts from good multipliers, and gets so many first rounds for each slot past a short page. Where the
    // relaxation counts ads, a round costs more than it saves of the search, and there are none.
    private const double PivotRounds = 0.4;

    // The share of its work that a search gets where a split on lengths is at hand.
    private const double ShareBeforeSplit = 0.3;

    private const int MostRounds = 2000;

    private readonly Problem _problem;
    private readonly Multipliers _multipliers;
    private readonly Solve _solve;
    private readonly Effort _effort;
    private readonly Incumbent _incumbent;
    private readonly Bounder _bounder;
    private readonly Levels _levels;
    private readonly Searches _searches;

    private readonly int _flowTurn;
    private FlowSearch? _flows;

    // About the nanoseconds that a round takes, beside building the relaxation.
    private readonly double _roundWork;

    // How far the last search's bound was over the bundle's estimate.
    private double _searchError;

    /// <param name="problem">The auction.</param>
    /// <param name="multipliers">The bundle moves them.</param>
    /// <param name="solve">Gets the better slates.</param>
    /// <param name="bounder">Keeps the bounds in step with the multipliers.</param>
    /// <param name="flowTurn">The turn at which a search over flows takes over, after the first; −1 for none.</param>
    public Prover(Problem problem, Multipliers multipliers, Solve solve, Bounder bounder, int flowTurn)
    {
        _problem = problem;
        _multipliers = multipliers;
        _solve = solve;
        _effort = problem.Effort;
        _incumbent = solve.Incumbent;
        _bounder = bounder;
        _levels = new Levels(_effort, _bounder);
        Bundle = new Bundle(problem, multipliers, solve, _bounder);
        _searches = new Searches(problem, multipliers, solve, _bounder);
        Shared = new SharedBound(problem, multipliers, solve, _bounder, _levels, _searches);
        _flowTurn = flowTurn;
        _roundWork = 3000 + 80 * problem.Market.Slots + 15 * problem.Candidates.Count;
    }

    public Bundle Bundle { get; }

    public SharedBound Shared { get; }

    private bool UsesDiagram => _bounder.Relaxation is DiagramRelaxation;

    /// <summary>Starts from the incumbent and the multipliers as they are, and returns a bound on all slates.</summary>
    /// <param name="isPivot">Whether those multipliers come from a solve like this one.</param>
    public double TakeFirstTurn(bool isPivot)
    {
        if (_problem.Candidates.Count == 0)
            return _incumbent.Score;
        if (_flows is not null && _flowTurn == 0)
            return double.PositiveInfinity;
        var ads = _problem.Constraints.MostAds;
        var length = Math.Max(1, ads / ShortPage);
        var usualRounds = ads * length;
        var affordableRounds = MainWork * length * length * length / _levels.WorkOf(0);
        var pivotRounds = _bounder.Relaxation is DiagramRelaxation or PageTable
            ? 0
            : PivotRounds * (usualRounds - ShortPage);
        var bound = MakeRounds(isPivot ? pivotRounds : Math.Min(_effort.MainRounds * usualRounds, affordableRounds));
        if (_solve.IsOpen(bound))
            bound = Math.Min(bound, PrepareSearch());
        if (!_solve.IsOpen(bound))
            return bound;

        var work = _effort.FirstSearchWork * length;
        _searches.ForgetProofs();
        return _effort.Uses(Device.BestFirst) ? _searches.BestFirst(bound, work) : _searches.DepthFirst(bound, work);
    }

    /// <summary>
    /// Lowers a region's bound to the cutoff, unless the time runs out, or it returns a split that would do better.
    /// </summary>
    public CountSplit? TakeTurns(ref double bound)
    {
        _searches.ForgetProofs();
        var work = _effort.TurnRounds * (_levels.WorkOf(0) + _roundWork);
        for (var turn = 0; _solve.IsOpen(bound); turn++)
        {
            var isWholeRegion = _multipliers.Limits.Count == 0;
            if (turn == _flowTurn && isWholeRegion)
            {
                _flows ??= new FlowSearch(_problem, _solve);
                if (_flows.Run())
                    bound = _incumbent.Cutoff;
            }

            if (!_solve.IsOpen(bound))
                break;
            var rounds = work / (_levels.WorkOf(_levels.OfRounds) + _roundWork);
            bound = Math.Min(bound, MakeRounds(Math.Max(rounds, _effort.TurnRounds / 3)));
            if (!_solve.IsOpen(bound))
                break;
            Refine(work);
            var relaxed = PrepareSearch();
            _searchError = relaxed - Bundle.Estimate;
            var split = _solve.IsOpen(relaxed) && turn >= _flowTurn ? ChooseSplit() : null;
            var share = split is { Lasts: true } ? ShareBeforeSplit : 1;
            var isLate = turn >= _effort.BestFirstTurns || !_effort.Uses(Device.BestFirst);
            var searched = Search(relaxed, share * work, isLate);
            var isPromising = searched - _incumbent.Score < _effort.Progress * (relaxed - _incumbent.Score);
            bound = Math.Min(bound, searched);
            if (_solve.IsOpen(bound) && split is not null && (split.Lasts || !isPromising))
                return split;
            work *= 2;
        }

        return null;
    }

    private double MakeRounds(double rounds)
    {
        if (rounds < 1)
            return double.PositiveInfinity;
        _bounder.LayOutGrid(_levels.OfRounds);
        var bound = Bundle.Improve((int)Math.Min(rounds, MostRounds));
        _levels.NoteWork(_levels.OfRounds);
        return bound;
    }

    private void Refine(double work)
    {
        var rest = Bundle.Estimate - _incumbent.Score;
        _levels.RefineSearch(_levels.OfSearch == _levels.OfRounds ? Bundle.Error : _searchError, rest, work);
        _levels.RefineRounds(Bundle.Error, rest, work);
    }

    private double PrepareSearch()
    {
        _bounder.LayOutGrid(_levels.OfSearch);
        var bound = _bounder.RebuildForSearch();
        _levels.NoteWork(_levels.OfSearch);
        return bound;
    }

    /// <summary>
    /// A split is no use where the chords are more to blame than the mix. A diagram scales penalties down with the
    /// attention, which is only safe while none is negative.
    /// </summary>
    private CountSplit? ChooseSplit()
    {
        var isAllowed = _effort.Uses(Device.Splits) && !UsesDiagram && _multipliers.Limits.Count < CountLimits.Most;
        var isMixToBlame = Bundle.Estimate - _incumbent.Score > _effort.SplitOverError * _searchError;
        return isAllowed && Bundle.IsSettled && isMixToBlame
            ? CountSplit.Choose(_problem, _multipliers, Bundle.MeanUses())
            : null;
    }

    private double Search(double relaxed, double turnWork, bool isLate)
    {
        var work = Math.Max(turnWork, _levels.WorkOf(_levels.OfSearch));
        return !_solve.IsOpen(relaxed) ? relaxed
            : isLate ? _searches.DepthFirst(relaxed, _effort.DepthFirstShare * work)
            : _searches.BestFirst(relaxed, _effort.BestFirstShare * work);
    }
}
