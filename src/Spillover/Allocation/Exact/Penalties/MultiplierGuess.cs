// First multipliers, read off a good slate. Nothing here affects what is proved, only how fast.
//
// If the slots kept their exposures whatever they showed, the best ads would take them in order, and the exact
// multipliers would be known: between two ads that follow each other in value, the multiplier differs by their
// difference in value times an exposure between those of their slots. Across all ads that is a guess. Within a chain it
// is what any tight multipliers obey.

using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Penalties;

internal sealed class MultiplierGuess(Problem problem, Multipliers multipliers)
{
    private const int None = Candidates.None;

    // Where between the exposures of two slots that follow each other the guess lies.
    private const double Mix = 0.4;

    private readonly Multipliers _multipliers = multipliers;
    private readonly Candidates _candidates = problem.Candidates;

    // The exposure of each candidate's slot, during a fit; otherwise all 0.
    private readonly double[] _exposure = problem.Market.Scratch.Zeroed<double>(problem.Candidates.Count + 1);

    /// <summary>Sets multipliers of 0 to the guess across all ads.</summary>
    public void Guess(Prefix slate)
    {
        Span<double> exposures = stackalloc double[slate.Slots + 1];
        var filled = SortExposures(slate, exposures);
        Guess(exposures[..(filled + 1)]);
    }

    /// <summary>The same from the exposures of the slots that hold ads.</summary>
    /// <param name="exposures">From the largest, and then a 0.</param>
    /// <param name="byValue">The candidates by falling value, if that is not the order of their numbers.</param>
    public void Guess(ReadOnlySpan<double> exposures, ReadOnlySpan<int> byValue = default)
    {
        if (!problem.Effort.Uses(Device.FirstGuess))
            return;
        var filled = exposures.Length - 1;
        Span<double> values = stackalloc double[exposures.Length];
        Span<int> best = stackalloc int[exposures.Length];
        var count = 0;
        for (var rank = 0; rank < _candidates.Count && count <= filled; rank++)
        {
            var j = byValue.IsEmpty ? rank : byValue[rank];
            if (problem.Constraints.Any && IsShutOut(j, best[..count]))
                continue;
            values[count] = _candidates.Value[j];
            best[count] = j;
            count++;
        }

        var multipliers = _multipliers.Edit();
        var multiplier = 0.0;
        for (var rank = Math.Min(count, filled) - 1; rank >= 0; rank--)
        {
            multiplier += (Mix * exposures[rank] + (1 - Mix) * exposures[rank + 1]) * (values[rank] - values[rank + 1]);
            multipliers[_multipliers.Once(best[rank])] = multiplier;
        }
    }

    /// <summary>
    /// Takes the multiplier off the ads that a slate doesn't show, and makes the rest suit it within each chain.
    /// </summary>
    public void Fit(Prefix slate)
    {
        if (!problem.Effort.Uses(Device.ChainFit))
            return;
        var multipliers = _multipliers.Edit();
        var exposure = _exposure;
        for (var slot = 0; slot < slate.Depth; slot++)
            exposure[slate.Shown[slot]] = slate.Exposure(slot);
        for (var j = 0; j < _candidates.Count; j++)
            multipliers[j] = exposure[j] == 0 ? 0 : multipliers[j];
        foreach (var j in slate.Shown)
        {
            var headsChain =
                j != _candidates.EmptySlot && _candidates.Better[j] == None && _candidates.Worse[j] != None;
            if (headsChain && _multipliers.Once(j) == j)
                FitChain(j, multipliers);
        }

        foreach (var j in slate.Shown)
            exposure[j] = 0;
    }

    /// <summary>Writes the exposures of the slots that hold ads, from the largest, and returns their number.</summary>
    private int SortExposures(Prefix slate, Span<double> exposures)
    {
        var filled = 0;
        for (var slot = 0; slot < slate.Depth; slot++)
        {
            if (slate.Shown[slot] != _candidates.EmptySlot)
                exposures[filled++] = slate.Exposure(slot);
        }

        exposures[..filled].Sort();
        exposures[..filled].Reverse();
        return filled;
    }

    private void FitChain(int head, Span<double> multipliers)
    {
        var worse = _candidates.Worse;
        var values = _candidates.Value;
        var last = head;
        while (worse[last] != None && _exposure[worse[last]] > 0)
            last = worse[last];
        var ofWorseBefore = 0.0;
        var fitted = 0.0;
        for (var j = last; j != None; j = _candidates.Better[j])
        {
            var drop = worse[j] == None ? double.MaxValue : values[j] - values[worse[j]];
            var exposureOfWorse = worse[j] == None ? 0 : _exposure[worse[j]];
            var leastStep = exposureOfWorse * drop;
            var mostStep = Math.Max(exposureOfWorse, _exposure[j]) * drop;
            fitted += Math.Min(Math.Max(multipliers[j] - ofWorseBefore, leastStep), mostStep);
            ofWorseBefore = multipliers[j];
            multipliers[j] = fitted;
        }
    }

    /// <summary>Whether a better candidate is in a row with this one that takes one ad only.</summary>
    private bool IsShutOut(int candidate, ReadOnlySpan<int> better)
    {
        var once = _multipliers.Once(candidate);
        foreach (var other in better)
        {
            if (_multipliers.Once(other) == once)
                return true;
        }

        return false;
    }
}
