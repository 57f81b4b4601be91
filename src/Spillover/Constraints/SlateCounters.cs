using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spillover.Compilation;

namespace Spillover.Constraints;

/// <summary>What a slate that is being filled from the top has used of each constraint.</summary>
internal sealed class SlateCounters
{
    private readonly ConstraintSet _constraints;
    private readonly bool _any;
    private readonly int _levels;
    private readonly int[] _slate = [];

    // For each row of each quota: how many more ads it takes.
    private readonly int[] _room = [];

    // For each knapsack and number of filled slots: what is left.
    private readonly UInt128[] _left = [];

    public SlateCounters(ConstraintSet constraints)
    {
        _constraints = constraints;
        _any = constraints.Any;
        if (!_any)
            return;
        var scratch = constraints.Market.Scratch;
        _levels = constraints.Market.Slots + 1;
        _slate = scratch.Dirty<int>(_levels);
        _room = scratch.Dirty<int>(constraints.Rows);
        var firstRow = 0;
        foreach (var quota in constraints.Quotas)
        {
            _room.AsSpan(firstRow, quota.Rows.Count).Fill(quota.Capacity);
            firstRow += quota.Rows.Count;
        }

        _left = scratch.Dirty<UInt128>(constraints.Knapsacks.Length * _levels);
        for (var knapsack = 0; knapsack < constraints.Knapsacks.Length; knapsack++)
            _left[knapsack * _levels] = constraints.Knapsacks[knapsack].Capacity;
    }

    /// <summary>
    /// Whether an ad that is not yet shown may take <paramref name="slot"/>, below those that were added.
    /// </summary>
    public bool Allows(int slot, int ad) => !_any || Fits(slot, ad);

    /// <summary>
    /// False where the rules on all ads together leave the next slot to none. It is quicker than asking for each.
    /// </summary>
    public bool IsOpen(int slot)
    {
        if (_constraints.AdQuota is { } quota)
        {
            var above = _slate.AsSpan(0, slot);
            var isTooNear = above[Math.Max(0, slot - quota.Spacing + 1)..].ContainsAnyExcept(Market.Empty);
            if (isTooNear || slot - above.Count(Market.Empty) >= quota.Capacity)
                return false;
        }

        return !_constraints.HasMasks || SlotMask.Has(_constraints.OpenSlots, slot);
    }

    /// <summary>Whether a whole slate that repeats no ad obeys the rules. Only while no slot has been added.</summary>
    public bool AllowsAll(ReadOnlySpan<int> slate)
    {
        var filled = _any ? 0 : slate.Length;
        while (filled < slate.Length && (slate[filled] == Market.Empty || Fits(filled, slate[filled])))
        {
            Add(filled, slate[filled]);
            filled++;
        }

        for (var slot = filled - 1; _any && slot >= 0; slot--)
            Remove(slot);
        return filled == slate.Length;
    }

    /// <summary>Fills the next slot with an ad or <see cref="Market.Empty"/>, even if that is not allowed.</summary>
    public void Add(int slot, int ad)
    {
        if (!_any)
            return;
        _slate[slot] = ad;
        Count(ad, -1);
        var knapsacks = _constraints.Knapsacks;
        for (var knapsack = 0; knapsack < knapsacks.Length; knapsack++)
        {
            var at = knapsack * _levels + slot;
            var amount = ad == Market.Empty ? 0 : knapsacks[knapsack].Amounts[ad];
            _left[at + 1] = _left[at] - UInt128.Min(amount, _left[at]);
        }
    }

    /// <summary>Takes back the last slot that was added.</summary>
    public void Remove(int slot)
    {
        if (_any)
            Count(_slate[slot], 1);
    }

    /// <summary>
    /// Whether the quotas and knapsacks take an ad beside those above the slot. Only where there are any rules.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasRoomFor(int slot, int ad)
    {
        foreach (var row in _constraints.RowsOf(ad))
        {
            if (_room[row] <= 0)
                return false;
        }

        var knapsacks = _constraints.Knapsacks;
        for (var knapsack = 0; knapsack < knapsacks.Length; knapsack++)
        {
            if (knapsacks[knapsack].Amounts[ad] > _left[knapsack * _levels + slot])
                return false;
        }

        return true;
    }

    private bool Fits(int slot, int ad)
    {
        Debug.Assert(ad != Market.Empty, "an empty slot breaks no rule");
        if (_constraints.HasMasks && !SlotMask.Has(_constraints.SlotsOf(ad), slot))
            return false;
        if (!HasRoomFor(slot, ad))
            return false;
        if (_constraints.ShowsOnce && _constraints.Market.ShowsResultOf(ad, _slate.AsSpan(0, slot)))
            return false;
        foreach (var quota in _constraints.SpacedQuotas)
        {
            foreach (var upper in _slate.AsSpan(Math.Max(0, slot - quota.Spacing + 1)..slot))
            {
                if (upper != Market.Empty && quota.Rows.Share(ad, upper))
                    return false;
            }
        }

        return true;
    }

    private void Count(int ad, int step)
    {
        if (ad == Market.Empty)
            return;
        foreach (var row in _constraints.RowsOf(ad))
            _room[row] += step;
    }
}
