// The resources of the spacings. Under a spacing of d, each row takes one ad in any stretch of d slots, so each row and
// stretch is a resource of capacity 1. What an ad uses of them depends on its slot, so their multipliers become a
// penalty for each class and slot. Merged classes use none, which only loosens the bound.
//
// A class also gets a penalty in each slot that none of its ads may take. No real slate pays it, so it needs no
// allowance.

using System.Diagnostics;
using System.Runtime.InteropServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Penalties;

internal sealed class Stretches
{
    private readonly Candidates _candidates;
    private readonly int _slots;

    // The spaced rows that candidates are in, and for each class the places of its own among them.
    private readonly List<SpacedRow> _rows = [];
    private readonly List<int> _rowsOfClasses = [];
    private readonly int[] _starts;
    private readonly int _longestSpacing;
    private readonly UInt128[] _slotsOfClass;
    private readonly double _barringPenalty;

    // By slot: the multipliers of the stretches that end there.
    private readonly double[] _endingAt;

    // A relaxation that counts ads obeys the masks and the spacing of all ads by itself.
    public Stretches(ConstraintSet constraints, Candidates candidates, int firstResource, bool countsAds)
    {
        var scratch = constraints.Market.Scratch;
        _candidates = candidates;
        _longestSpacing = constraints.Reach;
        _slotsOfClass = candidates.SlotsOfClasses(constraints);
        _barringPenalty = constraints.HasMasks && !countsAds ? 2 * constraints.Market.BoundWithoutLinks() : 0;
        _slots = constraints.Market.Slots;
        _endingAt = scratch.Zeroed<double>(_slots);
        _starts = scratch.Dirty<int>(candidates.AdClasses + 2);
        SlotPenalty = scratch.Zeroed<double>(_slots * candidates.Stride);
        var places = new Dictionary<(string Rows, int Row), int>();
        for (var c = 0; c <= candidates.AdClasses; c++)
        {
            _starts[c] = _rowsOfClasses.Count;
            foreach (var quota in c < candidates.ExactClasses ? constraints.SpacedQuotas : [])
            {
                if (countsAds && quota == constraints.AdQuota)
                    continue;
                foreach (var row in quota.Rows.Of(candidates.AnyAd(c)))
                {
                    if (places.TryAdd((quota.Rows.Name, row), _rows.Count))
                        AddRow(quota.Spacing, firstResource);
                    _rowsOfClasses.Add(places[(quota.Rows.Name, row)]);
                }
            }
        }

        _starts[candidates.AdClasses + 1] = _rowsOfClasses.Count;
    }

    /// <summary>The number of resources.</summary>
    public int Count { get; private set; }

    /// <summary>Whether any class can have a penalty in any slot.</summary>
    public bool HasEffect => Count > 0 || _barringPenalty > 0;

    /// <summary>By slot and class.</summary>
    public double[] SlotPenalty { get; }

    public void Apply(ReadOnlySpan<double> multipliers)
    {
        var stride = _candidates.Stride;
        Array.Clear(SlotPenalty, 0, _slots * stride);
        Array.Clear(_endingAt, 0, _slots);
        foreach (var row in _rows)
        {
            for (var start = 0; start < row.Stretches; start++)
                _endingAt[start + row.Spacing - 1] += multipliers[row.FirstResource + start];
        }

        for (var c = 0; c < _candidates.AdClasses; c++)
        {
            for (var slot = 0; _barringPenalty > 0 && slot < _slots; slot++)
            {
                if (!SlotMask.Has(_slotsOfClass[c], slot))
                    SlotPenalty[slot * stride + c] = _barringPenalty;
            }

            foreach (var place in RowsOf(c))
            {
                var row = _rows[place];
                for (var start = 0; start < row.Stretches; start++)
                {
                    var multiplier = multipliers[row.FirstResource + start];
                    for (var slot = start; multiplier > 0 && slot < start + row.Spacing; slot++)
                        SlotPenalty[slot * stride + c] += multiplier;
                }
            }
        }
    }

    /// <summary>Counts a class in a slot towards the stretches that hold that slot.</summary>
    public void AddUse(int slot, int c, Span<double> used)
    {
        foreach (var place in RowsOf(c))
        {
            var row = _rows[place];
            for (var start = Math.Max(0, slot - row.Spacing + 1); start <= Math.Min(slot, row.Stretches - 1); start++)
                used[row.FirstResource + start]++;
        }
    }

    /// <summary>
    /// The allowance that a prefix's last slot takes: that of the stretches that it uses, and of those that end there
    /// unused.
    /// </summary>
    public double Spent(ReadOnlySpan<int> shown, ReadOnlySpan<double> multipliers)
    {
        var last = shown.Length - 1;
        var spent = SlotPenalty[last * _candidates.Stride + _candidates.Class[shown[last]]] + _endingAt[last];
        for (var slot = Math.Max(0, shown.Length - _longestSpacing); slot <= last; slot++)
        {
            foreach (var place in RowsOf(_candidates.Class[shown[slot]]))
            {
                // The row's stretch that ends here was paid for when this slot used it.
                var row = _rows[place];
                var start = shown.Length - row.Spacing;
                if (start >= 0 && start <= slot)
                    spent -= multipliers[row.FirstResource + start];
            }
        }

        return spent;
    }

    private ReadOnlySpan<int> RowsOf(int c) => CollectionsMarshal.AsSpan(_rowsOfClasses)[_starts[c].._starts[c + 1]];

    private void AddRow(int spacing, int firstResource)
    {
        Debug.Assert(spacing <= _slots, "each row has a stretch");
        _rows.Add(new SpacedRow(firstResource + Count, spacing, _slots - spacing + 1));
        Count += _rows[^1].Stretches;
    }

    private readonly record struct SpacedRow(int FirstResource, int Spacing, int Stretches);
}
