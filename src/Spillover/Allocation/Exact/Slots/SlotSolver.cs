// The solver that fills the slots from the top. It gives the slate, and then each pivot: the same problem with lower
// values, which starts from the main solve's slate. SharedBound proves most pivots, and Regions all else.

using System.Diagnostics;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots.Splits;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class SlotSolver(Problem problem, Solve solve, Greedy greedy, Regions regions, SharedBound shared)
    : IRangeSolver
{
    // A guess starts from so many earlier pivots.
    private const int MostBorrowed = 6;

    private readonly int[] _chosen = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly List<int[]> _pivots = [];
    private int _chosenLength = -1;
    private double _chosenScore;

    public double? Guarantee => 1;

    public int? MostAdsIfResumable => problem.Constraints.MostAds;

    private Descent Descent => field ??= new Descent(problem, solve, greedy);

    private ReadOnlySpan<int> Chosen => _chosen.AsSpan(0, _chosenLength);

    public Solution Solve()
    {
        var incumbent = solve.Incumbent;
        incumbent.Reset(0);
        var workBefore = solve.Deadline.Steps;
        var solution = Result(regions.ProveSlate(), problem.Market.Values);
        shared.WorkAlone = solve.Deadline.Steps - workBefore;
        if (!regions.HasSplit)
            shared.Keep();

        Choose(incumbent.Score);
        SpareSlots.Fill(problem.Market, problem.Constraints, solution.Slate.Span);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        var solution = ProvePivot(values);
        _pivots.Add([.. solve.Incumbent.Shown]);
        return solution;
    }

    /// <summary>Later guesses start from this one if it beats the chosen slate at the market's values.</summary>
    public Memory<int> Guess(ReadOnlySpan<double> values)
    {
        StartPivot(values);
        foreach (var earlier in _pivots.TakeLast(solve.Deadline.IsLongPast ? 1 : MostBorrowed))
            greedy.Borrow(earlier, Chosen);
        var isProved = !solve.Deadline.IsLongPast && shared.Dive(values) <= solve.Incumbent.Cutoff;
        if (!isProved && !solve.Deadline.IsLongPast)
            Descent.Improve(Chosen);
        if (!isProved && !solve.Deadline.Expired())
            ProvePivot(values);

        _pivots.Add([.. solve.Incumbent.Shown]);
        var slate = IncumbentSlate();
        var score = problem.Market.Score(slate.Span, problem.Market.Values);
        if (score > _chosenScore)
            Choose(score);
        return slate;
    }

    public Memory<int>? Hint(ReadOnlySpan<double> values)
    {
        if (!problem.Effort.Uses(Device.Hints))
            return null;
        problem.Candidates.Revalue(values);
        solve.Incumbent.Reset(_chosenScore);
        solve.Incumbent.Offer(greedy.Rated(Chosen));
        Descent.Nudge(Chosen);
        return IncumbentSlate();
    }

    private void Choose(double score)
    {
        solve.Incumbent.Shown.CopyTo(_chosen);
        _chosenLength = solve.Incumbent.Shown.Length;
        _chosenScore = score;
    }

    private void StartPivot(ReadOnlySpan<double> values)
    {
        Debug.Assert(_chosenLength >= 0, "a pivot starts from the main solve");
        problem.Candidates.Revalue(values);
        solve.Incumbent.Reset(_chosenScore);
        greedy.StartPivot(Chosen, quickly: solve.Deadline.IsLongPast);
    }

    private Solution ProvePivot(ReadOnlySpan<double> values)
    {
        var bound = shared.Prove(values);
        if (solve.IsOpen(bound))
        {
            var workBefore = solve.Deadline.Steps;
            bound = Math.Min(bound, regions.ProvePivot(_chosen.AsMemory(0, _chosenLength)));
            shared.WorkAlone = solve.Deadline.Steps - workBefore;
        }

        return Result(bound, values);
    }

    private Solution Result(double bound, ReadOnlySpan<double> values)
    {
        var incumbent = solve.Incumbent;
        var solution = new Solution(IncumbentSlate(), bound <= incumbent.Cutoff, bound);
        return solution.Checked(problem.Market, values, incumbent.Score, incumbent.Cutoff);
    }

    private Memory<int> IncumbentSlate()
    {
        var shown = solve.Incumbent.Shown;
        var slate = problem.Market.EmptySlate();
        for (var slot = 0; slot < shown.Length; slot++)
            slate.Span[slot] = problem.Candidates.Ad[shown[slot]];
        return slate;
    }
}
