// The relaxation for a window of one link that depends on the ad above alone. Nothing is approximated.
//
// Each candidate for a slot is a line in the link that leads to it, and a class above takes the highest line at its own
// continuation. Few lines are ever highest. Take the highest at the smallest link and the highest at the largest: any
// other is under one of these two at both ends, so it matters only if it passes over the point where they cross.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

internal sealed class ContinuationStep(Problem problem, Multipliers multipliers) : Relaxation(problem, multipliers)
{
    // By slot and class: the best score − penalties that can follow.
    private readonly double[] _tables = problem.Market.Scratch.Dirty<double>(
        problem.Market.Slots * problem.Candidates.Stride
    );
    private readonly ChordsAtClasses _lines = new(problem, problem.Candidates.Count + 3);
    private readonly double[] _tails = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);
    private readonly double[] _worth = problem.Market.Scratch.Dirty<double>(problem.Candidates.Stride);
    private readonly int[] _passing = problem.Market.Scratch.Dirty<int>(problem.Candidates.Stride + 2);

    // A row of a table in which the padding is too high to give a margin.
    private readonly double[] _masked = problem.Market.Scratch.Filled(problem.Candidates.Stride, 1e200);

    public override double ExpectedWork => Market.Slots * SlotWork;

    private long SlotWork => 60 + Stride + Market.Slots * Stride / 16;

    public override void Refine(int level, Prefix? good) { }

    public override bool Build(Deadline deadline)
    {
        Debug.Assert(Links.SharedColumn && Market.Links.Window == 1, "one link counts, and the ad above sets it");
        Work = Market.Slots * SlotWork;
        Table(Market.Slots - 1).Clear();
        for (var slot = Market.Slots - 1; slot > 0; slot--)
        {
            ListLines(slot);
            _lines.Read(slot - 1, Table(slot - 1));
            if (deadline.Spend(SlotWork))
                return false;
        }

        return true;
    }

    public override void Tails(Prefix prefix, Span<double> tails) => TailsAt(prefix.Depth, tails);

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var tails = _tails.AsSpan(0, Stride);
        var table = _masked.AsSpan(0, Stride);
        var links = Links.ContinuationBounds(slot);
        TailsAt(slot + 1, tails);
        Table(slot)[..Candidates.Classes].CopyTo(table);
        for (var i = 0; i < candidates.Length; i++)
        {
            if (margins[i] <= 0)
                continue;
            var j = candidates[i];
            var excess = Kernels.MostExcess(Market.Prominence[slot + 1] * Candidates.Value[j], links, table);
            margins[i] = double.MinNative(margins[i], Multipliers.Penalty[j] - tails[Candidates.Class[j]] - excess);
        }

        if (deadline.Spend(candidates.Length * Stride / 8))
            margins.Clear();
    }

    private Span<double> Table(int slot) => _tables.AsSpan(slot * Stride, Stride);

    private void TailsAt(int slot, Span<double> tails)
    {
        Table(slot).CopyTo(tails);
        Multipliers.TakeOffSlotPenalties(slot, tails);
    }

    private void ListLines(int slot)
    {
        var tails = _tails.AsSpan(0, Stride);
        var worth = _worth.AsSpan(0, Stride);
        var seen = Market.Prominence[slot];
        var values = Candidates.TopValue;
        var penalties = Multipliers.TopPenalty;
        TailsAt(slot, tails);
        foreach (var (j, c) in Multipliers.Extras)
            _lines.Add(tails[c] - Multipliers.Penalty[j], seen * Candidates.Value[j]);

        var left = Kernels.Best(tails, seen * Links.Smallest, Links.TopRow, values, penalties, worth);
        var right = Kernels.Best(tails, seen * Links.Largest, Links.TopRow, values, penalties, worth);
        var intercepts = tails;
        Kernels.AddScaled(penalties, -1, intercepts);
        var passing = 0;
        if (values[right] > values[left])
        {
            var crossing = (intercepts[left] - intercepts[right]) / (values[right] - values[left]);
            var height = intercepts[left] + crossing * values[left];
            passing = Kernels.Select(intercepts, crossing, Links.TopRow, values, height, _passing);
        }

        _passing[passing] = left;
        _passing[passing + 1] = right;
        foreach (var c in _passing.AsSpan(0, passing + 2))
            _lines.Add(intercepts[c], seen * values[c]);
    }
}
