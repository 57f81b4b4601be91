// First multipliers for a solve. Nothing here affects what is proved, only how fast.
//
// Without effects or results, the best ads would take the most prominent slots, and the exact multipliers would be
// known. Those are the guess. A pivot's guess also gets the corrections that the main solve's needed.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

internal sealed class PageGuess(Problem problem, Promotions promotions, PageMultipliers multipliers)
{
    private readonly Candidates _candidates = problem.Candidates;
    private readonly MultiplierGuess _ofAds = new(problem, multipliers.OfAds);
    private readonly double[] _exposures = BestProminences(problem);
    private readonly int[] _byValue = problem.Market.Scratch.Dirty<int>(problem.Candidates.Count);
    private readonly double[] _corrections = problem.Market.Scratch.Zeroed<double>(multipliers.Count);

    /// <summary>Sets the multipliers for the candidates' present values.</summary>
    public void Start()
    {
        var values = Guess();
        for (var resource = 0; resource < values.Length; resource++)
            values[resource] = Math.Max(0, values[resource] + _corrections[resource]);

        // An ad that is worth nothing is not tempting to repeat.
        foreach (var j in _candidates.Lowered)
        {
            if (_candidates.Value[j] > 0)
                continue;
            values[j] = 0;
            values[multipliers.OfAds.OfOwner(j)] = 0;
        }
    }

    /// <summary>Call after the main solve.</summary>
    public void KeepCorrections()
    {
        multipliers.Values.CopyTo(_corrections);
        Kernels.AddScaled(Guess(), -1, _corrections.AsSpan(0, multipliers.Count));
    }

    /// <summary>The prominence of slots that ads could hold together, from the best, and then a 0.</summary>
    private static double[] BestProminences(Problem problem)
    {
        var constraints = problem.Constraints;
        var seen = new double[problem.Market.Slots + 1];
        var firstFree = 0;
        for (var slot = 0; slot < problem.Market.Slots; slot++)
        {
            if (slot < firstFree || !SlotMask.Has(constraints.OpenSlots, slot))
                continue;
            seen[slot] = problem.Market.Prominence[slot];
            firstFree = slot + (constraints.AdQuota?.Spacing ?? 1);
        }

        Array.Sort(seen);
        Array.Reverse(seen);
        seen[constraints.MostAds] = 0;
        return seen[..(constraints.MostAds + 1)];
    }

    /// <summary>An ad that promotes a result gets what would bring it level with the last of the best ads.</summary>
    private Span<double> Guess()
    {
        var byValue = SortByValue();
        multipliers.OfAds.Edit().Clear();
        _ofAds.Guess(_exposures, byValue);
        var values = multipliers.Edit();
        values.Clear();
        multipliers.OfAds.Values.CopyTo(values);
        var lastWinner = byValue[Math.Min(_exposures.Length - 1, byValue.Length) - 1];
        foreach (var (i, (j, _)) in promotions.All.Index())
        {
            var shortfall = Math.Max(0, _candidates.Value[lastWinner] - _candidates.Value[j]);
            values[multipliers.PromotedOf(i)] = _exposures[^2] * shortfall;
        }

        return values;
    }

    /// <summary>The ranking, with the lowered candidates moved down.</summary>
    private ReadOnlySpan<int> SortByValue()
    {
        var values = _candidates.Value;
        var byValue = _byValue.AsSpan(0, _candidates.Count);
        for (var j = 0; j < byValue.Length; j++)
        {
            var at = j;
            for (; at > 0 && values[byValue[at - 1]] < values[j]; at--)
                byValue[at] = byValue[at - 1];
            byValue[at] = j;
        }

        return byValue;
    }
}
