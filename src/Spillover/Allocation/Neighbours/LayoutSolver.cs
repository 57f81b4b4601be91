// The exact allocator for the pages that Exact/Slots can't take: those on which an ad changes the clicks of slots above
// or beside it, and those on which an ad takes its own result off the page.
//
//   PageModel            has Effects and Promotions, which state the click model and who promotes what
//   Layouts, Details     are a graph in which every page is a path, and choose how much it knows
//   PageMultipliers      penalise repeats and broken rules, and tie each promoted result to its ad
//   PageGuess            gives them their first values
//   LayoutBound          is the longest path, and so a bound on the slots below any top of a page
//   LayoutSearch         fills the slots from the top, and prunes a branch whose bound can't beat the incumbent
//   LayoutProver         shares the work between those two
//   Exchanges            supply good incumbents
//
// It takes the shortlist, the classes, the bundle and the discounts from Exact. None of them assumes that effects go
// down: a stand-in has the factors of the ad that it replaces on every side. docs/solver.md has the whole.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutSolver : IRangeSolver
{
    private readonly PageModel _model;
    private readonly Problem _problem;
    private readonly Market _market;
    private readonly Solve _solve;
    private readonly Exchanges _exchanges;
    private LayoutProver? _prover;
    private int[] _chosen = [];
    private double _chosenScore;

    public LayoutSolver(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        _market = constraints.Market;
        _model = new PageModel(constraints, deadline, effort);
        _problem = _model.Problem;
        _solve = new Solve(_market, deadline, new CountLimits(0, 0, _market.Scratch));
        _exchanges = new Exchanges(_problem, _solve);
    }

    public double? Guarantee => 1;

    public int? MostAdsIfResumable => _problem.Constraints.MostAds;

    /// <summary>Whether an auction needs this solver.</summary>
    public static bool IsNeeded(ConstraintSet constraints) =>
        constraints.Market.Links.Type == ClickModelType.Neighbours || constraints.ShowsOnce;

    public Solution Solve()
    {
        _solve.Incumbent.Reset(0);
        _exchanges.Offer([]);
        _exchanges.OfferRanked();
        var hasAds = _problem.Candidates.Count > 0;
        _prover = hasAds ? LayoutProver.TryStart(_model, _solve, _exchanges) : null;
        var bound = hasAds ? _prover?.ProveSlate() ?? double.PositiveInfinity : _solve.Incumbent.Score;
        var solution = Result(bound, _market.Values);
        Choose(_solve.Incumbent.Score);
        SpareSlots.Fill(_market, _problem.Constraints, solution.Slate.Span);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        var bound = _prover?.TakeTurns(_prover.TakeFirstTurn()) ?? double.PositiveInfinity;
        return Result(bound, values);
    }

    /// <summary>Later guesses start from this one if it beats the chosen slate at the market's values.</summary>
    public Memory<int> Guess(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        _exchanges.OfferRanked();
        var bound = _prover?.TakeFirstTurn() ?? double.PositiveInfinity;
        if (double.IsInfinity(bound))
            _exchanges.ReplaceLowered();
        if (bound > _solve.Incumbent.Cutoff)
            _exchanges.Improve();
        _prover?.TakeTurns(bound);

        var slate = IncumbentSlate();
        var score = _market.Score(slate.Span, _market.Values);
        if (score > _chosenScore)
            Choose(score);
        return slate;
    }

    private void Choose(double score)
    {
        _chosen = [.. _solve.Incumbent.Shown];
        _chosenScore = score;
    }

    private void StartPivot(ReadOnlySpan<double> values)
    {
        _problem.Candidates.Revalue(values);
        _solve.Incumbent.Reset(_chosenScore);
        _exchanges.Offer(_chosen);
    }

    private Solution Result(double bound, ReadOnlySpan<double> values)
    {
        var incumbent = _solve.Incumbent;
        var solution = new Solution(IncumbentSlate(), bound <= incumbent.Cutoff, bound);
        return solution.Checked(_market, values, incumbent.Score, incumbent.Cutoff);
    }

    private Memory<int> IncumbentSlate()
    {
        var slate = _market.EmptySlate();
        _exchanges.WriteSlate(_solve.Incumbent.Shown, slate.Span);
        return slate;
    }
}
