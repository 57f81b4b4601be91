// Limits on how many ads of some set a slate shows, which narrow a solve to one region of the slates.
//
// Each is a resource, as a rule is. "At most 3" has a capacity of 3, and each ad of the set uses 1. "At least 4" has a
// capacity of −4, and each uses −1, so a penalty may then be negative. The bound holds for every slate within the
// limits. The search doesn't enforce them: a slate outside is still a real one.

using System.Diagnostics;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Penalties;

/// <summary>At most so many of the candidates that it counts; or with a sign of −1, at least.</summary>
internal readonly record struct CountLimit(Predicate<int> Counts, int Sign, int Count);

internal sealed class CountLimits(int candidates, int firstResource, Scratch scratch)
{
    /// <summary>Each has a bit in a 32-bit mask.</summary>
    public const int Most = 32;

    private readonly List<CountLimit> _limits = [];

    // By candidate: a bit for each limit that counts it. None counts the empty slot.
    private uint[] _counted = [];

    public int Count => _limits.Count;

    /// <summary>There is room for <see cref="Most"/> from here on.</summary>
    public int FirstResource => firstResource;

    public void Push(CountLimit limit)
    {
        Debug.Assert(Count < Most, "each limit has a bit and a resource");
        if (_counted.Length == 0)
            _counted = scratch.Zeroed<uint>(candidates + 1);
        var bit = 1u << Count;
        for (var j = 0; j < candidates; j++)
            _counted[j] = limit.Counts(j) ? _counted[j] | bit : _counted[j] & ~bit;
        _limits.Add(limit);
    }

    public void Pop() => _limits.RemoveAt(Count - 1);

    /// <summary>
    /// Adds to each candidate's penalty. Returns the allowance, and the most that one slot is penalised or paid.
    /// </summary>
    public (double Allowance, double Size) Apply(ReadOnlySpan<double> multipliers, Span<double> penalties)
    {
        var allowance = 0.0;
        var size = 0.0;
        for (var limit = 0; limit < Count; limit++)
        {
            var penalty = _limits[limit].Sign * multipliers[firstResource + limit];
            allowance += penalty * _limits[limit].Count;
            size += Math.Abs(penalty);
            for (var j = 0; j < candidates && penalty != 0; j++)
                penalties[j] += penalty * (int)((_counted[j] >> limit) & 1);
        }

        return (allowance, size);
    }

    /// <summary>How far a slate is past one of the limits; 0 or less if it is within.</summary>
    public int Excess(ReadOnlySpan<int> shown, int limit)
    {
        var count = 0;
        foreach (var j in shown)
            count += (int)((_counted[j] >> limit) & 1);
        return _limits[limit].Sign * (count - _limits[limit].Count);
    }

    /// <summary>The most by which a mix of slates is past any limit, given how often it shows each candidate.</summary>
    public double MostExcess(List<(int Candidate, double Mean)> uses) =>
        _limits
            .Select(limit => limit.Sign * (uses.Sum(use => limit.Counts(use.Candidate) ? use.Mean : 0) - limit.Count))
            .DefaultIfEmpty()
            .Max();

    public bool Admit(ReadOnlySpan<int> shown)
    {
        for (var limit = 0; limit < Count; limit++)
        {
            if (Excess(shown, limit) > 0)
                return false;
        }

        return true;
    }
}
