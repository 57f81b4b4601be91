// Proves the incumbent optimal, improving it on the way. One short search at guessed multipliers proves most solves.
// After that, multipliers and search take turns, each longer than the last, and on finer layouts as the work allows.
// Work is counted, never timed, so a finished solve is the same on every machine.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutProver
{
    private const int Growth = 3;
    private const int MostRounds = 2000;

    // About the nanoseconds that a round takes, beside its build.
    private const int RoundWork = 4000;

    private readonly Problem _problem;
    private readonly Effort _effort;
    private readonly Solve _solve;
    private readonly Exchanges _exchanges;
    private readonly Details _details;
    private readonly Layouts _firstLayouts;
    private readonly PageMultipliers _multipliers;
    private readonly PageGuess _guess;
    private readonly LayoutBound _bound;
    private readonly Discounts _discounts;
    private readonly LayoutSearch _search;

    private LayoutProver(PageModel model, Solve solve, Exchanges exchanges, Details details, Layouts layouts)
    {
        _problem = model.Problem;
        _effort = _problem.Effort;
        _solve = solve;
        _exchanges = exchanges;
        _details = details;
        _firstLayouts = layouts;
        _multipliers = new PageMultipliers(_problem, model.Promotions);
        _guess = new PageGuess(_problem, model.Promotions, _multipliers);
        _bound = new LayoutBound(model, _multipliers, layouts, solve.Deadline);
        _discounts = new Discounts(_problem, _multipliers.OfAds, solve.Deadline);
        _search = new LayoutSearch(model, _multipliers, _bound, _discounts, solve);
    }

    private Bundle Bundle => field ??= new Bundle(_problem, _multipliers, _solve, _bound);

    /// <summary>Null if the deadline struck first.</summary>
    public static LayoutProver? TryStart(PageModel model, Solve solve, Exchanges exchanges)
    {
        var details = new Details(model, solve.Deadline);
        return details.First() is { } layouts ? new LayoutProver(model, solve, exchanges, details, layouts) : null;
    }

    /// <summary>Returns a bound, which is at most the cutoff unless the time ran out.</summary>
    public double ProveSlate()
    {
        var bound = TakeTurns(TakeFirstTurn());
        _guess.KeepCorrections();
        return bound;
    }

    /// <summary>A short search with no rounds of multipliers. Returns what it proves.</summary>
    public double TakeFirstTurn()
    {
        if (_solve.Deadline.IsLongPast)
            _bound.Layouts = _firstLayouts;
        _guess.Start();
        return Search(_effort.FirstLayoutWork);
    }

    /// <summary>Lowers the first turn's bound to the cutoff, unless the time runs out.</summary>
    public double TakeTurns(double bound)
    {
        var work = _effort.TurnRounds * (_bound.Work + RoundWork);
        for (var turn = 0; _solve.IsOpen(bound); turn++)
        {
            if (turn == 1)
                _exchanges.Improve();
            var finer = turn > 1 ? _details.Finer(work / _effort.WorkOfLayoutStep) : null;
            _bound.Layouts = finer ?? _bound.Layouts;
            if (turn == 0 || finer is not null)
                Bundle.Forget();

            var rounds = Math.Clamp(work / (_bound.Work + RoundWork), _effort.TurnRounds / 3, MostRounds);
            bound = Math.Min(bound, Bundle.Improve((int)rounds));
            if (_solve.IsOpen(bound))
                bound = Math.Min(bound, Search(_effort.LayoutSearchShare * work));
            work *= Growth;
        }

        return bound;
    }

    /// <summary>Even past the deadline, a bound that could be built gets its few descents.</summary>
    private double Search(double work)
    {
        var bound = _bound.Rebuild(repairs: false);
        if (double.IsInfinity(bound) || bound <= _solve.Incumbent.Cutoff)
            return bound;
        _discounts.Start(none: !_effort.Uses(Device.Discounts));
        _discounts.Update(_bound);
        return _search.Run(work) ? Math.Min(bound, _solve.Incumbent.Cutoff) : bound;
    }
}
