using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Penalties;

/// <summary>
/// The multipliers that one solve leaves to the next. Two pivots are more like each other than like the main solve,
/// since both lack a winner, so each starts from the last. Nothing here affects what is proved, only how fast.
/// </summary>
internal sealed class WarmStart(Problem problem, Multipliers multipliers)
{
    private readonly double[] _saved = problem.Market.Scratch.Zeroed<double>(multipliers.Count);

    /// <summary>Keeps the multipliers. A lowered ad keeps what it had at its full value.</summary>
    public void Save()
    {
        if (!problem.Effort.Uses(Device.WarmStart))
            return;
        foreach (var j in problem.Candidates.Lowered)
        {
            foreach (var resource in (ReadOnlySpan<int>)[j, multipliers.Once(j), multipliers.OfOwner(j)])
                multipliers.Edit()[resource] = _saved[resource];
        }

        multipliers.Values.CopyTo(_saved);
    }

    public WarmStart Copy()
    {
        var copy = new WarmStart(problem, multipliers);
        _saved.AsSpan(0, multipliers.Count).CopyTo(copy._saved);
        return copy;
    }

    /// <summary>
    /// An ad's multiplier is about what it adds to the chosen slate, so it falls with the ad's value.
    /// </summary>
    public void Load(Prefix chosen)
    {
        var market = problem.Market;
        var candidates = problem.Candidates;
        var values = multipliers.Edit();
        if (!problem.Effort.Uses(Device.WarmStart))
            return;
        _saved.AsSpan(0, values.Length).CopyTo(values);
        foreach (var j in candidates.Lowered)
        {
            var ad = candidates.Ad[j];
            var slot = chosen.Shown.IndexOf(j);
            var isAtReserve = candidates.Value[j] <= market.ValueAt(ad, market.Reserve(ad));
            if (isAtReserve)
            {
                values[j] = 0;
                values[multipliers.OfOwner(j)] = 0;
            }

            if (slot < 0)
                continue;
            ref var multiplier = ref values[multipliers.Once(j)];
            var loss = isAtReserve ? multiplier : chosen.Exposure(slot) * (market.Values[ad] - candidates.Value[j]);
            multiplier = Math.Max(0, multiplier - loss);
        }
    }
}
