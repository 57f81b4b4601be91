// Keeps the bounds in step with the multipliers. Penalties follow from the multipliers, the relaxation's table from the
// penalties, and the search's tables from that. A bound that mixes two generations of them is unsound, so Rebuild is
// the only way to make any of them, and the search asserts that nothing has changed since.

using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Bounder
{
    private readonly SolverState _state;
    private readonly Candidates _candidates;
    private readonly Multipliers _multipliers;
    private readonly Greedy _greedy;
    private readonly Prefix _relaxed;
    private readonly double[] _tails;
    private readonly double[] _worth;
    private readonly bool _withDiscounts;
    private (int Candidates, int Multipliers, int From)? _readyFor;

    public Bounder(SolverState state, Greedy greedy)
    {
        _state = state;
        _candidates = state.Candidates;
        _multipliers = state.Multipliers;
        _greedy = greedy;
        _relaxed = new Prefix(state, obeysRules: false);
        _tails = state.Market.Scratch.Dirty<double>(_candidates.Stride);
        _worth = state.Market.Scratch.Dirty<double>(_candidates.Stride);
        Relaxation = Relaxation.For(state);
        Tables = new SearchTables(state, Relaxation);

        // In order, an ad that is passed over loses its whole multiplier anyway.
        _withDiscounts = !ExchangeCuts.GoInOrder(state);
    }

    public Relaxation Relaxation { get; }

    public SearchTables Tables { get; }

    /// <summary>
    /// The relaxation's best slate at the last <see cref="Rebuild"/>, which may repeat ads and break rules.
    /// </summary>
    public ReadOnlySpan<int> RelaxedSlate => _relaxed.Shown;

    /// <summary>Whether the search may use the tables below a prefix of so many slots.</summary>
    public bool IsReadyFor(int depth) =>
        _readyFor is { } ready
        && ready.Candidates == _candidates.Version
        && ready.Multipliers == _multipliers.Version
        && ready.From <= depth;

    /// <summary>
    /// Lays out the relaxation's grid for the slates that start with <paramref name="top"/>. A higher level is finer.
    /// </summary>
    public void LayOutGrid(ReadOnlySpan<int> top, int level)
    {
        _readyFor = null;
        Prefix? good = null;
        if (_state.Market.Links.WholePage && !_state.UsesDiagram)
            good = top.IsEmpty ? _greedy.Weigh(_state.Incumbent.Shown) : _greedy.Complete(top);
        Relaxation.Refine(level, good, top.Length);
    }

    /// <summary>
    /// Applies the multipliers and builds the relaxation below <paramref name="top"/>. Returns the bound on all slates
    /// that start so: infinite if the deadline struck. If that is still open and a search is to follow, prepares its
    /// tables too.
    /// </summary>
    public double Rebuild(ReadOnlySpan<int> top, bool forSearch)
    {
        _readyFor = null;
        _multipliers.Apply(top);
        if (_state.Deadline.Spend(2 * _multipliers.Count) || !Relaxation.Build(top.Length, _state.Deadline))
            return double.PositiveInfinity;
        var bound = FollowBest(top);
        _greedy.Repair(_relaxed, top.Length);
        if (!forSearch || !_state.IsOpen(bound))
            return bound;
        Tables.Update(top.Length, _withDiscounts);
        _readyFor = (_candidates.Version, _multipliers.Version, top.Length);
        return bound;
    }

    /// <summary>Follows the relaxation's choices down from a prefix, and returns its bound.</summary>
    private double FollowBest(ReadOnlySpan<int> top)
    {
        var relaxed = _relaxed;
        relaxed.StartAs(top);
        var bound = relaxed.Score + _multipliers.Allowance;
        while (relaxed.Depth < relaxed.Slots)
        {
            var (worth, candidate, c) = BestNext();
            if (relaxed.Depth == top.Length)
            {
                bound += Math.Max(worth, 0);
                _state.Known?.AssertBound(relaxed, bound);
            }

            var link = relaxed.Row[c];
            if (worth <= 0 || link < 0)
                break;
            relaxed.Push(candidate, relaxed.Outgoing * link);
        }

        return bound;
    }

    /// <summary>The relaxation's choice for the next slot, and what that and the slots below are worth to it.</summary>
    private (double Worth, int Candidate, int Class) BestNext()
    {
        var tails = _tails.AsSpan(0, _candidates.Stride);
        var worth = _worth.AsSpan(0, _candidates.Stride);
        Relaxation.Tails(_relaxed, tails);
        var row = _relaxed.Row;
        var gain = _relaxed.Gain;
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
