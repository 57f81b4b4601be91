// Good slates without proof. The better the incumbent, the more the search prunes, and the more a time-out leaves.

using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

internal sealed class LocalSearch(Problem problem)
{
    private readonly Candidates _candidates = problem.Candidates;
    private readonly Prefix _prefix = problem.Prefix;
    private readonly Dice _dice = new(0);
    private readonly int[] _given = problem.Market.Scratch.Dirty<int>(problem.Candidates.Classes);
    private double[] _history = [];

    /// <summary>Fills the rest of the prefix, each slot with what is worth most there, and offers it.</summary>
    public void Complete()
    {
        while (_prefix.Depth < _prefix.Slots)
        {
            var row = _prefix.Row;
            var (most, best) = (-1.0, _candidates.HasGap ? _candidates.Gap : -1);
            for (var c = 0; c < _candidates.AdClasses; c++)
            {
                if (row[c] * _candidates.TopValue[c] > most && BestAllowed(c) is >= 0 and var j && row[c] * _candidates.Value[j] > most)
                    (most, best) = (row[c] * _candidates.Value[j], j);
            }

            if (best < 0)
                break;
            _prefix.Push(best);
        }

        problem.Incumbent.Offer(_prefix);
    }

    /// <summary>
    /// Makes a slate of the relaxed one in the prefix, and offers it. It keeps the classes, and so the weights, and gives
    /// the ads of each class to its slots in the order of those weights.
    /// </summary>
    public void Repair()
    {
        var length = _prefix.Depth;
        Span<int> slate = stackalloc int[length], order = stackalloc int[length];
        Span<double> weights = stackalloc double[length];
        _prefix.Shown.CopyTo(slate);
        for (var slot = 0; slot < length; slot++)
        {
            var (at, weight) = (slot, _prefix.Weight(slot));
            for (; at > 0 && weights[at - 1] < weight; at--)
                (weights[at], order[at]) = (weights[at - 1], order[at - 1]);
            (weights[at], order[at]) = (weight, slot);
            _given[_candidates.Class[slate[slot]]] = 0;
        }

        foreach (var slot in order)
        {
            var c = _candidates.Class[slate[slot]];
            if (_candidates.Uniform[c] && _given[c] < _candidates.Members(c).Length)
                slate[slot] = _candidates.Members(c)[_given[c]++];
        }

        _prefix.PopTo(0);
        foreach (var wanted in slate)
        {
            var j = _prefix.Allows(wanted) ? wanted : BestAllowed(_candidates.Class[wanted]);
            if (j >= 0)
                _prefix.Push(j);
        }

        Complete();
    }

    /// <summary>
    /// Late-acceptance hill climbing from the incumbent: a random change stands if it is no worse than the slate of some
    /// moves ago. Unlike annealing, that needs no scale for the differences in welfare.
    /// </summary>
    public void Wander(long moves)
    {
        var slots = _prefix.Slots;
        Span<int> current = stackalloc int[slots], trial = stackalloc int[slots];
        _prefix.PushAllowed(problem.Incumbent.Shown);
        Complete();
        var (length, welfare) = (_prefix.Depth, _prefix.Welfare);
        _prefix.Shown.CopyTo(current);

        var memory = (int)Math.Clamp(moves / (Effort.WanderPasses * slots), 1, 1 << 16);
        problem.Market.Scratch.Grow(ref _history, memory);
        _history.AsSpan(0, memory).Fill(memory > 8 ? 0 : welfare);
        var shared = length;
        for (long move = 0; move < moves && length > 0 && !problem.Deadline.Spend(8 * slots); move++)
        {
            current.CopyTo(trial);
            var (changed, trialLength) = Change(trial, length);
            _prefix.PopTo(Math.Min(shared, changed));
            _prefix.PushAllowed(trial[_prefix.Depth..trialLength]);
            shared = changed;
            ref var earlier = ref _history[move % memory];
            if (_prefix.Depth >= length - 1 && (_prefix.Welfare >= welfare || _prefix.Welfare > earlier))
            {
                (shared, length, welfare) = (_prefix.Depth, _prefix.Depth, _prefix.Welfare);
                _prefix.Shown.CopyTo(current);
                problem.Incumbent.Offer(_prefix);
            }

            earlier = Math.Max(earlier, welfare);
        }

        _prefix.PopTo(0);
    }

    private int BestAllowed(int c)
    {
        foreach (var j in _candidates.Members(c))
        {
            if (_prefix.Allows(j))
                return j;
        }

        return -1;
    }

    /// <summary>Makes one random change. Returns the first slot that it touched, and the new length.</summary>
    private (int Changed, int Length) Change(Span<int> slate, int length)
    {
        var (a, b) = (_dice.Below(length), _dice.Below(length));
        var (low, high) = (Math.Min(a, b), Math.Max(a, b));
        var kind = _dice.Below(_candidates.Count > length || _candidates.HasGap ? 6 : 4);
        if (kind == 0)
        {
            (slate[a], slate[b]) = (slate[b], slate[a]);
            return (low, length);
        }

        if (kind < 4)
        {
            // Two neighbouring runs change places, which keeps the links inside each. Often one of them is short.
            var run = slate[low..(high + 1)];
            var cut = _dice.Below(kind == 1 ? run.Length : Math.Min(run.Length, 3)) + 1;
            cut = kind == 3 ? run.Length - cut : cut;
            run[..cut].Reverse();
            run[cut..].Reverse();
            run.Reverse();
            return (low, length);
        }

        // A newcomer, most often one of high rank, takes a slot. What was there leaves, or moves down.
        var reach = _dice.Below(4) == 0 ? _candidates.Count : Math.Min(_candidates.Count, 3 * slate.Length);
        var newcomer = _candidates.HasGap && _dice.Below(4) == 0 ? _candidates.Gap : _dice.Below(reach);
        if (kind == 5)
        {
            length = Math.Min(length + 1, slate.Length);
            slate[a..(length - 1)].CopyTo(slate[(a + 1)..]);
        }

        slate[a] = newcomer;
        return (a, length);
    }
}
