// Best-first branch and bound: it takes the open prefix of highest bound, wherever that is, and descends from it as far as bounds
// allow. So a poor incumbent can't strand it in a poor branch, and the highest bound left is at all times a bound on all slates.
// Once its nodes are spent it goes on as a beam search, with only so many more prefixes of each length, to find a good slate.

namespace Spillover.Allocation.Exact.Search;

internal sealed class BestFirst(SolverState state, Branching branching)
{
    private const int MostBranches = 1 << 21;

    // A binary heap of the prefixes that have branches left, by the bound of the next one.
    private Open[] _heap = state.Market.Scratch.Dirty<Open>(256);
    private int _count;

    // How many prefixes of each length were opened after the nodes ran out.
    private readonly int[] _beam = state.Market.Scratch.Dirty<int>(state.Market.Slots);

    /// <summary>
    /// Searches from the empty prefix for about so many nodes, and returns the bound, lowered as far as that proves. Each pass
    /// lists only branches above a floor, since a poor incumbent would let in many that are never opened.
    /// </summary>
    public double Run(double bound, long nodes)
    {
        var incumbent = state.Incumbent;
        nodes = Math.Min(nodes, Transpositions.MostEntries / 3);
        var length = Math.Max(1, state.Market.Slots / 10.0);
        for (var (top, depth) = (bound, Effort.FirstDepth * bound / (state.Market.Slots * length * length * length)); bound > incumbent.Cutoff && nodes > 0 && !state.Deadline.Struck; depth *= Effort.DepthGrowth)
        {
            branching.Floor = top - depth;
            bound = Math.Min(bound, Pass(ref nodes));
        }

        branching.Floor = 0;
        return bound;
    }

    /// <summary>Returns the highest bound of a branch that is still open, or the floor if that is higher.</summary>
    private double Pass(ref long nodes)
    {
        var (prefix, incumbent, seen) = (state.Prefix, state.Incumbent, branching.Seen);
        seen.Clear();
        (_count, branching.Count) = (0, 0);
        var (lost, width) = (branching.Floor, (int)Math.Max(1, Effort.BeamShare * nodes / prefix.Slots));
        Array.Clear(_beam, 0, prefix.Slots);
        branching.List(state.Multipliers.Credit);
        if (branching.Count > 0)
            Push(new Open(branching[0].Bound, 0, branching.Count, 0, 0));
        while (_count > 0 && _heap[0].Bound > incumbent.Cutoff && branching.Count < MostBranches && !state.Deadline.Struck)
        {
            var open = Pop();
            if (nodes <= 0 && _beam[open.Depth] >= width)
            {
                lost = Math.Max(lost, open.Bound);
                continue;
            }

            seen.ReturnTo(open.Entry, open.Depth, prefix);
            while (open.Next < open.End && branching[open.Next].Bound > incumbent.Cutoff && (nodes > 0 || _beam[open.Depth] < width) && !state.Deadline.Struck)
            {
                var branch = branching[open.Next++];
                if (!branching.Enter(branch))
                {
                    prefix.Pop();
                    continue;
                }

                if (--nodes <= 0)
                    (_beam[open.Depth], branching.Floor) = (_beam[open.Depth] + 1, 0);
                Keep(open);
                var first = branching.Count;
                branching.ListBelow(branch);
                open = new Open(0, first, branching.Count, seen.EntryAt(prefix.Depth), prefix.Depth);
            }

            Keep(open);
        }

        prefix.PopTo(0);
        branching.Count = 0;
        return Math.Max(lost, _count > 0 ? _heap[0].Bound : 0);
    }

    private void Keep(Open open)
    {
        if (open.Next < open.End && branching[open.Next].Bound > state.Incumbent.Cutoff)
            Push(open with { Bound = branching[open.Next].Bound });
    }

    private void Push(Open open)
    {
        if (_count == _heap.Length)
            state.Market.Scratch.Grow(ref _heap, 2 * _count);
        var (heap, at) = (_heap, _count++);
        for (; at > 0 && heap[(at - 1) / 2].Bound < open.Bound; at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
        heap[at] = open;
    }

    private Open Pop()
    {
        var (heap, at) = (_heap, 0);
        var (top, last) = (heap[0], heap[--_count]);
        for (var child = 1; child < _count; at = child, child = 2 * at + 1)
        {
            child += heap[child + 1].Bound > heap[child].Bound ? 1 : 0;
            if (heap[child].Bound <= last.Bound)
                break;
            heap[at] = heap[child];
        }

        heap[at] = last;
        return top;
    }

    /// <summary>An entered prefix, with its branches from <paramref name="Next"/> up to <paramref name="End"/> still to try.</summary>
    private record struct Open(double Bound, int Next, int End, int Entry, int Depth);
}
