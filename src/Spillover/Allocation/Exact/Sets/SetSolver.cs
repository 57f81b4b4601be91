// The exact allocator where only the set of shown ads matters: no links, and slots of one prominence, as in a video
// break.
//
// A search over slots would meet each set in every order. Here each is met once. The problem is a knapsack with many
// rows: the tags and other quotas, the knapsacks, and the slots that some ads must have. Multipliers on those give each
// ad a reduced value, and a bound on any set (SetMultipliers). A depth-first search then adds ads to the set for as
// long as that bound can beat the incumbent (SetSearch). The two take turns, each longer than the last.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Sets;

internal sealed class SetSolver : IRangeSolver
{
    private const int MostRounds = 2000;

    private readonly Market _market;
    private readonly ConstraintSet _constraints;
    private readonly Deadline _deadline;
    private readonly Effort _effort;
    private readonly SetProblem _problem;
    private readonly SetMultipliers _multipliers;
    private readonly SetSearch _search;
    private int[]? _chosen;
    private double[] _chosenMultipliers = [];
    private double _chosenScore;

    public SetSolver(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        Debug.Assert(CanSolve(constraints), "only the set of ads matters");
        _market = constraints.Market;
        _constraints = constraints;
        _deadline = deadline;
        _effort = effort;
        _problem = new SetProblem(constraints, Shortlist.Of(_market, constraints, effort, deadline).Span, effort);
        _multipliers = new SetMultipliers(_problem);
        _search = new SetSearch(_problem, _multipliers, deadline);
    }

    public double? Guarantee => 1;

    /// <summary>Each candidate's ad.</summary>
    public ReadOnlySpan<int> Ads => _problem.Ad;

    /// <inheritdoc cref="SetSearch.Known"/>
    public KnownOptimum? Known
    {
        set => _search.Known = value;
    }

    public int? MostAdsIfResumable => _constraints.MostAds;

    /// <summary>
    /// Whether a slate's score depends on its set of ads alone, and the rules only on finding them slots.
    /// </summary>
    public static bool CanSolve(ConstraintSet constraints)
    {
        var market = constraints.Market;
        var slotsAreAlike = market.Prominence[0] > 0 && !market.Prominence.ContainsAnyExcept(market.Prominence[0]);
        var hasNoLinks = market.Links.Type == ClickModelType.Position && market.Results == 0;
        return slotsAreAlike && hasNoLinks && constraints.Any && constraints.SpacedQuotas.Length == 0;
    }

    public Solution Solve()
    {
        _problem.Revalue(_market.Values);
        _search.Reset(scale: 0);
        _search.Offer([]);
        var solution = Prove(_effort.SetRounds, _market.Values);
        _chosen = [.. _search.Best];
        _chosenScore = _search.BestScore;
        _chosenMultipliers = [.. _multipliers.Values];
        SpareSlots.Fill(_market, _constraints, solution.Slate.Span);
        return solution;
    }

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        Debug.Assert(_chosen is not null, "a pivot starts from the main solve");
        _problem.Revalue(values);
        _search.Reset(_chosenScore);
        _search.Offer(_chosen);
        _chosenMultipliers.CopyTo(_multipliers.Values);
        return Prove(_effort.SetRounds / 3, values);
    }

    /// <summary>Later guesses start from this one if it beats the chosen set at the market's values.</summary>
    public Memory<int> Guess(ReadOnlySpan<double> values)
    {
        var slate = Pivot(values).Slate;
        var score = _market.Score(slate.Span, _market.Values) / _market.Prominence[0];
        if (score > _chosenScore)
        {
            _chosen = [.. _search.Best];
            _chosenScore = score;
        }

        return slate;
    }

    private Solution Prove(double rounds, ReadOnlySpan<double> values)
    {
        var bound = double.PositiveInfinity;
        var proved = false;
        for (double nodes = _effort.SetNodes; !proved && !_deadline.Struck; nodes *= 3)
        {
            bound = Math.Min(bound, _multipliers.Improve((int)Math.Min(rounds, MostRounds), _search, _deadline));
            _search.Known?.AssertBound(bound);
            proved = !_deadline.Struck && (bound <= _search.Cutoff || _search.Run((long)nodes));
            rounds *= 2;
        }

        var seen = _market.Prominence[0];
        var solution = new Solution(_search.BestSlate(), proved, seen * bound);
        return solution.Checked(_market, values, seen * _search.BestScore, seen * _search.Cutoff);
    }
}
