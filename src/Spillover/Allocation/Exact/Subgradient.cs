// Chooses the prices of the penalties. The bound is convex in them, and the excess of the relaxation's best slate points
// downhill. Each step goes along that excess, smoothed by the steps before it, by as much as would close the gap to the
// incumbent (Polyak's rule), and steps shrink when they stop helping. Nothing here affects what is proved, only how fast.

namespace Spillover.Allocation.Exact;

internal sealed class Subgradient(Problem problem, LocalSearch localSearch)
{
    private readonly Penalties _penalties = problem.Penalties;
    private readonly Candidates _candidates = problem.Candidates;
    private readonly Prefix _prefix = problem.Prefix;
    private readonly double[] _best = problem.Market.Scratch.Dirty<double>(problem.Penalties.Count);
    private readonly double[] _excess = problem.Market.Scratch.Dirty<double>(problem.Penalties.Count);
    private readonly double[] _direction = problem.Market.Scratch.Dirty<double>(problem.Penalties.Count);
    private readonly double[] _tails = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);
    private readonly int[] _relaxed = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private int _relaxedLength;

    /// <summary>The relaxation's best slate in the last round, in which ads may repeat.</summary>
    public ReadOnlySpan<int> Relaxed => _relaxed.AsSpan(0, _relaxedLength);

    /// <summary>
    /// Adds <paramref name="sign"/> × the prices that would be exact if the slots kept the weights that they have in the
    /// prefix: each of the best ads pays what keeps the next slot from preferring it to the next ad.
    /// </summary>
    public void AddGuess(double sign)
    {
        var slots = _prefix.Slots;
        Span<double> weights = stackalloc double[slots + 1], values = stackalloc double[slots + 1];
        Span<int> best = stackalloc int[slots + 1];
        var filled = 0;
        for (var slot = 0; slot < _prefix.Depth; slot++)
        {
            if (_prefix.Shown[slot] != _candidates.Gap)
                weights[filled++] = _prefix.Weight(slot);
        }

        weights[..filled].Sort();
        weights[..filled].Reverse();
        var count = 0;
        for (var j = 0; j < _candidates.Count; j++)
        {
            var value = _candidates.Value[j];
            if (count > filled && problem.Market.Values[_candidates.Ad[j]] <= values[filled])
                break;
            if ((count > filled && value <= values[filled]) || (problem.Rules.Any && IsCapped(j, best[..count])))
                continue;
            var at = Math.Min(count, filled);
            count = Math.Min(count + 1, filled + 1);
            for (; at > 0 && values[at - 1] < value; at--)
                (values[at], best[at]) = (values[at - 1], best[at - 1]);
            (values[at], best[at]) = (value, j);
        }

        var price = 0.0;
        for (var rank = Math.Min(count, filled) - 1; rank >= 0; rank--)
        {
            price += (Effort.GuessMix * weights[rank] + (1 - Effort.GuessMix) * weights[rank + 1]) * (values[rank] - values[rank + 1]);
            _penalties.Prices[_penalties.Once(best[rank])] += sign * price;
        }
    }

    /// <summary>
    /// Moves the prices for up to so many rounds, and returns the lowest bound met. Unless that proves the incumbent or
    /// the deadline struck, the relaxation is left built at the prices that gave it.
    /// </summary>
    public double Improve(int rounds)
    {
        var prices = _penalties.Prices;
        var direction = _direction.AsSpan(0, prices.Length);
        direction.Clear();
        var (lowest, pace, stalled) = (double.PositiveInfinity, Effort.Pace, 0);
        for (var round = 1; ; round++)
        {
            if (!Build())
                return lowest;
            var bound = FollowBest();
            if (bound < lowest)
            {
                (lowest, stalled) = (bound, 0);
                prices.CopyTo(_best);
            }
            else if (++stalled % Math.Max(Effort.LeastStall, rounds / Effort.StallsPerTurn) == 0)
            {
                pace *= Effort.Slowing;
            }

            if (lowest <= problem.Incumbent.Threshold)
                return lowest;
            if (round == rounds || !Move(prices, direction, pace * (Math.Min(bound, 2 * lowest - problem.Incumbent.Welfare) - problem.Incumbent.Welfare)))
                break;
        }

        if (stalled > 0)
        {
            _best.AsSpan(0, prices.Length).CopyTo(prices);
            Build();
        }

        return lowest;
    }

    private bool IsCapped(int candidate, ReadOnlySpan<int> better)
    {
        foreach (var other in better)
        {
            if (_penalties.Once(other) == _penalties.Once(candidate))
                return true;
        }

        return false;
    }

    private bool Build()
    {
        _penalties.Apply();
        return !problem.Deadline.Spend(2 * _penalties.Count) && problem.Relaxation.Build(problem.Deadline);
    }

    /// <summary>Returns the bound on the whole page, and follows the relaxation's choices down it.</summary>
    private double FollowBest()
    {
        var tails = _tails.AsSpan(0, _candidates.Stride);
        var (values, costs) = (_candidates.Value, _penalties.Cost);
        var bound = _penalties.Credit;
        while (_prefix.Depth < _prefix.Slots)
        {
            problem.Relaxation.Tails(_prefix, tails);
            var row = _prefix.Row;
            var (gain, most, best) = (_prefix.Gain, 0.0, -1);
            foreach (var (j, c) in _penalties.Frontier)
            {
                var worth = tails[c] + gain * row[c] * values[j] - costs[j];
                if (worth > most && row[c] >= 0)
                    (most, best) = (worth, j);
            }

            bound += _prefix.Depth == 0 ? most : 0;
            if (best < 0)
                break;
            _prefix.Push(best, _prefix.Outgoing * row[_candidates.Class[best]]);
        }

        _prefix.Shown.CopyTo(_relaxed);
        _relaxedLength = _prefix.Depth;
        localSearch.Repair();
        _prefix.PopTo(0);
        return bound;
    }

    /// <summary>False if there is nowhere to go.</summary>
    private bool Move(Span<double> prices, Span<double> direction, double gap)
    {
        var excess = _excess.AsSpan(0, prices.Length);
        _penalties.Excess(Relaxed, excess);
        var length = 0.0;
        for (var i = 0; i < prices.Length; i++)
        {
            var along = excess[i] + Effort.Momentum * direction[i];
            direction[i] = along < 0 && prices[i] == 0 ? 0 : along;
            length += direction[i] * direction[i];
        }

        if (length < 1e-6)
            return false;
        var step = gap / length;
        for (var i = 0; i < prices.Length; i++)
            prices[i] = double.MaxNative(prices[i] + step * direction[i], 0);
        return true;
    }
}
