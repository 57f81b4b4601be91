using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

/// <summary>A candidate for a slot, with its whole penalty there.</summary>
internal readonly record struct Line(double Value, double Penalty, int Class);

/// <summary>The candidates that a relaxation can pick for a slot, where a link depends on the ad above alone.</summary>
internal sealed class Lines(Problem problem, Multipliers multipliers)
{
    private readonly Line[] _lines = problem.Market.Scratch.Dirty<Line>(problem.Candidates.Count + 1);
    private int _count;

    /// <summary>A build asks for each slot in turn, from the last.</summary>
    public ReadOnlySpan<Line> In(int slot)
    {
        if (multipliers.SlotPenalty is not null || slot == problem.Market.Slots - 1)
            List(slot);
        return _lines.AsSpan(0, _count);
    }

    private void List(int slot)
    {
        var candidates = problem.Candidates;
        for (var c = 0; c < candidates.Classes; c++)
            _lines[c] = new Line(candidates.TopValue[c], multipliers.TopPenalty[c] + multipliers.InSlot(slot, c), c);
        _count = candidates.Classes;
        foreach (var (j, c) in multipliers.Extras)
            _lines[_count++] = new Line(candidates.Value[j], multipliers.Penalty[j] + multipliers.InSlot(slot, c), c);
    }
}
