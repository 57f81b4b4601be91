// Depth-first branch and bound, best bound first among siblings. It needs little memory, and what one run has finished
// the next one skips, even at other multipliers, so it is the search for long proofs.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class DepthFirst(Problem problem, Solve solve, Branching branching)
{
    private readonly Prefix _prefix = branching.Prefix;
    private readonly Incumbent _incumbent = solve.Incumbent;
    private long _nodesLeft;
    private bool _remembers;

    private Transpositions Seen => field ??= new Transpositions(problem);

    /// <summary>
    /// Call when the values or the slates to be searched change, since earlier runs then prove nothing.
    /// </summary>
    public void Forget() => _remembers = false;

    /// <summary>True if no slate beats the incumbent any more; false if the time or the nodes ran out.</summary>
    public bool Run(long nodes)
    {
        Debug.Assert(_prefix.Depth == 0 && branching.Count == 0, "a search starts at the top of the page");
        if (!_remembers)
            Seen.Clear();
        _remembers = true;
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
            Debug.Assert(i == first || branch.Bound <= branching[i - 1].Bound, "the first that fails ends the list");
            if (branching.Enter(branch, Seen))
                finished = Descend(branch);
            if (!finished)
                Seen.Abandon(_prefix.Depth);
            _prefix.Pop();
        }

        branching.Count = first;
        return finished;
    }

    private bool Descend(in Branch branch)
    {
        _nodesLeft--;
        if (_nodesLeft < 0 || solve.Deadline.Struck)
            return false;
        var first = branching.Count;
        branching.ListBelow(branch);
        return Visit(first);
    }
}
