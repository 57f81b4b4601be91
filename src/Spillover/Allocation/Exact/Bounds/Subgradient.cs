// Chooses the prices of the multipliers. Nothing here affects what is proved, only how fast.
//
// The bound is convex in the prices, and the excess of the relaxation's best slate points downhill. A short run steps along that
// excess, with some momentum, by a share of what would close the gap to the incumbent (Polyak's rule). On a long page that
// zigzags, because each relaxed slate repeats a few ads many times. So a long run steps from the best prices so far along the
// mean of many excesses (Barahona and Anbil's volume algorithm), which is slower to start and gets much closer.
//
// Along a chain, steps are taken in the differences between neighbours' prices, each of which is the price of showing the
// first k ads more than k times. A difference moves in proportion to that in value, or near-equal ads would change places
// at every step.

using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Subgradient(SolverState state, Greedy greedy)
{
    private readonly Multipliers _multipliers = state.Multipliers;
    private readonly Candidates _candidates = state.Candidates;
    private readonly Prefix _prefix = state.Prefix;
    private readonly double[] _best = state.Market.Scratch.Dirty<double>(state.Multipliers.Count);
    private readonly double[] _excess = state.Market.Scratch.Zeroed<double>(state.Multipliers.Count);
    private readonly double[] _direction = state.Market.Scratch.Dirty<double>(state.Multipliers.Count);
    private readonly double[] _tails = state.Market.Scratch.Dirty<double>(state.Candidates.Stride);
    private readonly double[] _worth = state.Market.Scratch.Dirty<double>(state.Candidates.Stride);
    private readonly int[] _relaxed = state.Market.Scratch.Dirty<int>(state.Market.Slots);

    // The heads of the chains that have a price or a direction, and by head the last candidate that has.
    private readonly int[] _heads = state.Market.Scratch.Dirty<int>(state.Candidates.Count);
    private readonly int[] _last = state.Market.Scratch.Filled(state.Candidates.Count + 1, -1);
    private int _relaxedLength, _headCount;
    private double _scale;

    /// <summary>
    /// Builds the relaxation and moves the prices, so many times, and leaves them where the bound was lowest. Returns that
    /// bound. The relaxation must be built again before it is searched.
    /// </summary>
    public double Improve(int rounds)
    {
        var (incumbent, averages) = (state.Incumbent, rounds >= Effort.AveragingFrom);
        var best = _best.AsSpan(0, _multipliers.Count);
        var (lowest, stalled, pace) = (double.PositiveInfinity, 0, averages ? Effort.AveragedPace : Effort.Pace);
        var patience = averages ? Effort.AveragedPatience : Math.Max(Effort.Patience, rounds / 12);
        for (var round = 1; round <= rounds; round++)
        {
            var bound = Evaluate();
            if (bound <= incumbent.Cutoff || state.Deadline.Struck)
                return Math.Min(lowest, bound);
            if (bound < lowest)
            {
                (lowest, stalled, pace) = (bound, 0, averages ? Math.Min(2, 1.1 * pace) : pace);
                _multipliers.Values.CopyTo(best);
            }
            else if (++stalled % patience == 0)
            {
                pace *= Effort.Slowing;
            }

            if (round == 1)
                Restart();
            if (averages)
                best.CopyTo(_multipliers.Values);
            var gap = Math.Min(averages ? lowest : bound, 2 * lowest - incumbent.Welfare) - incumbent.Welfare;
            var fresh = averages ? Math.Max(1.0 / round, Effort.Freshness / Math.Sqrt(rounds)) : 1;
            if (!Move(pace * gap, fresh, averages ? 1 - fresh : Effort.Momentum))
                break;
        }

        // After a short run's step that helped, the next one most likely does too.
        if (stalled > 0 || averages)
            best.CopyTo(_multipliers.Values);
        return lowest;
    }

    /// <summary>Builds the relaxation at the prices as they are, and returns its bound: infinite if the deadline struck.</summary>
    public double Evaluate()
    {
        _multipliers.Apply(_prefix.Shown);
        var built = !state.Deadline.Spend(2 * _multipliers.Count) && state.Relaxation.Build(_prefix.Depth, state.Deadline);
        return built ? FollowBest() : double.PositiveInfinity;
    }

    /// <summary>Returns the bound on all slates that start with the prefix, and follows the relaxation's choices down it.</summary>
    private double FollowBest()
    {
        var prefix = _prefix;
        Span<double> tails = _tails.AsSpan(0, _candidates.Stride), worth = _worth.AsSpan(0, _candidates.Stride);
        var (values, costs) = (_candidates.Value, _multipliers.Cost);
        var (placed, bound) = (prefix.Depth, prefix.Welfare + _multipliers.Credit);
        while (prefix.Depth < prefix.Slots)
        {
            state.Relaxation.Tails(prefix, tails);
            var row = prefix.Row;
            var gain = prefix.Gain;
            var top = Kernels.Best(tails, gain, row, _candidates.TopValue, _multipliers.TopCost, worth);
            var (most, best) = (worth[top], _candidates.Top[top]);
            foreach (var (j, c) in _multipliers.Extras)
            {
                var own = tails[c] + gain * row[c] * values[j] - costs[j];
                if (own > most)
                    (most, best, top) = (own, j, c);
            }

            bound += prefix.Depth == placed ? Math.Max(most, 0) : 0;
            if (most <= 0 || row[top] < 0)
                break;
            prefix.Push(best, prefix.Outgoing * row[top]);
        }

        prefix.Shown.CopyTo(_relaxed);
        _relaxedLength = prefix.Depth;
        greedy.Repair(placed);
        prefix.PopTo(placed);
        return bound;
    }

    private void Restart()
    {
        var prices = _multipliers.Values;
        foreach (var head in _heads.AsSpan(0, _headCount))
            _last[head] = -1;
        _headCount = 0;
        Array.Clear(_direction, 0, prices.Length);
        for (var j = 0; prices[j.._candidates.Count].IndexOfAnyExcept(0) is >= 0 and var ahead; j++)
            Reach(j += ahead);
        _scale = Math.Max(state.Market.Values[_candidates.Ad[Math.Min(_prefix.Slots, _candidates.Count - 1)]], 1e-3 * _candidates.Value[0]) / 3;
    }

    /// <summary>Makes the candidate's chain, as far as the candidate, take part in the steps.</summary>
    private void Reach(int candidate)
    {
        var head = _candidates.Head[candidate];
        if (_last[head] < 0)
            (_heads[_headCount++], _last[head]) = (head, head);
        for (var j = _last[head]; j >= 0 && candidate != head && _candidates.Value[j] >= _candidates.Value[candidate]; j = _candidates.Below[j])
            _last[head] = j == candidate ? j : _last[head];
    }

    /// <summary>Mixes the excess into the direction, and steps by what would lower a linear bound by the gap. False if there is nowhere to go.</summary>
    private bool Move(double gap, double fresh, double kept)
    {
        var prices = _multipliers.Values;
        var (above, below, excess, direction) = (_candidates.Above, _candidates.Below, _excess, _direction);
        var relaxed = _relaxed.AsSpan(0, _relaxedLength);
        foreach (var j in relaxed[_prefix.Depth..])
        {
            if (j != _candidates.Gap && _multipliers.Once(j) == j && excess[j]++ == 0)
                Reach(j);
        }

        var length = 0.0;
        foreach (var head in _heads.AsSpan(0, _headCount))
        {
            var (over, beyond) = (0.0, false);
            for (var j = head; j >= 0 && !(beyond && over <= 1); j = below[j])
            {
                (over, excess[j]) = (over + excess[j] - 1, 0);
                var along = fresh * over + kept * direction[j];
                var blocked = along < 0 && prices[j] <= (below[j] < 0 ? 0 : prices[below[j]]);
                direction[j] = blocked && fresh == 1 ? 0 : along;
                length += blocked ? 0 : Stride(j) * along * along;
                if (beyond |= j == _last[head])
                    _last[head] = j;
            }
        }

        var ofRules = state.Rules.Any ? _candidates.Count + 1 : prices.Length;
        if (ofRules < prices.Length)
            _multipliers.Excess(relaxed, excess.AsSpan(0, prices.Length));
        for (var i = ofRules; i < prices.Length; i++)
        {
            var along = fresh * excess[i] + kept * direction[i];
            var blocked = along < 0 && prices[i] == 0;
            direction[i] = blocked && fresh == 1 ? 0 : along;
            length += blocked ? 0 : _scale * along * along;
        }

        if (!(length > 1e-6 * _scale))
            return false;
        var step = gap / length;
        for (var i = ofRules; i < prices.Length; i++)
            prices[i] = double.MaxNative(prices[i] + step * _scale * direction[i], 0);
        foreach (var head in _heads.AsSpan(0, _headCount))
        {
            var (old, moved) = (0.0, 0.0);
            for (var j = _last[head]; j >= 0; j = above[j])
            {
                moved += double.MaxNative(prices[j] - old + step * Stride(j) * direction[j], 0);
                (old, prices[j]) = (prices[j], moved);
            }
        }

        return true;
    }

    /// <summary>How far a candidate's price moves against that of the next in its chain, for each unit of excess.</summary>
    private double Stride(int j)
    {
        return _candidates.Below[j] is >= 0 and var next ? double.MinNative(_candidates.Value[j] - _candidates.Value[next], _scale) : _scale;
    }
}
