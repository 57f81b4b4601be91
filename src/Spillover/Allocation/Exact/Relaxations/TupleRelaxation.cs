// The relaxation for a short window and few classes, with nothing approximated: a state is the last `window` classes,
// which decide every link that still counts. The newest of them runs along a vector, and the others make the number of
// a row.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations;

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
    private readonly Choice[] _choices;

    public TupleRelaxation(Problem problem, Multipliers multipliers)
        : base(problem, multipliers)
    {
        Debug.Assert(Market.Results == 0 && !Links.SharedColumn, "the last classes decide every link");
        var scratch = Market.Scratch;
        _older = Market.Links.Window - 1;
        _classes = Candidates.Classes;
        _rows = (int)Rows(problem);
        _values = scratch.Zeroed<double>(Market.Slots * _rows * Stride);
        _turned = scratch.Zeroed<double>(Market.Slots * _rows * Stride);
        _choices = scratch.Dirty<Choice>(Candidates.Count + 1);
        _carries = scratch.Zeroed<double>((_older + 1) * _rows * Stride);
        for (var links = 0; links <= _older; links++)
        {
            for (var row = 0; row < RowsInUse(links); row++)
            {
                for (var c = 0; c < _classes; c++)
                    _carries[(links * _rows + row) * Stride + c] = Carry(links, row, c);
            }
        }
    }

    public override double ExpectedWork => Market.Slots * _rows * (10.0 + (_classes + Market.Slots) * Stride / 24);

    /// <summary>The size of its table.</summary>
    public static double EntriesOfSlot(Problem problem) => Rows(problem) * problem.Candidates.Stride;

    public override void Refine(int level, Prefix? good) { }

    public override bool Build(Deadline deadline)
    {
        Work = 0;
        Values(Market.Slots - 1)[..(_rows * Stride)].Clear();
        for (var slot = Market.Slots - 1; slot >= 0; slot--)
        {
            var choices = slot < Market.Slots - 1 ? ListChoices(slot + 1) : [];
            var (sheaves, rows) = SheavesOf(slot);
            for (var first = 0; first < sheaves && !choices.IsEmpty; first++)
            {
                var at = first * Stride;
                PairKernels.MaxOfChoices(
                    choices,
                    Links.ColumnBounds,
                    Tails(slot + 1, first),
                    Carries(slot)[at..],
                    rows,
                    Values(slot)[at..]
                );
            }

            Finish(slot);
            var work = RowsInUse(slot) * (10L + choices.Length * Stride / 24);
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
        Values(prefix.Depth).Slice(row * Stride, Stride).CopyTo(tails);
    }

    /// <summary>
    /// The padding of the rows is 0, and so keeps a margin to the penalty, which is all that a discount needs.
    /// </summary>
    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var (sheaves, rows) = SheavesOf(slot);
        for (var first = 0; first < sheaves; first++)
        {
            var tails = Tails(slot + 1, first);
            var carries = Carries(slot)[(first * Stride)..];
            var values = Values(slot)[(first * Stride)..];
            for (var i = 0; i < candidates.Length; i++)
            {
                if (margins[i] <= 0)
                    continue;
                var j = candidates[i];
                var at = Candidates.Class[j] * Stride;
                var worth = Market.Prominence[slot + 1] * Candidates.Value[j];
                var most = PairKernels.MostOfChoice(
                    worth,
                    Links.ColumnBounds[at..],
                    tails[at..],
                    carries,
                    rows,
                    values
                );
                margins[i] = double.MinNative(margins[i], Multipliers.Penalty[j] - most);
            }
        }

        if (deadline.Spend((long)_rows * candidates.Length))
            margins.Clear();
    }

    private static double Rows(Problem problem) =>
        Math.Round(Math.Pow(problem.Candidates.Classes, problem.Market.Links.Window - 1));

    /// <summary>The product of so many links up from a class, through a row's classes, as far as a reset.</summary>
    private double Carry(int links, int row, int c)
    {
        var carry = 1.0;
        var below = c;
        for (var link = 0; link < links && !(Resets && below == Candidates.AdClasses); link++)
        {
            var above = row % _classes;
            carry *= Math.Max(Links.Row(above)[below].Bound, 0);
            below = above;
            row /= _classes;
        }

        return carry;
    }

    private ReadOnlySpan<Choice> ListChoices(int slot)
    {
        var seen = Market.Prominence[slot];
        for (var c = 0; c < _classes; c++)
            _choices[c] = new Choice(seen * Candidates.TopValue[c], Multipliers.TopPenalty[c], c * Stride);
        var count = _classes;
        foreach (var (j, c) in Multipliers.Extras)
            _choices[count++] = new Choice(seen * Candidates.Value[j], Multipliers.Penalty[j], c * Stride);
        return _choices.AsSpan(0, count);
    }

    /// <summary>Takes the slot penalties off a slot's values, and writes them turned.</summary>
    private void Finish(int slot)
    {
        var classes = _classes;
        var stride = Stride;
        var rows = RowsInUse(slot);
        var table = Values(slot);
        for (var first = 0; first < rows; first += classes)
        {
            var turned = _turned.AsSpan((slot * _rows + first) * stride, classes * stride);
            for (var newest = 0; newest < Math.Min(classes, rows); newest++)
            {
                var values = table.Slice((first + newest) * stride, stride);
                Multipliers.TakeOffSlotPenalties(slot, values);
                for (var c = 0; c < classes; c++)
                    turned[c * stride + newest] = values[c];
            }
        }
    }

    /// <summary>
    /// A sheaf is the rows that differ only in their oldest class, and so have the same slots below them. Its first row
    /// has the sheaf's number.
    /// </summary>
    private (int Count, Rows Rows) SheavesOf(int slot)
    {
        var length = Kernels.Eights(_classes);
        var count = _rows / _classes;
        return slot < _older
            ? (RowsInUse(slot), new Rows(1, length, Stride))
            : (count, new Rows(_classes, length, count * Stride));
    }

    private int RowsInUse(int slot) =>
        slot >= _older ? _rows
        : slot == 0 ? 1
        : _classes * RowsInUse(slot - 1);

    private Span<double> Values(int slot) => _values.AsSpan(slot * _rows * Stride);

    private ReadOnlySpan<double> Carries(int slot) => _carries.AsSpan(Math.Min(slot, _older) * _rows * Stride);

    /// <summary>
    /// For each class in a slot, a vector over the class above it, below a row of the slot above: what can follow.
    /// </summary>
    private ReadOnlySpan<double> Tails(int slot, int rowAbove) =>
        _turned.AsSpan((slot * _rows + rowAbove * _classes % _rows) * Stride, _classes * Stride);
}
