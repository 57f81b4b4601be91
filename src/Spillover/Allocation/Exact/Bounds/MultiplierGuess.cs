// First prices for the multipliers, read off a good slate. Nothing here affects what is proved, only how fast.
//
// If the slots kept their weights whatever they showed, the best ads would take them in order, and the exact prices would
// be known: between two ads that follow each other in value, the price differs by their difference in value times a
// weight between those of their slots. Across all ads that is a guess. Within a chain it is what any tight prices obey.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class MultiplierGuess(SolverState state)
{
    private readonly Multipliers _multipliers = state.Multipliers;
    private readonly Candidates _candidates = state.Candidates;
    private readonly Prefix _prefix = state.Prefix;
    private readonly double[] _weight = state.Market.Scratch.Zeroed<double>(state.Candidates.Count + 1);

    /// <summary>Sets prices of 0 to the guess across all ads, for the slate in the prefix.</summary>
    public void Guess()
    {
        var slots = _prefix.Slots;
        Span<double> weights = stackalloc double[slots + 1], values = stackalloc double[slots + 1];
        Span<int> best = stackalloc int[slots + 1];
        var filled = 0;
        for (var slot = 0; slot < _prefix.Depth; slot++)
        {
            if (_prefix.Shown[slot] == _candidates.Gap)
                continue;
            var (at, weight) = (filled++, _prefix.Weight(slot));
            for (; at > 0 && weights[at - 1] < weight; at--)
                weights[at] = weights[at - 1];
            weights[at] = weight;
        }

        var count = 0;
        for (var j = 0; j < _candidates.Count && count <= filled; j++)
        {
            if (!state.Rules.Any || !IsCapped(j, best[..count]))
                (values[count], best[count++]) = (_candidates.Value[j], j);
        }

        var price = 0.0;
        for (var rank = Math.Min(count, filled) - 1; rank >= 0; rank--)
        {
            price += (Effort.GuessMix * weights[rank] + (1 - Effort.GuessMix) * weights[rank + 1]) * (values[rank] - values[rank + 1]);
            _multipliers.Values[_multipliers.Once(best[rank])] = price;
        }
    }

    /// <summary>Takes the price off ads that the slate in the prefix doesn't show, and makes the rest suit it within each chain.</summary>
    public void Fit()
    {
        var prices = _multipliers.Values;
        var (above, below, values, weight) = (_candidates.Above, _candidates.Below, _candidates.Value, _weight);
        for (var slot = 0; slot < _prefix.Depth; slot++)
            weight[_prefix.Shown[slot]] = _prefix.Weight(slot);
        for (var j = 0; j < _candidates.Count; j++)
            prices[j] = weight[j] == 0 ? 0 : prices[j];

        foreach (var head in _prefix.Shown)
        {
            if (head == _candidates.Gap || above[head] >= 0 || below[head] < 0 || _multipliers.Once(head) != head)
                continue;
            var last = head;
            while (below[last] >= 0 && weight[below[last]] > 0)
                last = below[last];
            var (old, fitted) = (0.0, 0.0);
            for (var j = last; j >= 0; j = above[j])
            {
                var (drop, lower) = below[j] < 0 ? (double.MaxValue, 0) : (values[j] - values[below[j]], weight[below[j]]);
                var step = Math.Min(Math.Max(prices[j] - old, lower * drop), Math.Max(lower, weight[j]) * drop);
                old = prices[j];
                prices[j] = fitted += step;
            }
        }

        foreach (var j in _prefix.Shown)
            weight[j] = 0;
    }

    private bool IsCapped(int candidate, ReadOnlySpan<int> better)
    {
        foreach (var other in better)
        {
            if (_multipliers.Once(other) == _multipliers.Once(candidate))
                return true;
        }

        return false;
    }
}
