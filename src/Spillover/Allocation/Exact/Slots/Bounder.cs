// Keeps the bounds in step with the multipliers. Penalties follow from the multipliers, the relaxation's table from the
// penalties, and the search's tables from that. A bound that mixes two generations of them is unsound, so this class
// alone makes them, and the search asserts that nothing has changed since. The one exception is safe: a relaxation that
// was built at the market's values is an upper bound at any lower ones.

using System.Diagnostics;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Slots.Search;
using Spillover.Allocation.Exact.Solving;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Slots;

internal sealed class Bounder : IPenalisedBound
{
    private readonly Solve _solve;
    private readonly Candidates _candidates;
    private readonly Multipliers _multipliers;
    private readonly Greedy _greedy;
    private readonly Func<int, Relaxation> _relaxationAt;
    private readonly Prefix _relaxed;
    private readonly double[] _tails;
    private readonly double[] _worth;
    private readonly bool _repairs;
    private (int Candidates, int Multipliers)? _readyFor;
    private (int Candidates, int Multipliers)? _builtFor;
    private bool _isAtMarketValues;
    private bool _areTablesStarted;

    public Bounder(
        Problem problem,
        Multipliers multipliers,
        Solve solve,
        Greedy greedy,
        Func<int, Relaxation> relaxationAt
    )
    {
        _solve = solve;
        _candidates = problem.Candidates;
        _multipliers = multipliers;
        _greedy = greedy;
        _relaxed = new Prefix(problem, isRelaxed: true);
        _tails = problem.Market.Scratch.Dirty<double>(_candidates.Stride);
        _worth = problem.Market.Scratch.Dirty<double>(_candidates.Stride);
        _relaxationAt = relaxationAt;
        Relaxation = relaxationAt(0);
        Tables = new SearchTables(problem, multipliers, solve.Deadline);

        // In order, an ad that is passed over loses its whole multiplier anyway.
        HasDiscounts = !ExchangeCuts.GoInOrder(problem) && problem.Effort.Uses(Device.Discounts);
        _repairs = problem.Effort.Uses(Device.Repairs);
    }

    /// <summary>That of the level that was last laid out.</summary>
    public Relaxation Relaxation { get; private set; }

    public SearchTables Tables { get; }

    public ReadOnlySpan<int> RelaxedSlate => _relaxed.Shown;

    public double RelaxedScore => _relaxed.Score;

    /// <summary>Whether the search may use the tables.</summary>
    public bool IsReady => _readyFor == (_candidates.Version, _multipliers.Version);

    /// <summary>Whether the relaxation is at the market's values, and so holds at any pivot's.</summary>
    public bool HoldsForAllPivots => _isAtMarketValues && _builtFor?.Multipliers == _multipliers.Version;

    public bool HasDiscounts { get; }

    /// <summary>Lays out the relaxation's grid. A higher level is finer.</summary>
    public void LayOutGrid(int level)
    {
        Outdate();
        Relaxation = _relaxationAt(level);
        Relaxation.Refine(level, Relaxation.NeedsGoodSlate ? _greedy.Rated(_solve.Incumbent.Shown) : null);
    }

    public double Rebuild(bool repairs)
    {
        Outdate();
        _multipliers.Apply();
        if (_solve.Deadline.Spend(2 * _multipliers.Count) || !Relaxation.Build(_solve.Deadline))
            return double.PositiveInfinity;
        _builtFor = (_candidates.Version, _multipliers.Version);
        _isAtMarketValues = _candidates.Lowered.IsEmpty;
        var bound = FollowBest();
        if (repairs && _repairs)
            _greedy.Repair(_relaxed);
        return bound;
    }

    /// <summary>Rebuilds, and if the bound is still open, prepares the search's tables.</summary>
    public double RebuildForSearch()
    {
        var bound = Rebuild(repairs: true);
        if (_solve.IsOpen(bound))
            UpdateTables();
        return bound;
    }

    /// <summary>Prepares the search's tables at the present values, from the relaxation as it stands.</summary>
    public void UpdateTables()
    {
        Debug.Assert(_builtFor == (_candidates.Version, _multipliers.Version) || HoldsForAllPivots, "it is a bound");
        if (!_areTablesStarted)
            Tables.Start(HasDiscounts);
        _areTablesStarted = true;
        Tables.Update(Relaxation);
        _readyFor = (_candidates.Version, _multipliers.Version);
    }

    private void Outdate()
    {
        _readyFor = null;
        _builtFor = null;
        _areTablesStarted = false;
    }

    /// <summary>Follows the relaxation's choices down the page, and returns its bound.</summary>
    private double FollowBest()
    {
        var relaxed = _relaxed;
        relaxed.PopTo(0);
        var bound = _multipliers.Allowance;
        while (relaxed.Depth < relaxed.Slots)
        {
            var (worth, candidate, c) = BestNext();
            if (relaxed.Depth == 0)
                bound += Math.Max(worth, 0);
            if (worth <= 0)
                break;

            // An ad that is worth nothing loses nothing over a forbidden link, so the relaxation may take one.
            relaxed.PushRelaxed(candidate, Math.Max(relaxed.Row[c].Bound, 0) * relaxed.Outgoing);
        }

        Debug.Assert(_multipliers.Limits.Count > 0 || _solve.Incumbent.IsWithin(bound), "the incumbent is a slate too");
        _solve.Known?.AssertBound(bound);
        return bound;
    }

    /// <summary>The relaxation's choice for the next slot, and what that and the slots below are worth to it.</summary>
    private (double Worth, int Candidate, int Class) BestNext()
    {
        var tails = _tails.AsSpan(0, _candidates.Stride);
        var worth = _worth.AsSpan(0, _candidates.Stride);
        Relaxation.Tails(_relaxed, tails);
        var row = _relaxed.Row.Bounds;
        var gain = _relaxed.Gain.Bound;
        Debug.Assert(_multipliers.IsApplied, "the penalties are those of the present multipliers");
        var top = Kernels.Best(tails, gain, row, _candidates.TopValue, _multipliers.TopPenalty, worth);
        var best = (Worth: worth[top], Candidate: _candidates.Top[top], Class: top);
        var values = _candidates.Value;
        var penalties = _multipliers.Penalty;
        foreach (var (j, c) in _multipliers.Extras)
        {
            var own = tails[c] + gain * row[c] * values[j] - penalties[j];
            if (own > best.Worth)
                best = (own, j, c);
        }

        return best;
    }
}
