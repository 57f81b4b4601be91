// Depth-first search over sets. A node is a set and a list of live candidates, by falling value. Each of them is tried
// in turn as the next member, with those after it that still fit as the child's list.
//
// Whatever is added to the set is worth its reduced values + multiplier × what it uses. The first part is at most the
// sum of the live reduced values above 0. It can use no more of a resource than is left, nor than all live candidates
// would together. That is the bound, and it falls as candidates are passed over. A candidate whose reduced value would
// take it under the cutoff leaves the list. A second bound, the best live values with no penalty, settles ties exactly.

using System.Diagnostics;
using Spillover.Allocation.Exact.Solving;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Sets;

internal sealed class SetSearch(SetProblem problem, SetMultipliers multipliers, Deadline deadline)
{
    private readonly GrowingSet _set = new(problem);
    private readonly int _resources = problem.Capacities.Length;

    // The candidates that are worth something, by falling value.
    private int[] _byValue = [];

    // The lists of the nodes on the path, on end; and by depth, what each list would use of each resource.
    private int[] _lists = [];
    private readonly double[] _supplies = problem.Constraints.Market.Scratch.Dirty<double>(
        (problem.Constraints.MostAds + 1) * problem.Capacities.Length
    );

    private readonly int[] _best = new int[problem.Constraints.MostAds];
    private int _bestSize;
    private double _scale;
    private double _ofCount;
    private long _nodesLeft;

    public ReadOnlySpan<int> Best => _best.AsSpan(0, _bestSize);

    /// <summary>For slots of prominence 1.</summary>
    public double BestScore { get; private set; }

    /// <inheritdoc cref="Incumbent.Cutoff"/>
    public double Cutoff { get; private set; }

    /// <summary>For tests: an optimal set of candidates that are worth something, for slots of prominence 1.</summary>
    public KnownOptimum? Known { get; set; }

    /// <summary>
    /// Starts from the empty set at the current values. The tolerance is relative to at least the scale.
    /// </summary>
    public void Reset(double scale)
    {
        // Well past the limit no search follows, and the order of the ranking is good enough to fill a set.
        var worthSomething = Enumerable.Range(0, problem.Count).Where(j => problem.Value[j] > 0);
        _byValue = [.. deadline.IsLongPast ? worthSomething : worthSomething.OrderByDescending(j => problem.Value[j])];
        _bestSize = 0;
        _scale = scale;
        BestScore = 0;
        Cutoff = scale * Solution.Tolerance;
    }

    /// <summary>Tries the set of those candidates that fit, filled up with the best of the others.</summary>
    public void Offer(ReadOnlySpan<int> wanted)
    {
        AddThoseThatFit(wanted);
        AddThoseThatFit(_byValue);
        KeepIfBest();
        _set.Clear();
    }

    /// <summary>True if no set beats the best any more; false if the nodes or the time ran out.</summary>
    public bool Run(long nodes)
    {
        _nodesLeft = nodes;
        _ofCount = multipliers.OfCount;
        Debug.Assert(_ofCount >= 0, "a bound holds only at multipliers of 0 or more");
        problem.Constraints.Market.Scratch.Grow(ref _lists, _byValue.Length);
        var live = 0;
        foreach (var j in _byValue)
        {
            if (_set.Fits(j) && !_set.Members.Contains(j))
                _lists[live++] = j;
        }

        var finished = Visit(0, live);
        _set.Clear();
        return finished;
    }

    /// <summary>The same among the sets with one candidate, starting from that one beside a good set.</summary>
    public bool RunWith(int member, ReadOnlySpan<int> good, double scale, long nodes)
    {
        _scale = scale;
        BestScore = double.NegativeInfinity;
        _set.TryPush(member);
        Offer(good);
        _set.TryPush(member);
        return Run(nodes);
    }

    public Memory<int> BestSlate()
    {
        foreach (var j in Best)
            _set.TryPush(j);
        var slate = _set.Slate();
        _set.Clear();
        return slate;
    }

    private void AddThoseThatFit(ReadOnlySpan<int> candidates)
    {
        for (var i = 0; i < candidates.Length && _set.Room > 0; i++)
        {
            if (problem.Value[candidates[i]] > 0 && _set.Fits(candidates[i]) && !_set.Members.Contains(candidates[i]))
                _set.TryPush(candidates[i]);
        }
    }

    private void KeepIfBest()
    {
        if (_set.Score <= BestScore)
            return;
        _set.Members.CopyTo(_best);
        _bestSize = _set.Size;
        BestScore = _set.Score;
        Cutoff = BestScore + Math.Max(BestScore, _scale) * Solution.Tolerance;
    }

    private double Reduced(int candidate) => multipliers.Reduced[candidate] - _ofCount;

    private bool Visit(int start, int end)
    {
        KeepIfBest();
        if (_set.Room == 0 || start == end)
            return true;
        _nodesLeft--;
        if (_nodesLeft < 0 || deadline.Spend(_resources + 20 * (end - start)))
            return false;
        problem.Constraints.Market.Scratch.Grow(ref _lists, 2 * end - start);
        var supply = _supplies.AsSpan(_set.Size * _resources, _resources);
        var bound = Bound(_lists.AsSpan(start..end), supply);
        AssertBoundsHold(start, end, bound);
        for (var at = start; at < end && bound > Cutoff && BoundWithoutPenalties(at, end) > Cutoff; at++)
        {
            var candidate = _lists[at];
            Debug.Assert(
                at == start || problem.Value[candidate] <= problem.Value[_lists[at - 1]],
                "a list falls in value"
            );
            var boundWith = bound + Math.Min(Reduced(candidate), 0);
            if (boundWith > Cutoff && _set.TryPush(candidate))
            {
                var finished = Visit(end, ListThoseThatFit(at + 1, end, boundWith));
                _set.Pop();
                if (!finished)
                    return false;
            }

            bound -= PassOver(candidate, supply, live: end - at);
            AssertBoundsHold(at + 1, end, bound);
        }

        Debug.Assert(!CanReachKnown(start, end) || !Known!.MustPass(Cutoff), "the known optimum was pruned");
        return true;
    }

    /// <summary>Whether the known optimum is the set with some candidates of a list.</summary>
    private bool CanReachKnown(int start, int end)
    {
        if (Known is null || _set.Members.ContainsAnyExcept(Known.Slate))
            return false;
        int[] reachable = [.. _set.Members, .. _lists.AsSpan(start..end)];
        return !Known.Slate.ContainsAnyExcept(reachable);
    }

    [Conditional("DEBUG")]
    private void AssertBoundsHold(int start, int end, double bound)
    {
        if (!CanReachKnown(start, end))
            return;
        Known!.AssertBound(bound, Part.Sets);
        Known.AssertBound(BoundWithoutPenalties(start, end), Part.Sets);
    }

    /// <summary>Also writes what the live candidates would use of each resource.</summary>
    private double Bound(ReadOnlySpan<int> live, Span<double> supply)
    {
        var bound = _set.Score + _ofCount * Math.Min(_set.Room, live.Length);
        supply.Clear();
        foreach (var j in live)
        {
            bound += double.MaxNative(Reduced(j), 0);
            foreach (var use in problem.Uses(j))
                supply[use.Resource] += use.Amount;
        }

        var values = multipliers.Values;
        var left = _set.Left;
        for (var resource = 0; resource < supply.Length; resource++)
            bound += values[resource] * double.MinNative(left[resource], supply[resource]);
        return bound;
    }

    private double BoundWithoutPenalties(int start, int end)
    {
        var bound = _set.Score;
        foreach (var j in _lists.AsSpan(start, Math.Min(_set.Room, end - start)))
            bound += problem.Value[j];
        return bound;
    }

    /// <summary>
    /// Takes one of so many live candidates out of the supply, and returns how far that lowers the bound.
    /// </summary>
    private double PassOver(int candidate, Span<double> supply, int live)
    {
        var fall = double.MaxNative(Reduced(candidate), 0) + (live <= _set.Room ? _ofCount : 0);
        foreach (var (resource, amount) in problem.Uses(candidate))
        {
            var before = double.MinNative(_set.Left[resource], supply[resource]);
            supply[resource] -= amount;
            fall += multipliers.Values[resource] * (before - double.MinNative(_set.Left[resource], supply[resource]));
        }

        return fall;
    }

    /// <summary>Appends a child's list to its parent's, and returns where it ends.</summary>
    private int ListThoseThatFit(int start, int end, double bound)
    {
        var listed = end;
        var least = Cutoff - bound;
        foreach (var j in _lists.AsSpan(start, _set.Room == 0 ? 0 : end - start))
        {
            if (Reduced(j) > least && _set.Fits(j))
                _lists[listed++] = j;
        }

        return listed;
    }
}
