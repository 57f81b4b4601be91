// The relaxation with its links on a grid, where a link depends on both its ads. For a fixed rest of the slate, score −
// penalties is linear in each link that still counts and never falls as it grows, so the best over all rests is convex
// and rising in it. Chords between the points of a grid are never under a convex function, and so a table of chords,
// filled from the chords of the slot below, is an upper bound.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations;

internal abstract class ChordRelaxation(Problem problem, Multipliers multipliers) : Relaxation(problem, multipliers)
{
    private readonly Envelope _envelope = new(problem, multipliers);

    // A row of values in which the padding is too high to give a margin.
    private readonly double[] _masked = problem.Market.Scratch.Filled(problem.Candidates.Stride, 1e200);

    public override double ExpectedWork =>
        Market.Slots * (Market.Links.Window == 1 ? 1 : 4) * (50.0 + Stride * (1 + Stride / 16));

    /// <summary>A reset brings attention back, and a negative penalty needs none.</summary>
    private bool GainsWithoutAttention => Resets || Multipliers.Limits.Count > 0;

    public override bool Build(Deadline deadline)
    {
        Debug.Assert(Market.Results == 0 && !Links.SharedColumn, "it is for ads alone, with a column for each class");
        Work = 0;
        _envelope.Prepare();
        for (var slot = Market.Slots - 1; slot >= 0; slot--)
        {
            var values = Values(slot);
            if (slot == Market.Slots - 1)
                values.Clear();
            for (var corner = 0; corner * Stride < values.Length && slot < Market.Slots - 1; corner++)
            {
                var below = ChordsBelow(slot, corner, out var gain, out var scale);
                Debug.Assert(gain >= 0 && scale >= 0, "what can follow rises with each link");
                if (scale == 0 && !GainsWithoutAttention)
                {
                    values.Slice(corner * Stride, Stride).Clear();
                    continue;
                }

                var work = _envelope.Evaluate(below, gain, scale, values.Slice(corner * Stride, Stride));
                Work += work;
                if (deadline.Spend(work))
                    return false;
            }

            // In the last corner all links are 1, which is how a reset leaves them.
            for (var at = Candidates.AdClasses; Resets && at < values.Length; at += Stride)
                values[at] = values[values.Length - Stride + Candidates.AdClasses];
            Store(slot);
        }

        return true;
    }

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var classes = Candidates.Class;
        var values = Candidates.Value;
        var penalties = Multipliers.Penalty;
        var stride = Stride;
        for (var corner = 0; corner < Corners(slot); corner++)
        {
            var below = ChordsBelow(slot, corner, out var gain, out var scale);
            var table = _masked.AsSpan(0, stride);
            Values(slot).Slice(corner * stride, Candidates.Classes).CopyTo(table);
            for (var i = 0; i < candidates.Length && (scale > 0 || GainsWithoutAttention); i++)
            {
                var j = candidates[i];
                var c = classes[candidates[i]];
                var column = Links.ColumnBounds.Slice(Links.Column(slot, c), stride);
                for (var at = c; at < below.Length && margins[i] > 0; at += 2 * stride)
                    margins[i] = double.MinNative(
                        margins[i],
                        penalties[j]
                            - below[at]
                            - Kernels.MostExcess(gain * values[j] + scale * below[at + stride], column, table)
                    );
            }

            if (deadline.Spend(candidates.Length * below.Length / 16))
                margins.Clear();
        }
    }

    /// <summary>The number of grid points, or combinations of them, at which a slot's classes have a value.</summary>
    protected abstract int Corners(int slot);

    /// <summary>For each corner and class of a slot, the best score − penalties that can follow.</summary>
    protected abstract Span<double> Values(int slot);

    /// <summary>The chords of the next slot that a corner leads to.</summary>
    /// <param name="slot">The corner's slot.</param>
    /// <param name="corner">Its number.</param>
    /// <param name="gain">The next slot's exposure, but for the link into it.</param>
    /// <param name="scale">The chords are to be taken at that link times this.</param>
    protected abstract ReadOnlySpan<double> ChordsBelow(int slot, int corner, out double gain, out double scale);

    /// <summary>Makes a slot's chords from its values, through <see cref="StoreChords"/>.</summary>
    protected abstract void Store(int slot);

    /// <summary>
    /// Takes the slot penalties off the values at the points of a grid, and turns them into chords, or into one level
    /// line if there is one point.
    /// </summary>
    protected void StoreChords(int slot, Span<double> values, ReadOnlySpan<double> grid, Span<double> chords)
    {
        Debug.Assert(grid.Length == 1 || (grid[0] < grid[1] && grid[^1] <= 1), "a grid rises, up to 1 at most");
        for (var g = 0; g < grid.Length; g++)
            Multipliers.TakeOffSlotPenalties(slot, values.Slice(g * Stride, Stride));
        if (grid.Length == 1)
        {
            values[..Stride].CopyTo(chords);
            chords[Stride..].Clear();
        }

        for (var g = 0; g + 1 < grid.Length; g++)
            PairKernels.Chords(
                values.Slice(g * Stride, Stride),
                values[((g + 1) * Stride)..],
                grid[g],
                grid[g + 1] - grid[g],
                chords[(2 * g * Stride)..]
            );
    }
}
