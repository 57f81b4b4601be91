using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Penalties;

/// <summary>
/// The multipliers that one solve leaves to the next. Two pivots are more like each other than like the main solve,
/// since both lack a winner, so each starts from the last. Nothing here affects what is proved, only how fast.
/// </summary>
internal sealed class WarmStart(SolverState state)
{
    private readonly Multipliers _multipliers = state.Multipliers;
    private readonly double[] _saved = state.Market.Scratch.Zeroed<double>(state.Multipliers.Count);

    /// <summary>Keeps the multipliers. A lowered ad keeps what it had at its full value.</summary>
    public void Save()
    {
        var multipliers = _multipliers.Edit();
        foreach (var j in state.Candidates.Lowered)
        {
            foreach (var resource in (ReadOnlySpan<int>)[j, _multipliers.Once(j), _multipliers.OfOwner(j)])
                multipliers[resource] = _saved[resource];
        }

        multipliers.CopyTo(_saved);
    }

    public WarmStart Copy()
    {
        var copy = new WarmStart(state);
        _saved.AsSpan(0, _multipliers.Count).CopyTo(copy._saved);
        return copy;
    }

    /// <summary>
    /// An ad's multiplier is about what it adds to the chosen slate, so it falls with the ad's value.
    /// </summary>
    public void Load(Prefix chosen)
    {
        var market = state.Market;
        var candidates = state.Candidates;
        var multipliers = _multipliers.Edit();
        _saved.AsSpan(0, multipliers.Length).CopyTo(multipliers);
        foreach (var j in candidates.Lowered)
        {
            var ad = candidates.Ad[j];
            var slot = chosen.Shown.IndexOf(j);
            var isAtReserve = candidates.Value[j] <= market.ValueAt(ad, market.Reserve(ad));
            if (isAtReserve)
            {
                multipliers[j] = 0;
                multipliers[_multipliers.OfOwner(j)] = 0;
            }

            if (slot < 0)
                continue;
            ref var multiplier = ref multipliers[_multipliers.Once(j)];
            var loss = isAtReserve ? multiplier : chosen.Weight(slot) * (market.Values[ad] - candidates.Value[j]);
            multiplier = Math.Max(0, multiplier - loss);
        }
    }
}
