// Prefixes that the search has already opened, so that it skips a new one that is no better.
//
// Two prefixes allow the same rests if they have the same length, show the same ads, end in the same class (where that
// decides the next link) and, under a distance rule, end in the same groups. They then differ only in their welfare and
// in the attention that they leave. If the old one leaves at least ρ times as much to every slot, a rest that is worth U
// after the new one is worth at least ρ·U after the old. Only a U between what beats the incumbent and what the bound
// allows matters, and the comparison is linear in U, so it is made at those two ends.
// A hash only finds the old prefix. That it shows the same ads is checked in full.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Search;

internal sealed class Transpositions(Market market, Candidates candidates, ClassLinks links, RuleBook rules)
{
    /// <summary>With more, all but the current prefix are forgotten, and entries change their numbers.</summary>
    public const int MostEntries = 1 << 21;

    private const int FirstCapacity = 256;
    private const int MostCompared = 12;

    // The same welfare, summed in another order, may differ by this share.
    private const double Rounding = 1e-14;

    private readonly ulong[] _setHash = market.Scratch.Zeroed<ulong>(market.Slots + 1);
    private readonly int[] _path = market.Scratch.Zeroed<int>(market.Slots + 1);
    private readonly bool _resets = market.Links.EmptySlot == EmptySlot.Resets;
    private int[] _buckets = [];
    private Entry[] _entries = [];
    private int _mask, _count, _capacity;

    public void Clear()
    {
        _count = 1;
        Resize(FirstCapacity);
    }

    /// <summary>Takes back the entry of a prefix whose search was broken off, so that it stands in for no other.</summary>
    public void Abandon(int depth) => _entries[_path[depth]].Welfare = double.NegativeInfinity;

    /// <summary>The entry of the prefix that was last recorded or returned to at a depth; 0 for the empty one.</summary>
    public int EntryAt(int depth) => _path[depth];

    /// <summary>Changes the prefix to that of an entry, through what they share.</summary>
    public void ReturnTo(int entry, int depth, Prefix prefix)
    {
        var shared = depth;
        for (; shared > prefix.Depth || _path[shared] != entry; entry = _entries[entry].Parent)
            _path[shared--] = entry;
        prefix.PopTo(shared);
        while (shared++ < depth)
        {
            var candidate = _entries[_path[shared]].Candidate;
            prefix.Push(candidate);
            _setHash[shared] = _setHash[shared - 1] + Hash.Mix((ulong)candidate);
        }
    }

    /// <summary>Records the prefix, whose parent must be recorded, unless an earlier one does as well.</summary>
    /// <param name="prefix">The prefix that the search is about to open.</param>
    /// <param name="needed">The least that its rest must add to beat the incumbent.</param>
    /// <param name="possible">The most that its rest can add.</param>
    public bool TryAdd(Prefix prefix, double needed, double possible)
    {
        var (depth, last) = (prefix.Depth, prefix.Shown[^1]);
        _setHash[depth] = _setHash[depth - 1] + Hash.Mix((ulong)last);
        var key = _setHash[depth] + (links.SharedColumn ? 0 : 0x9E3779B97F4A7C15 * (ulong)candidates.Class[last]);
        var check = (uint)(key >> 32);
        for (int at = _buckets[check & _mask], left = MostCompared; at != 0 && left > 0; at = _entries[at].Next, left--)
        {
            if (_entries[at].Check != check || _entries[at].Welfare < 0 || AttentionRatio(at, prefix) is not (>= 0 and var ratio))
                continue;
            var lead = _entries[at].Welfare * (1 + Rounding) - prefix.Welfare;
            if (lead + (ratio - 1) * (ratio >= 1 ? Math.Max(needed, 0) : possible) >= 0)
                return false;
        }

        if (_count == MostEntries)
            KeepOnlyPath(depth - 1);
        else if (_count == _capacity)
            Resize(Math.Min(4 * _capacity, MostEntries));
        ref var bucket = ref _buckets[check & _mask];
        _entries[_count] = new Entry(check, bucket, _path[depth - 1], last, prefix.Welfare, prefix.LinkInto(depth - 1));
        _path[depth] = bucket = _count++;
        return true;
    }

    /// <summary>The ρ of an entry against the prefix, or −1 if they don't allow the same rests.</summary>
    private double AttentionRatio(int at, Prefix prefix)
    {
        var shown = prefix.Shown;
        var (oldLast, last) = (_entries[at].Candidate, shown[^1]);
        double old = 1, current = 1;
        if (links.SharedColumn)
            (old, current) = (links.Between(shown.Length - 1, oldLast, last), links.Between(shown.Length - 1, last, last));
        else if (oldLast != last && (candidates.Class[oldLast] != candidates.Class[last] || candidates.IsMerged(candidates.Class[last])))
            return -1;

        // The slot that is k below counts the last window − k links, and those further down count none.
        var endless = market.Links.WholePage && !_resets;
        var ratio = endless ? double.PositiveInfinity : 1;
        var (counts, ads) = (true, 0);
        for (var slot = shown.Length - 1; slot >= 0; slot--, at = _entries[at].Parent)
        {
            ref var entry = ref _entries[at];
            if (at == 0 || (entry.Candidate != candidates.Gap && !prefix.Uses(entry.Candidate)))
                return -1;
            if (shown.Length - slot < rules.Distance && Group(entry.Candidate) != Group(shown[slot]))
                return -1;
            ads += (entry.Candidate == candidates.Gap ? 0 : 1) - (shown[slot] == candidates.Gap ? 0 : 1);
            if (!market.Links.WholePage && shown.Length - slot <= market.Links.Window && old < ratio * current)
                ratio = old / current;
            counts &= !(_resets && entry.Candidate == candidates.Gap);
            (old, current) = (counts ? old * entry.Link : old, current * prefix.LinkInto(slot));
        }

        if (market.Links.WholePage)
            ratio = current > 0 ? Math.Min(ratio, Math.Min(old / current, 1e100)) : 1;
        return at == 0 && ads == 0 ? ratio : -1;
    }

    private int Group(int candidate) => candidate == candidates.Gap ? -1 : market.Names.Group[candidates.Ad[candidate]];

    private void Resize(int capacity)
    {
        market.Scratch.Grow(ref _buckets, capacity);
        market.Scratch.Grow(ref _entries, capacity);
        Array.Clear(_buckets, 0, capacity);
        (_capacity, _mask) = (capacity, capacity - 1);
        for (var at = 1; at < _count; at++)
        {
            ref var bucket = ref _buckets[_entries[at].Check & _mask];
            (_entries[at].Next, bucket) = (bucket, at);
        }
    }

    private void KeepOnlyPath(int depth)
    {
        Array.Clear(_buckets, 0, _capacity);
        for (_count = 1; _count <= depth; _count++)
        {
            _entries[_count] = _entries[_path[_count]] with { Parent = _count - 1, Next = 0 };
            _path[_count] = _count;
        }
    }

    private record struct Entry(uint Check, int Next, int Parent, int Candidate, double Welfare, double Link);
}
