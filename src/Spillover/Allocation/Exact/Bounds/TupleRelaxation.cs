// The relaxation for a short window and few classes, with nothing approximated: a state is the last `window` classes,
// which decide every link that still counts. The newest of them runs along a vector, and the others make the number of
// a row.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Search;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class TupleRelaxation : Relaxation
{
    // A row's digits are classes, the newest lowest. Above the top of the page they are 0, and their links are taken as
    // 1.
    private readonly int _older,
        _rows,
        _classes;

    // By slot and row, the best that can follow; and the same with the row's newest class along the vector instead.
    private readonly double[] _values,
        _turned;

    // By the number of slots above, up to the window, and row: the product of the links that count for the next slot.
    private readonly double[] _carries;
    private readonly double[] _masked,
        _lineValues,
        _linePenalties;
    private readonly int[] _lineOffsets;

    public TupleRelaxation(SolverState state)
        : base(state)
    {
        var scratch = Market.Scratch;
        _older = Market.Links.Window - 1;
        _classes = Candidates.Classes;
        _rows = (int)Rows(state);
        _values = scratch.Dirty<double>(Market.Slots * _rows * Stride);
        _turned = scratch.Zeroed<double>(Market.Slots * _rows * Stride);
        _masked = scratch.Filled(Stride, 1e200);
        _lineValues = scratch.Dirty<double>(Candidates.Count + 1);
        _linePenalties = scratch.Dirty<double>(Candidates.Count + 1);
        _lineOffsets = scratch.Dirty<int>(Candidates.Count + 1);
        _carries = scratch.Zeroed<double>((_older + 1) * _rows * Stride);
        for (var at = 0; at < (_older + 1) * _rows; at++)
        {
            for (var c = 0; c < _classes; c++)
                _carries[at * Stride + c] = Carry(links: at / _rows, row: at % _rows, c);
        }
    }

    public override double ExpectedWork => Market.Slots * _rows * (20.0 + (_classes + Market.Slots) * Stride / 16);

    /// <summary>
    /// Long pages are worth a larger table, since the errors of chords add up over their slots. On short ones, chords
    /// in one link are cheaper. Each level may cost four times as much as the last.
    /// </summary>
    public static bool Suits(SolverState state, int level)
    {
        var window = state.Market.Links.Window;
        var slots = state.Market.Slots;
        var candidates = state.Candidates;
        if (window == 1 || candidates.Classes == 0)
            return false;
        var entriesPerSlot = Rows(state) * candidates.Stride;
        var workPerSlot = entriesPerSlot * (candidates.Classes + slots) / 16;
        var isAffordable = workPerSlot <= state.Effort.TupleWork * slots * slots * (1L << (2 * level));
        var fits = level == 0 || entriesPerSlot * slots <= state.Effort.MostTableSize;
        return isAffordable && fits && (level > 0 || window > 2 || slots > state.Effort.TupleSlots);
    }

    public override void Refine(int level, Prefix? good) { }

    public override bool Build(Deadline deadline)
    {
        var lines = 0;
        for (var c = 0; c < _classes; c++)
            SetLine(lines++, Candidates.TopValue[c], Multipliers.TopPenalty[c], c);
        foreach (var (j, c) in Multipliers.Extras)
            SetLine(lines++, Candidates.Value[j], Multipliers.Penalty[j], c);

        Work = 0;
        for (var slot = Market.Slots - 1; slot >= 0; slot--)
        {
            for (var row = 0; row < RowsInUse(slot); row++)
            {
                var values = Values(slot, row);
                if (slot == Market.Slots - 1)
                    values.Clear();
                else
                    Kernels.MaxOfChoices(
                        _lineValues,
                        _linePenalties,
                        _lineOffsets.AsSpan(0, lines),
                        Links.Columns,
                        Tails(slot + 1, row),
                        Carries(slot, row),
                        Market.Prominence[slot + 1],
                        values[..Kernels.Eights(_classes)]
                    );
                values[Kernels.Eights(_classes)..].Clear();
                Multipliers.TakeOffSlotPenalties(slot, values);
                var turned = _turned.AsSpan((slot * _rows + row - row % _classes) * Stride + row % _classes);
                for (var c = 0; c < _classes; c++)
                    turned[c * Stride] = values[c];
            }

            var work = RowsInUse(slot) * (20L + lines * Stride / 16);
            Work += work;
            if (deadline.Spend(work))
                return false;
        }

        return true;
    }

    public override void Tails(Prefix prefix, Span<double> tails)
    {
        var row = 0;
        foreach (var j in prefix.Shown[Math.Max(0, prefix.Depth - _older)..])
            row = row * _classes + Candidates.Class[j];
        Values(prefix.Depth, row).CopyTo(tails);
    }

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var classes = Candidates.Class;
        var width = Kernels.Eights(_classes);
        for (var row = 0; row < RowsInUse(slot); row++)
        {
            Values(slot, row)[.._classes].CopyTo(_masked);
            var tails = Tails(slot + 1, row);
            for (var i = 0; i < candidates.Length; i++)
            {
                if (margins[i] <= 0)
                    continue;
                var j = candidates[i];
                var at = classes[candidates[i]] * Stride;
                var most = Kernels.MostOfChoice(
                    Market.Prominence[slot + 1] * Candidates.Value[j],
                    Links.Columns.Slice(at),
                    tails[at..],
                    Carries(slot, row),
                    _masked.AsSpan(0, width)
                );
                margins[i] = double.MinNative(margins[i], Multipliers.Penalty[j] - most);
            }
        }

        if (deadline.Spend(3L * _rows * candidates.Length))
            margins.Clear();
    }

    private static double Rows(SolverState state) =>
        Math.Round(Math.Pow(state.Candidates.Classes, state.Market.Links.Window - 1));

    /// <summary>The product of so many links up from a class, through a row's classes, as far as a reset.</summary>
    private double Carry(int links, int row, int c)
    {
        var carry = 1.0;
        var below = c;
        for (var link = 0; link < links && !(Resets && below == Candidates.AdClasses); link++)
        {
            var above = row % _classes;
            carry *= Math.Max(Links.Row(above)[below], 0);
            below = above;
            row /= _classes;
        }

        return carry;
    }

    private void SetLine(int line, double value, double penalty, int c)
    {
        _lineValues[line] = value;
        _linePenalties[line] = penalty;
        _lineOffsets[line] = c * Stride;
    }

    private int RowsInUse(int slot) =>
        slot >= _older ? _rows
        : slot == 0 ? 1
        : _classes * RowsInUse(slot - 1);

    private Span<double> Values(int slot, int row) => _values.AsSpan((slot * _rows + row) * Stride, Stride);

    private ReadOnlySpan<double> Carries(int slot, int row) =>
        _carries.AsSpan((Math.Min(slot, _older) * _rows + row) * Stride, Stride);

    /// <summary>
    /// For each class in a slot, a vector over the class above it, below a row of the slot above: what can follow.
    /// </summary>
    private ReadOnlySpan<double> Tails(int slot, int rowAbove) =>
        _turned.AsSpan((slot * _rows + rowAbove * _classes % _rows) * Stride, _classes * Stride);
}
