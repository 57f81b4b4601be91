// Proves the incumbent optimal, improving it on the way, by sharing the work between prices and search.
//
// A turn moves the prices for some rounds and then searches best first, and each turn may work several times as long as the
// last. That settles nearly every auction. If it doesn't, the bound is loose for good, mostly because the relaxation mixes
// slates that differ in their top slots. The search then goes depth first, and splits a prefix that resists it on its next
// slot, so that each branch gets prices of its own. As the work mounts, grids get finer and local search takes a share.
// Work is counted, never timed, so a finished solve is the same on every machine.

using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact;

/// <param name="state">What is to be proved.</param>
/// <param name="greedy">Makes slates on the way.</param>
/// <param name="branching">Lists branches for both searches.</param>
/// <param name="splitAtOnce">Goes straight to splitting every prefix, which small auctions would never reach, so that it can be tested.</param>
internal sealed class Prover(SolverState state, Greedy greedy, Branching branching, bool splitAtOnce = false) : IProver
{
    private readonly Subgradient _subgradient = new(state, greedy);
    private readonly BestFirst _bestFirst = new(state, branching);
    private readonly DepthFirst _depthFirst = new(state, branching);
    private readonly Prefix _prefix = state.Prefix;
    private readonly Incumbent _incumbent = state.Incumbent;

    // The prices of each prefix that is being split, from which its branches start.
    private double[] _savedPrices = [];
    private LocalSearch? _localSearch;
    private double _work, _nextWander;
    private int _level;

    private double RoundWork => state.Relaxation.Work + 80.0 * (_prefix.Slots - _prefix.Depth);

    /// <summary>Starts from the incumbent and the prices as they are. The bound holds whether or not the time sufficed.</summary>
    /// <param name="warm">Whether those prices come from a solve like this one.</param>
    public (bool Proved, double Bound) Prove(bool warm)
    {
        (_work, _nextWander) = (0, Effort.WanderWork);
        var bound = state.Candidates.Count == 0 ? 0 : double.PositiveInfinity;
        var (slots, effort) = (_prefix.Slots, 1.0);
        var length = Math.Max(1, slots / 10.0);
        var usual = slots * length;
        var rounds = warm ? Effort.PivotRounds * (usual - Effort.FreeSlots) : Math.Min(Effort.MainRounds * usual, Effort.MainWork * length * length * length / state.Relaxation.ExpectedWork);
        for (var turn = 0; turn < Effort.BestFirstTurns && IsOpen(bound) && !splitAtOnce; turn++, effort *= Effort.Growth)
        {
            _level = turn / Effort.TurnsPerLevel;
            if (!Tighten(ref bound, (int)Math.Min(rounds, Effort.MostRounds), finer: turn > 0 || state.Relaxation.StartsCoarse))
                break;
            rounds = usual * effort;
            var work = Effort.SearchShare * rounds * (state.Relaxation.ExpectedWork + 80.0 * slots);
            bound = _bestFirst.Run(bound, Effort.NodesPerSlot * slots + (long)(work / branching.NodeWork));
            Account(work, bound);
        }

        if (!IsOpen(bound))
            return (bound <= _incumbent.Cutoff, bound);
        branching.Seen.Clear();
        return (Settle(ref bound), bound);
    }

    public bool ProveBranch(double bound)
    {
        var (candidates, last) = (state.Candidates, _prefix.Shown[^1]);
        var prices = state.Multipliers.Values;
        _savedPrices.AsSpan((_prefix.Depth - 1) * prices.Length, prices.Length).CopyTo(prices);
        prices[last] = 0;
        var place = last == candidates.Gap ? 0 : candidates.Withdraw(last);
        var proved = Settle(ref bound);
        if (last != candidates.Gap)
            candidates.Restore(last, place);
        return proved;
    }

    private bool IsOpen(double bound) => bound > _incumbent.Cutoff && !state.Deadline.Struck;

    /// <summary>Lowers the bound of the prefix by better prices. True if it is still open, and then ready to be searched.</summary>
    private bool Tighten(ref double bound, int rounds, bool finer)
    {
        if (rounds > 0)
        {
            LayOutGrid(_level);
            bound = Math.Min(bound, _subgradient.Improve(rounds));
        }

        if (!IsOpen(bound))
            return false;
        if (rounds <= 0 || finer)
            LayOutGrid(_level + (finer ? 1 : 0));
        bound = Math.Min(bound, _subgradient.Evaluate());
        if (IsOpen(bound))
            branching.Prepare();
        return IsOpen(bound);
    }

    /// <summary>Settles the prefix depth first. False if the time ran out.</summary>
    private bool Settle(ref double bound)
    {
        for (var (growth, gap) = (1.0, bound - _incumbent.Welfare); Tighten(ref bound, Effort.BranchRounds, finer: false); gap = bound - _incumbent.Welfare)
        {
            if (splitAtOnce && !branching.InOrder)
                return Split();
            var work = growth * Effort.BranchRounds * RoundWork;
            if (_depthFirst.Run(Effort.NodesPerSlot * _prefix.Slots + (long)(Effort.SearchShare * work / branching.NodeWork)))
                return true;
            Account((1 + Effort.SearchShare) * work, bound);

            // Ads that go in order leave too little choice for a split to help.
            if (branching.InOrder)
                growth *= 2;
            else if (bound - _incumbent.Welfare > Effort.Progress * gap && IsOpen(bound))
                return Split();
        }

        return bound <= _incumbent.Cutoff;
    }

    private bool Split()
    {
        var prices = state.Multipliers.Values;
        var at = _prefix.Depth * prices.Length;
        state.Market.Scratch.Grow(ref _savedPrices, at + prices.Length);
        prices.CopyTo(_savedPrices.AsSpan(at));
        var proved = _depthFirst.Split(this);
        _savedPrices.AsSpan(at, prices.Length).CopyTo(prices);
        return proved;
    }

    private void LayOutGrid(int level)
    {
        var depth = _prefix.Depth;
        if (state.Market.Links.WholePage && depth == 0)
            _prefix.PushAllowed(_incumbent.Shown);
        else if (state.Market.Links.WholePage)
            greedy.Complete();
        state.Relaxation.Refine(level, _prefix, depth);
        _prefix.PopTo(depth);
    }

    private void Account(double work, double bound)
    {
        if ((_work += work) < _nextWander || !IsOpen(bound))
            return;
        (_localSearch ??= new LocalSearch(state)).Wander((long)(_work * Effort.WanderShare / (8 * _prefix.Slots)));
        _nextWander = 2 * _work;
    }
}
