// The exact allocator: the slate of highest score under any click model and rules, which is NP-hard in general.
//
//  1. Presolve drops the ads that no optimal slate needs, and sorts the rest, the candidates, into classes with equal
//     links.
//  2. Bounds bound the slots below any prefix of a slate by a dynamic program in which ads may repeat. Lagrange
//     multipliers penalise repeats and broken rules, which makes that bound tight.
//  3. Search fills the slots from the top, and prunes a branch whose bound can't beat the best slate so far, the
//     incumbent.
//  4. Heuristics supply good incumbents on the way.
//
// No one balance of 2 and 3 suits all auctions, so Prover has them take turns, and Regions splits the slates where the
// bound stays loose. Each pivot is the same problem with lower values, and starts from the main solve's slate and the
// last solve's multipliers. docs/solver.md walks through the whole.

using System.Diagnostics;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots.Splits;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class SlotSolver : IRangeSolver
{
    private readonly Greedy _greedy;
    private readonly Regions _regions;
    private readonly int[] _chosen;
    private int _chosenLength = -1;
    private double _chosenScore;

    public SlotSolver(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        var market = constraints.Market;
        State = new SolverState(constraints, deadline, effort);
        _greedy = new Greedy(State);
        _regions = new Regions(State, _greedy);
        _chosen = market.Scratch.Dirty<int>(market.Slots);
    }

    public SolverState State { get; }

    public double? Guarantee => 1;

    public int? MostAdsIfResumable => State.Constraints.MostAds;

    private Descent Descent => field ??= new Descent(State, _greedy);

    private ReadOnlySpan<int> Chosen => _chosen.AsSpan(0, _chosenLength);

    public Solution Solve()
    {
        var incumbent = State.Incumbent;
        incumbent.Reset(0);
        var solution = Result(_regions.ProveSlate(), State.Market.Values);

        Choose(incumbent.Score);
        SpareSlots.Fill(State.Market, State.Constraints, solution.Slate.Span);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        return ProvePivot(values);
    }

    /// <summary>Later guesses start from this one if it beats the chosen slate at the market's values.</summary>
    public Memory<int> Guess(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        if (!State.Deadline.IsLongPast)
            Descent.Improve(Chosen);
        if (!State.Deadline.Expired())
            ProvePivot(values);

        var slate = IncumbentSlate();
        var score = State.Market.Score(slate.Span, State.Market.Values);
        if (score > _chosenScore)
            Choose(score);
        return slate;
    }

    public Memory<int>? Hint(ReadOnlySpan<double> values)
    {
        State.Candidates.Revalue(values);
        State.Incumbent.Reset(_chosenScore);
        State.Incumbent.Offer(_greedy.Weigh(Chosen));
        Descent.Nudge(Chosen);
        return IncumbentSlate();
    }

    private void Choose(double score)
    {
        State.Incumbent.Shown.CopyTo(_chosen);
        _chosenLength = State.Incumbent.Shown.Length;
        _chosenScore = score;
    }

    private void StartPivot(ReadOnlySpan<double> values)
    {
        Debug.Assert(_chosenLength >= 0, "a pivot starts from the main solve");
        State.Candidates.Revalue(values);
        State.Incumbent.Reset(_chosenScore);
        _greedy.StartPivot(Chosen, quickly: State.Deadline.IsLongPast);
    }

    private Solution ProvePivot(ReadOnlySpan<double> values) =>
        Result(_regions.ProvePivot(_chosen.AsMemory(0, _chosenLength)), values);

    private Solution Result(double bound, ReadOnlySpan<double> values)
    {
        var incumbent = State.Incumbent;
        var solution = new Solution(IncumbentSlate(), bound <= incumbent.Cutoff, bound);
        return solution.Checked(State.Market, values, incumbent.Score, incumbent.Cutoff);
    }

    private Memory<int> IncumbentSlate()
    {
        var shown = State.Incumbent.Shown;
        var slate = State.Market.EmptySlate();
        for (var slot = 0; slot < shown.Length; slot++)
            slate.Span[slot] = State.Candidates.Ad[shown[slot]];
        return slate;
    }
}
