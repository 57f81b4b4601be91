// Depth-first branch and bound, best bound first among siblings. It needs little memory, and what one run has finished
// the next one skips, even at other multipliers, so it is the search for long proofs.

namespace Spillover.Allocation.Exact.Search;

/// <summary>Proves a branch by its own means.</summary>
internal interface IProver
{
    /// <summary>False if the time ran out first.</summary>
    bool ProveBranch(ReadOnlySpan<int> top, double bound);
}

internal sealed class DepthFirst(SolverState state, Branching branching)
{
    private readonly Prefix _prefix = branching.Prefix;
    private readonly Incumbent _incumbent = state.Incumbent;
    private long _nodesLeft;

    /// <summary>
    /// True if nothing below the search's prefix beats the incumbent any more; false if the time or the nodes ran out.
    /// </summary>
    public bool Run(long nodes)
    {
        _nodesLeft = nodes;
        return Split(null);
    }

    /// <summary>As <see cref="Run"/>, but each branch of the next slot is handed to the prover.</summary>
    public bool Split(IProver? prover)
    {
        var first = branching.Count;
        branching.ListFirst();
        return Visit(first, prover);
    }

    private bool Visit(int first, IProver? prover)
    {
        var end = branching.Count;
        var finished = true;
        for (var i = first; i < end && finished && branching[i].Bound > _incumbent.Cutoff; i++)
        {
            var branch = branching[i];
            if (branching.Enter(branch))
                finished = prover?.ProveBranch(_prefix.Shown, branch.Bound) ?? Descend(branch);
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
        return Visit(first, null);
    }
}
