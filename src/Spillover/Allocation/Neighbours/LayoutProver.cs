// Proves the incumbent optimal, improving it on the way. Multipliers and search take turns, each longer than the last,
// and on finer layouts as the work allows. A pivot first tries the main solve's bound, as in SharedBound. Work is
// counted, never timed, so a finished solve is the same on every machine.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Solving;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutProver
{
    private const int Growth = 3;
    private const int MostRounds = 2000;

    // About the nanoseconds that a round takes, beside its build.
    private const int RoundWork = 4000;

    // Layouts get finer only if a turn has so much work for each of their steps.
    private const int WorkOfStep = 200;

    private readonly Problem _problem;
    private readonly Solve _solve;
    private readonly Exchanges _exchanges;
    private readonly Details _details;
    private readonly PageMultipliers _multipliers;
    private readonly LayoutBound _bound;
    private readonly Discounts _discounts;
    private readonly LayoutSearch _search;
    private readonly double[] _mainMultipliers;

    // Whether the bound stands at the market's values, and so holds for any pivot.
    private bool _isShared;

    // The work of the last solve that had a bound of its own.
    private double _workAlone;

    private LayoutProver(
        Problem problem,
        Solve solve,
        Exchanges exchanges,
        Effects effects,
        Promotions promotions,
        Details details,
        Layouts layouts
    )
    {
        _problem = problem;
        _solve = solve;
        _exchanges = exchanges;
        _details = details;
        _multipliers = new PageMultipliers(problem, promotions);
        _bound = new LayoutBound(problem, effects, promotions, _multipliers, layouts, solve.Deadline);
        _discounts = new Discounts(problem, _multipliers.OfAds, solve.Deadline);
        _search = new LayoutSearch(problem, effects, promotions, _multipliers, _bound, _discounts, solve);
        _mainMultipliers = problem.Market.Scratch.Dirty<double>(_multipliers.Count);
    }

    private Bundle Bundle => field ??= new Bundle(_problem, _multipliers, _solve, _bound);

    /// <summary>Null if the deadline struck first.</summary>
    public static LayoutProver? TryStart(Problem problem, Solve solve, Exchanges exchanges)
    {
        var effects = new Effects(problem);
        var promotions = new Promotions(problem);
        var details = new Details(problem, effects, promotions, solve.Deadline);
        return details.First() is { } layouts
            ? new LayoutProver(problem, solve, exchanges, effects, promotions, details, layouts)
            : null;
    }

    /// <summary>Returns a bound, which is at most the cutoff unless the time ran out.</summary>
    public double ProveSlate()
    {
        var workBefore = _solve.Deadline.Steps;
        GuessMultipliers();
        var bound = TakeTurns(Search(_problem.Effort.FirstLayoutWork));
        _multipliers.Values.CopyTo(_mainMultipliers);
        _workAlone = Math.Max(_solve.Deadline.Steps - workBefore, _problem.Effort.FirstLayoutWork);
        return bound;
    }

    /// <summary>The same at a pivot's values, which the candidates have.</summary>
    public double ProvePivot(ReadOnlySpan<double> values)
    {
        var bound = SearchShared(values, _problem.Effort.SharedWork * _workAlone);
        if (!_solve.IsOpen(bound))
            return bound;
        var workBefore = _solve.Deadline.Steps;
        _multipliers.FreeLowered();
        Bundle.Forget();
        bound = TakeTurns(bound);
        _workAlone = _solve.Deadline.Steps - workBefore;
        return bound;
    }

    /// <summary>Searches a pivot with the main solve's bound for some work, and returns what that proves.</summary>
    public double SearchShared(ReadOnlySpan<double> values, double work)
    {
        if (!_isShared)
        {
            _mainMultipliers.AsSpan(0, _multipliers.Count).CopyTo(_multipliers.Edit());
            _problem.Candidates.Revalue(_problem.Market.Values);
            Rebuild();
            _problem.Candidates.Revalue(values);
        }

        if (!_isShared)
            return double.PositiveInfinity;
        _discounts.Update(_bound);
        return _search.Run(work) ? _solve.Incumbent.Cutoff : double.PositiveInfinity;
    }

    /// <summary>The ads are taken to get the most prominent of their slots, and no effects.</summary>
    private void GuessMultipliers()
    {
        var market = _problem.Market;
        Span<double> exposures = stackalloc double[market.Slots + 1];
        for (var slot = 0; slot < market.Slots; slot++)
            exposures[slot] = SlotMask.Has(_problem.Constraints.OpenSlots, slot) ? market.Prominence[slot] : 0;
        exposures.Sort();
        exposures.Reverse();
        exposures[_problem.Constraints.MostAds] = 0;
        _multipliers.Guess(exposures[..(_problem.Constraints.MostAds + 1)]);
    }

    private double TakeTurns(double bound)
    {
        var work = _problem.Effort.TurnRounds * (_bound.Work + RoundWork);
        for (var turn = 0; _solve.IsOpen(bound); turn++)
        {
            if (turn == 1)
                _exchanges.Improve();
            if (turn > 1 && _details.Finer(work / WorkOfStep) is { } finer)
            {
                _bound.Layouts = finer;
                Bundle.Forget();
            }

            _isShared = false;
            var rounds = Math.Clamp(work / (_bound.Work + RoundWork), _problem.Effort.TurnRounds / 3, MostRounds);
            bound = Math.Min(bound, Bundle.Improve((int)rounds));
            if (_solve.IsOpen(bound))
                bound = Math.Min(bound, Search(_problem.Effort.LayoutSearchShare * work));
            work *= Growth;
        }

        return bound;
    }

    private double Search(double work)
    {
        var bound = Rebuild();
        if (!_solve.IsOpen(bound))
            return bound;
        _discounts.Update(_bound);
        return _search.Run(work) ? Math.Min(bound, _solve.Incumbent.Cutoff) : bound;
    }

    private double Rebuild()
    {
        var bound = _bound.Rebuild(repairs: false);
        _discounts.Start(none: !_problem.Effort.Uses(Device.Discounts));
        _isShared = double.IsFinite(bound) && _problem.Candidates.Lowered.IsEmpty;
        return bound;
    }
}
