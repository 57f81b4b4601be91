// The exact allocator: the slate of highest welfare under any click model and rules, which is NP-hard in general.
//
//  1. Shortlist drops the ads that no optimal slate needs, and Candidates sorts the rest into classes with equal links.
//  2. Relaxation bounds the slots below any prefix by a dynamic program in which ads may repeat.
//  3. Multipliers charge for repeats and broken rules, at prices from Subgradient, which makes that bound tight.
//  4. BestFirst and DepthFirst fill the slots from the top, and prune on the bounds that Branching gives.
//
// No one balance of 3 and 4 suits all auctions, so Prover has them take turns. Each pivot is the same problem with lower
// values, and starts from the slate and prices of the main solve.

using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact;

internal sealed class ExactSolver : IRangeSolver
{
    private readonly SolverState _state;
    private readonly MultiplierGuess _guess;
    private readonly Greedy _greedy;
    private readonly Prover _prover;
    private readonly int[] _chosen;
    private readonly double[] _chosenPrices;
    private int _chosenLength;
    private double _chosenWelfare;

    public ExactSolver(SolverState state)
    {
        _state = state;
        var market = state.Market;
        (_greedy, _guess) = (new Greedy(state), new MultiplierGuess(state));
        _prover = new Prover(state, _greedy, new Branching(state));
        _chosen = market.Scratch.Dirty<int>(market.Slots);
        _chosenPrices = market.Scratch.Dirty<double>(_state.Multipliers.Count);
    }

    public double? Guarantee => 1;

    public Solution Solve()
    {
        var (prefix, incumbent) = (_state.Prefix, _state.Incumbent);
        incumbent.Reset(0);
        _greedy.Complete();
        _guess.Guess();
        _guess.Fit();
        prefix.PopTo(0);
        var solution = Prove(warm: false);

        incumbent.Shown.CopyTo(_chosen);
        (_chosenLength, _chosenWelfare) = (incumbent.Shown.Length, incumbent.Welfare);
        _state.Multipliers.Values.CopyTo(_chosenPrices);
        SpareSlots.Fill(_state.Market, solution.Slate.Span);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var (prefix, incumbent, candidates) = (_state.Prefix, _state.Incumbent, _state.Candidates);
        candidates.Revalue(values);
        incumbent.Reset(_chosenWelfare);
        var chosen = _chosen.AsSpan(0, _chosenLength);
        prefix.PushAllowed(chosen);
        incumbent.Offer(prefix);
        _greedy.StartPivot(quickly: _state.Deadline.Struck);

        var prices = _state.Multipliers.Values;
        _chosenPrices.AsSpan(0, prices.Length).CopyTo(prices);
        foreach (var j in chosen)
        {
            if (candidates.IsLowered(j))
                prices[_state.Multipliers.Once(j)] = 0;
        }

        prefix.PushAllowed(incumbent.Shown);
        _guess.Fit();
        prefix.PopTo(0);
        return Prove(warm: true);
    }

    private Solution Prove(bool warm)
    {
        var incumbent = _state.Incumbent;
        var (proved, bound) = _prover.Prove(warm);
        var slate = _state.Market.EmptySlate();
        for (var slot = 0; slot < incumbent.Shown.Length; slot++)
            slate.Span[slot] = _state.Candidates.Ad[incumbent.Shown[slot]];
        return new Solution(slate, proved, bound);
    }
}
