using System.Diagnostics;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Sets;

/// <summary>
/// A set of candidates that obeys the rules, as a stack. Those that may take only some slots are matched to slots as
/// they come, moving earlier ones where that makes room. The others fit wherever a slot is left.
/// </summary>
internal sealed class GrowingSet
{
    private const int Nobody = -1;

    // The one bit that all rows after the first 63 share.
    private const ulong LaterRows = 1UL << 63;

    private readonly SetProblem _problem;
    private readonly ConstraintSet _constraints;
    private readonly int[] _members;
    private readonly bool[] _isRestricted;

    // By size: the score, and what is left of each knapsack.
    private readonly double[] _scores;
    private readonly UInt128[] _knapsacks;

    // A bit for each row: by candidate, those that it is in; and by size, those that are full.
    private readonly ulong[] _rowBits;
    private readonly ulong[] _fullRows;

    // By slot: the restricted candidate that holds it.
    private readonly int[] _holders;

    public GrowingSet(SetProblem problem)
    {
        _problem = problem;
        _constraints = problem.Constraints;
        _members = new int[_constraints.MostAds];
        _isRestricted = [.. problem.Ad.Select(ad => _constraints.SlotsOf(ad) != _constraints.OpenSlots)];
        _scores = new double[_members.Length + 1];
        _knapsacks = new UInt128[_scores.Length * _constraints.Knapsacks.Length];
        for (var knapsack = 0; knapsack < _constraints.Knapsacks.Length; knapsack++)
            _knapsacks[knapsack] = _constraints.Knapsacks[knapsack].Capacity;
        _holders = [.. Enumerable.Repeat(Nobody, _constraints.Market.Slots)];
        Left = [.. problem.Capacities];
        _fullRows = new ulong[_scores.Length];
        _rowBits = new ulong[problem.Count];
        for (var i = 0; i < problem.Users.Length; i++)
            _rowBits[problem.Users[i]] |= BitOf(problem.AllUses[i].Resource);
    }

    public int Size { get; private set; }

    /// <summary>How many more it may have.</summary>
    public int Room => _members.Length - Size;

    public ReadOnlySpan<int> Members => _members.AsSpan(0, Size);

    public double Score => _scores[Size];

    /// <summary>Of each resource.</summary>
    public double[] Left { get; }

    /// <summary>Whether the quotas and knapsacks leave room for a candidate. It may still find no slot.</summary>
    public bool Fits(int candidate)
    {
        var full = _rowBits[candidate] & _fullRows[Size];
        if ((full & ~LaterRows) != 0 || (full != 0 && !HasRoomInRows(candidate)))
            return false;
        var knapsacks = _constraints.Knapsacks;
        for (var knapsack = 0; knapsack < knapsacks.Length; knapsack++)
        {
            if (knapsacks[knapsack].Amounts[_problem.Ad[candidate]] > _knapsacks[Size * knapsacks.Length + knapsack])
                return false;
        }

        return true;
    }

    /// <summary>
    /// Adds a candidate that <see cref="Fits"/>, where there is <see cref="Room"/>. False if it finds no slot.
    /// </summary>
    public bool TryPush(int candidate)
    {
        Debug.Assert(Room > 0 && Fits(candidate) && !Members.Contains(candidate), "a set obeys the rules");
        var tried = UInt128.Zero;
        if (_isRestricted[candidate] && !FindSlot(candidate, ref tried))
            return false;
        var knapsacks = _constraints.Knapsacks;
        for (var at = Size * knapsacks.Length; at < (Size + 1) * knapsacks.Length; at++)
            _knapsacks[at + knapsacks.Length] =
                _knapsacks[at] - knapsacks[at - Size * knapsacks.Length].Amounts[_problem.Ad[candidate]];
        _fullRows[Size + 1] = _fullRows[Size];
        foreach (var use in _problem.Uses(candidate))
        {
            Left[use.Resource] -= use.Amount;
            _fullRows[Size + 1] |= Left[use.Resource] < 1 ? BitOf(use.Resource) : 0;
        }

        _members[Size] = candidate;
        _scores[Size + 1] = Score + _problem.Value[candidate];
        Size++;
        return true;
    }

    public void Pop()
    {
        Size--;
        var candidate = _members[Size];
        foreach (var use in _problem.Uses(candidate))
            Left[use.Resource] += use.Amount;
        if (_isRestricted[candidate])
            _holders[Array.IndexOf(_holders, candidate)] = Nobody;
    }

    public void Clear()
    {
        Size = 0;
        _problem.Capacities.CopyTo(Left, 0);
        Array.Fill(_holders, Nobody);
    }

    /// <summary>
    /// The ads that may stand anywhere take the free slots from the top, in the order of the ranking.
    /// </summary>
    public Memory<int> Slate()
    {
        var slate = _constraints.Market.EmptySlate();
        var free = new Queue<int>(_members.Take(Size).Where(j => !_isRestricted[j]).Order());
        for (var slot = 0; slot < _holders.Length; slot++)
        {
            var isFree = _holders[slot] == Nobody && SlotMask.Has(_constraints.OpenSlots, slot) && free.Count > 0;
            var candidate = isFree ? free.Dequeue() : _holders[slot];
            slate.Span[slot] = candidate == Nobody ? Market.Empty : _problem.Ad[candidate];
        }

        return slate;
    }

    /// <summary>A knapsack has none.</summary>
    private ulong BitOf(int resource) =>
        resource >= _problem.FirstKnapsack && resource < _problem.EndOfKnapsacks ? 0 : 1UL << Math.Min(resource, 63);

    private bool HasRoomInRows(int candidate)
    {
        foreach (var use in _problem.Uses(candidate))
        {
            if (Left[use.Resource] < 1 && BitOf(use.Resource) != 0)
                return false;
        }

        return true;
    }

    /// <summary>An augmenting path: a free slot, or one whose holder can find another.</summary>
    private bool FindSlot(int candidate, ref UInt128 tried)
    {
        var allowed = _constraints.SlotsOf(_problem.Ad[candidate]);
        while ((allowed & ~tried) != 0)
        {
            var slot = (int)UInt128.TrailingZeroCount(allowed & ~tried);
            tried |= UInt128.One << slot;
            if (_holders[slot] != Nobody && !FindSlot(_holders[slot], ref tried))
                continue;
            _holders[slot] = candidate;
            return true;
        }

        return false;
    }
}
