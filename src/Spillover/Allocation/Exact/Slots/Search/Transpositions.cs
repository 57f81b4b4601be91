// Prefixes that the search has already opened, so that it skips a new one that is no better.
//
// Two prefixes allow the same rests if they have the same length, show the same ads, end in the same class (where that
// decides the next link) and, where rules depend on the slot, end in ads that those rules treat alike. They then differ
// only in their score and in the attention that they leave. If the old one leaves at least ρ times as much to every
// slot, a rest that is worth U after the new one is worth at least ρ·U after the old. Only a U between what beats the
// incumbent and what the bound allows matters, and the comparison is linear in U, so it is made at those two ends.
//
// The same ads leave room for the same organic results, so those change none of this.
//
// A hash only finds the old prefix. That it shows the same ads is checked in full.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Clicks;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class Transpositions(Problem problem)
{
    private const int Root = 0;
    private const int FirstCapacity = 256;
    private const double Incomparable = -1;

    // The same score, summed in another order, may differ by this share.
    private const double Rounding = 1e-14;

    private readonly Candidates _candidates = problem.Candidates;
    private readonly ClassLinks _classLinks = problem.Links;
    private readonly Links _links = problem.Market.Links;
    private readonly ConstraintSet _constraints = problem.Constraints;
    private readonly bool _resets = problem.Market.Links.EmptySlot == EmptySlot.Resets;

    private readonly int _mostCompared = problem.Effort.Uses(Device.Transpositions) ? 12 : 0;

    // With more, all but the current prefix are forgotten, and entries change their numbers.
    private readonly int _mostEntries = problem.Effort.MostRemembered;

    // By depth, for the current prefix: a hash of its set of candidates, and its entry.
    private readonly ulong[] _setHash = problem.Market.Scratch.Zeroed<ulong>(problem.Market.Slots + 1);
    private readonly int[] _path = problem.Market.Scratch.Zeroed<int>(problem.Market.Slots + 1);
    private int[] _buckets = [];
    private Entry[] _entries = [];
    private int _count;
    private int _capacity;

    public void Clear()
    {
        _count = Root + 1;
        Resize(FirstCapacity);
    }

    /// <summary>
    /// Takes back the entry of a prefix whose search was broken off, so that it stands in for no other.
    /// </summary>
    public void Abandon(int depth) => _entries[_path[depth]].Score = double.NegativeInfinity;

    /// <summary>The entry of the prefix that was last recorded or returned to at a depth.</summary>
    public int EntryAt(int depth) => _path[depth];

    /// <summary>Changes the prefix to that of an entry, through what they share.</summary>
    public void ReturnTo(int entry, int depth, Prefix prefix)
    {
        var shared = depth;
        while (shared > prefix.Depth || _path[shared] != entry)
        {
            _path[shared] = entry;
            entry = _entries[entry].Parent;
            shared--;
        }

        prefix.PopTo(shared);
        while (prefix.Depth < depth)
        {
            prefix.Push(_entries[_path[prefix.Depth + 1]].Candidate);
            HashSetOf(prefix);
        }
    }

    /// <summary>Records the prefix, whose parent must be recorded, unless an earlier one does as well.</summary>
    /// <param name="prefix">The prefix that the search is about to open.</param>
    /// <param name="needed">The least that its rest must add to beat the incumbent.</param>
    /// <param name="possible">The most that its rest can add.</param>
    public bool TryAdd(Prefix prefix, double needed, AtMost possible)
    {
        var depth = prefix.Depth;
        var last = prefix.Shown[^1];
        Debug.Assert(depth == 1 || _entries[_path[depth - 1]].Candidate == prefix.Shown[^2], "its parent is recorded");
        var lastClass = _classLinks.SharedColumn ? 0 : (ulong)_candidates.Class[last];
        var key = (uint)((HashSetOf(prefix) + 0x9E3779B97F4A7C15 * lastClass) >> 32);
        var at = Bucket(key);
        for (var compared = 0; at != Root && compared < _mostCompared; compared++)
        {
            if (_entries[at].Key == key && DoesAsWell(at, prefix, needed, possible))
                return false;
            at = _entries[at].Next;
        }

        if (_count == _mostEntries)
            KeepOnlyPath(depth - 1);
        else if (_count == _capacity)
            Resize(Math.Min(4 * _capacity, _mostEntries));
        _entries[_count] = new Entry(
            key,
            Bucket(key),
            _path[depth - 1],
            last,
            prefix.Score,
            prefix.LinkInto(depth - 1)
        );
        _path[depth] = _count;
        Bucket(key) = _count;
        _count++;
        return true;
    }

    private ref int Bucket(uint key) => ref _buckets[key & (_capacity - 1)];

    private ulong HashSetOf(Prefix prefix)
    {
        _setHash[prefix.Depth] = _setHash[prefix.Depth - 1] + Hash.Mix((ulong)prefix.Shown[^1]);
        return _setHash[prefix.Depth];
    }

    private bool DoesAsWell(int at, Prefix prefix, double needed, AtMost possible)
    {
        var isAbandoned = _entries[at].Score < 0;
        var ratio = isAbandoned ? Incomparable : AttentionRatio(at, prefix);
        if (!(ratio >= 0))
            return false;
        Debug.Assert(!prefix.IsRelaxed, "both scores and all links are exact");
        var lead = _entries[at].Score * (1 + Rounding) - prefix.Score;
        return ratio >= 1 ? lead + (ratio - 1) * Math.Max(needed, 0) >= 0 : ((1 - ratio) * possible).IsNoMoreThan(lead);
    }

    /// <summary>
    /// The ρ of an entry against the prefix, or <see cref="Incomparable"/> if they don't allow the same rests.
    /// </summary>
    private double AttentionRatio(int at, Prefix prefix)
    {
        var shown = prefix.Shown;
        var oldLast = _entries[at].Candidate;
        var last = shown[^1];
        var old = 1.0;
        var current = 1.0;

        // Both show the same results if they show the same ads. Any further slots without an ad are the lowest, and
        // empty.
        var emptySlots = prefix.Results == 0 ? shown.Length : shown.Count(_candidates.EmptySlot) - prefix.Results;
        var lastResult = emptySlots == 0 ? prefix.Results - 1 : -1;
        if (_classLinks.SharedColumn)
        {
            old = Outgoing(shown.Length - 1, oldLast, last, lastResult);
            current = Outgoing(shown.Length - 1, last, last, lastResult);
        }
        else if (!HaveSameLinks(oldLast, last))
        {
            return Incomparable;
        }

        // The slot that is k below counts the last window − k links, and those further down count none.
        var ratio = _links.AttentionOnlyFalls ? double.PositiveInfinity : 1;
        var oldLinksCount = true;
        var moreAds = 0;
        for (var slot = shown.Length - 1; slot >= 0; slot--)
        {
            ref var entry = ref _entries[at];
            var hasNoAd = entry.Candidate == _candidates.EmptySlot;
            var back = shown.Length - slot;
            if (at == Root || (!hasNoAd && !prefix.Uses(entry.Candidate)))
                return Incomparable;
            if (back < _constraints.Reach && PlacementKind(entry.Candidate) != PlacementKind(shown[slot]))
                return Incomparable;
            moreAds += (hasNoAd ? 0 : 1) - (shown[slot] == _candidates.EmptySlot ? 0 : 1);
            if (!_links.FullWindow && back <= _links.Window && old < ratio * current)
                ratio = old / current;
            oldLinksCount &= !(_resets && hasNoAd && emptySlots > 0);
            old *= oldLinksCount ? entry.Link : 1;
            current *= prefix.LinkInto(slot);
            at = entry.Parent;
        }

        if (_links.FullWindow)
            ratio = current > 0 ? Math.Min(ratio, Math.Min(old / current, 1e100)) : 1;
        return at == Root && moreAds == 0 ? ratio : Incomparable;
    }

    /// <summary>The link out of a prefix's last slot, where that depends on the slot above alone.</summary>
    private double Outgoing(int slot, int candidate, int any, int lastResult) =>
        candidate == _candidates.EmptySlot && lastResult >= 0
            ? problem.Results!.Outgoing(slot, lastResult)
            : _classLinks.Between(slot, candidate, any);

    private bool HaveSameLinks(int candidate, int other) =>
        candidate == other
        || (
            _candidates.Class[candidate] == _candidates.Class[other] && !_candidates.IsMerged(_candidates.Class[other])
        );

    private int PlacementKind(int candidate) => _constraints.PlacementKind(_candidates.Ad[candidate]);

    private void Resize(int capacity)
    {
        problem.Market.Scratch.Grow(ref _buckets, capacity);
        problem.Market.Scratch.Grow(ref _entries, capacity);
        Array.Clear(_buckets, 0, capacity);
        _capacity = capacity;
        for (var at = Root + 1; at < _count; at++)
        {
            ref var bucket = ref Bucket(_entries[at].Key);
            _entries[at].Next = bucket;
            bucket = at;
        }
    }

    private void KeepOnlyPath(int depth)
    {
        Array.Clear(_buckets, 0, _capacity);
        for (var level = 1; level <= depth; level++)
        {
            _entries[level] = _entries[_path[level]] with { Parent = level - 1, Next = Root };
            _path[level] = level;
        }

        _count = depth + 1;
    }

    private record struct Entry(uint Key, int Next, int Parent, int Candidate, double Score, double Link);
}
