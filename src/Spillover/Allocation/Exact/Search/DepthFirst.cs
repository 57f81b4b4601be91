// Depth-first branch and bound, best bound first among siblings. It needs little memory, and what one run has finished
// the next one skips, even at other multipliers, so it is the search for long proofs.

namespace Spillover.Allocation.Exact.Search;

internal sealed class DepthFirst(SolverState state, Branching branching)
{
    private readonly Prefix _prefix = branching.Prefix;
    private readonly Incumbent _incumbent = state.Incumbent;
    private long _nodesLeft;

    /// <summary>True if no slate beats the incumbent any more; false if the time or the nodes ran out.</summary>
    public bool Run(long nodes)
    {
        _nodesLeft = nodes;
        branching.ListFirst();
        return Visit(first: 0);
    }

    private bool Visit(int first)
    {
        var end = branching.Count;
        var finished = true;
        for (var i = first; i < end && finished && branching[i].Bound > _incumbent.Cutoff; i++)
        {
            var branch = branching[i];
            if (branching.Enter(branch))
                finished = Descend(branch);
            if (!finished)
                branching.Seen.Abandon(_prefix.Depth);
            _prefix.Pop();
        }

        branching.Count = first;
        return finished;
    }

    private bool Descend(in Branch branch)
    {
        _nodesLeft--;
        if (_nodesLeft < 0 || state.Deadline.Struck)
            return false;
        var first = branching.Count;
        branching.ListBelow(branch);
        return Visit(first);
    }
}
