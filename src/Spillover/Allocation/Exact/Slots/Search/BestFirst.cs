// Best-first branch and bound: it takes the open prefix of highest bound, wherever that is, and descends from it as far
// as bounds allow. So a poor incumbent can't strand it in a poor branch, and the highest bound left is at all times a
// bound on all slates.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class BestFirst(Problem problem, Solve solve, Branching branching)
{
    private readonly Incumbent _incumbent = solve.Incumbent;
    private readonly Prefix _prefix = branching.Prefix;
    private readonly Transpositions _seen = new(problem);
    private readonly OpenPrefixes _open = new(problem.Market.Scratch);
    private long _nodesLeft;

    private bool HasWorkLeft =>
        _nodesLeft > 0 && branching.Count < problem.Effort.MostBranches && !solve.Deadline.Struck;

    /// <summary>
    /// Searches from the empty prefix for so many nodes, and returns the bound, lowered as far as that proves.
    /// </summary>
    public double Run(double bound, long nodes)
    {
        Debug.Assert(_prefix.Depth == 0 && branching.Count == 0, "a search starts at the top of the page");
        // The open prefixes refer to their transpositions, so those must not fill up and be forgotten.
        _nodesLeft = Math.Min(nodes, problem.Effort.MostRemembered / 2);
        _open.Clear();
        _seen.Clear();
        branching.ListFirst();
        Keep(new OpenPrefix(0, 0, branching.Count, 0, 0));
        while (_open.HighestBound > _incumbent.Cutoff && HasWorkLeft)
            Descend(_open.Pop());

        _prefix.PopTo(0);
        branching.Count = 0;
        var proved = Math.Min(bound, Math.Max(_open.HighestBound, _incumbent.Cutoff));
        solve.Known?.AssertBound(proved);
        return proved;
    }

    private void Descend(OpenPrefix open)
    {
        _seen.ReturnTo(open.Entry, open.Depth, _prefix);
        while (CanBeatIncumbent(open) && HasWorkLeft)
        {
            Debug.Assert(_prefix.Depth == open.Depth, "its branches were listed below this prefix");
            var branch = branching[open.Next];
            open.Next++;
            if (!branching.Enter(branch, _seen))
            {
                _prefix.Pop();
                continue;
            }

            _nodesLeft--;
            Keep(open);
            var first = branching.Count;
            branching.ListBelow(branch);
            open = new OpenPrefix(0, first, branching.Count, _seen.EntryAt(_prefix.Depth), _prefix.Depth);
        }

        Keep(open);
    }

    private bool CanBeatIncumbent(in OpenPrefix open) =>
        open.Next < open.End && branching[open.Next].Bound > _incumbent.Cutoff;

    private void Keep(in OpenPrefix open)
    {
        if (CanBeatIncumbent(open))
            _open.Push(open with { Bound = branching[open.Next].Bound });
    }
}
