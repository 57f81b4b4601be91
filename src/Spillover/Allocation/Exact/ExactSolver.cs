// The exact allocator: the slate of highest welfare under any click model and rules, which is NP-hard in general.
//
//  1. Shortlist drops the ads that no optimal slate needs, and Candidates sorts the rest into classes with equal links.
//  2. Relaxation bounds the slots below any prefix by a dynamic program in which ads may repeat.
//  3. Penalties charge for repeats and broken rules, at prices from Subgradient, which makes that bound tight.
//  4. Search fills the slots from the top, and prunes on the bound.
//
// No one balance of 3 and 4 suits all auctions, so they take turns with growing allowances, along with finer grids and
// local search. The allowances count work, not time, so a finished solve is the same on every machine. Each pivot is the
// same problem with lower values, and starts from the slate and prices of the main solve.

namespace Spillover.Allocation.Exact;

internal sealed class ExactSolver : IRangeSolver
{
    private readonly Problem _problem;
    private readonly Subgradient _subgradient;
    private readonly Search _search;
    private readonly LocalSearch _localSearch;
    private readonly int[] _chosen;
    private readonly double[] _chosenPrices;
    private int _chosenLength;
    private double _chosenWelfare;

    public ExactSolver(Problem problem)
    {
        _problem = problem;
        var market = problem.Market;
        (_search, _localSearch) = (new Search(problem), new LocalSearch(problem));
        _subgradient = new Subgradient(problem, _localSearch);
        _chosen = market.Scratch.Dirty<int>(market.Slots);
        _chosenPrices = market.Scratch.Dirty<double>(_problem.Penalties.Count);
    }

    public double? Guarantee => 1;

    public Solution Solve()
    {
        var (prefix, incumbent, penalties) = (_problem.Prefix, _problem.Incumbent, _problem.Penalties);
        incumbent.Reset(0);
        _localSearch.Complete();
        _subgradient.AddGuess(1);
        prefix.PopTo(0);
        var solution = Prove();

        incumbent.Shown.CopyTo(_chosen);
        (_chosenLength, _chosenWelfare) = (incumbent.Shown.Length, incumbent.Welfare);
        prefix.PushAllowed(incumbent.Shown);
        _subgradient.AddGuess(-1);
        prefix.PopTo(0);
        penalties.Prices.CopyTo(_chosenPrices);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var (prefix, incumbent, candidates) = (_problem.Prefix, _problem.Incumbent, _problem.Candidates);
        candidates.Revalue(values);
        incumbent.Reset(_chosenWelfare);
        var chosen = _chosen.AsSpan(0, _chosenLength);
        prefix.PushAllowed(chosen);
        incumbent.Offer(prefix);
        prefix.PopTo(0);

        var prices = _problem.Penalties.Prices;
        _chosenPrices.AsSpan(0, prices.Length).CopyTo(prices);
        foreach (var j in chosen)
        {
            if (j != candidates.Gap && candidates.Value[j] < _problem.Market.Values[candidates.Ad[j]])
                prices[_problem.Penalties.Once(j)] = 0;
            else if (prefix.Allows(j))
                prefix.Push(j);
        }

        incumbent.Offer(prefix);
        if (!_problem.Deadline.Struck)
        {
            _localSearch.Complete();
            _subgradient.AddGuess(1);
            foreach (ref var price in prices)
                price = double.MaxNative(price, 0);
        }

        prefix.PopTo(0);
        return Prove();
    }

    private Solution Prove()
    {
        var (prefix, incumbent, deadline) = (_problem.Prefix, _problem.Incumbent, _problem.Deadline);
        var bound = _problem.Candidates.Count == 0 ? 0 : double.PositiveInfinity;
        long work = 0;
        for (var turn = 0; bound > incumbent.Threshold && !deadline.Struck; turn++)
        {
            prefix.PushAllowed(incumbent.Shown);
            _problem.Relaxation.Refine(turn / Effort.TurnsPerLevel, prefix);
            prefix.PopTo(0);
            var rounds = turn == 0 ? Effort.FirstRounds : Math.Min(Effort.SecondRounds << Math.Min(turn - 1, 16), Effort.MostRounds);
            bound = Math.Min(bound, _subgradient.Improve(rounds));
            if (bound <= incumbent.Threshold || deadline.Struck)
                break;
            work = Math.Max((long)(work * Effort.Growth), (long)(Effort.SearchShare * rounds * (_problem.Relaxation.Work + 60 * prefix.Slots)));
            bound = SearchDown(bound, Effort.NodesPerSlot * prefix.Slots + work / _search.NodeWork);
            if (bound > incumbent.Threshold && turn >= Effort.FirstWanderingTurn)
                _localSearch.Wander((long)(work * Effort.WanderShare / (8 * prefix.Slots)));
        }

        var slate = _problem.Market.EmptySlate();
        for (var slot = 0; slot < incumbent.Shown.Length; slot++)
            slate.Span[slot] = _problem.Candidates.Ad[incumbent.Shown[slot]];
        return new Solution(slate, bound <= incumbent.Threshold, bound);
    }

    /// <summary>
    /// Searches above a floor that starts near the bound and falls towards the incumbent, and returns the new bound. A poor
    /// incumbent then can't strand the search in a poor branch, and a pass that finds nothing still lowers the bound.
    /// </summary>
    private double SearchDown(double bound, long nodes)
    {
        var incumbent = _problem.Incumbent;
        for (var (top, share) = (bound, Effort.FirstShareOfGap); bound > incumbent.Threshold; share *= 2)
        {
            var floor = share >= 1 ? 0 : top - share * (top - incumbent.Welfare);
            if (!_search.Run(ref nodes, floor))
                break;
            bound = floor;
        }

        return bound;
    }
}
