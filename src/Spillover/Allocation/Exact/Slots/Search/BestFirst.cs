// Best-first branch and bound: it takes the open prefix of highest bound, wherever that is, and descends from it as far
// as bounds allow. So a poor incumbent can't strand it in a poor branch, and the highest bound left is at all times a
// bound on all slates. Once its nodes are spent it goes on as a beam search, with only so many more prefixes of each
// length, to find a good slate.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Solving;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots.Search;

internal sealed class BestFirst(Problem problem, Solve solve, Branching branching)
{
    private readonly Incumbent _incumbent = solve.Incumbent;
    private readonly Deadline _deadline = solve.Deadline;
    private readonly Prefix _prefix = branching.Prefix;
    private readonly Transpositions _seen = new(problem);
    private readonly OpenPrefixes _open = new(problem.Market.Scratch);

    // How many prefixes of each length were opened after the nodes ran out, and how many may be.
    private readonly int[] _beam = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private int _beamWidth;
    private long _nodesLeft;

    /// <summary>
    /// Searches from the empty prefix for about so many nodes, and returns the bound, lowered as far as that proves.
    /// Each pass lists only branches over a floor, since a poor incumbent would let in many that are never opened.
    /// </summary>
    public double Run(double bound, long nodes)
    {
        var effort = problem.Effort;

        // The open prefixes refer to their transpositions, so those must not fill up and be forgotten.
        _nodesLeft = Math.Min(nodes, effort.MostRemembered / 3);
        var length = effort.LengthOf(problem.Constraints.MostAds);
        var firstBound = bound;
        var floorDrop = effort.FirstFloorDrop * bound / (_prefix.Slots * length * length * length);
        while (solve.IsOpen(bound) && _nodesLeft > 0)
        {
            branching.Floor = effort.Uses(Device.Floors) ? firstBound - floorDrop : 0;
            bound = Math.Min(bound, Pass());
            floorDrop *= effort.FloorDropGrowth;
        }

        branching.Floor = 0;
        solve.Known?.AssertBound(Math.Max(bound, _incumbent.Cutoff));
        return bound;
    }

    /// <summary>Returns the highest bound of a branch that is still open, or the floor if that is higher.</summary>
    private double Pass()
    {
        var unproved = branching.Floor;
        var mostBranches = problem.Effort.MostBranches;
        _beamWidth = (int)Math.Max(1, problem.Effort.BeamShare * _nodesLeft / _prefix.Slots);
        _beamWidth = problem.Effort.Uses(Device.Beam) ? _beamWidth : 0;
        Array.Clear(_beam, 0, _prefix.Slots);
        _open.Clear();
        _seen.Clear();
        branching.Count = 0;
        branching.ListFirst();
        if (branching.Count > 0)
            _open.Push(new OpenPrefix(branching[0].Bound, 0, branching.Count, 0, 0));
        while (_open.HighestBound > _incumbent.Cutoff && branching.Count < mostBranches && !_deadline.Struck)
        {
            var open = _open.Pop();
            if (MayOpen(open.Depth))
                Descend(open);
            else
                unproved = Math.Max(unproved, open.Bound);
        }

        _prefix.PopTo(0);
        branching.Count = 0;
        return Math.Max(unproved, _open.HighestBound);
    }

    private void Descend(OpenPrefix open)
    {
        _seen.ReturnTo(open.Entry, open.Depth, _prefix);
        while (CanBeatIncumbent(open) && MayOpen(open.Depth) && !_deadline.Struck)
        {
            var branch = branching[open.Next];
            open.Next++;
            if (!branching.Enter(branch, _seen))
            {
                _prefix.Pop();
                continue;
            }

            _nodesLeft--;
            if (_nodesLeft <= 0)
            {
                _beam[open.Depth]++;
                branching.Floor = 0;
            }

            Keep(open);
            var first = branching.Count;
            branching.ListBelow(branch);
            open = new OpenPrefix(0, first, branching.Count, _seen.EntryAt(_prefix.Depth), _prefix.Depth);
        }

        Keep(open);
    }

    private bool MayOpen(int depth) => _nodesLeft > 0 || _beam[depth] < _beamWidth;

    private bool CanBeatIncumbent(in OpenPrefix open) =>
        open.Next < open.End && branching[open.Next].Bound > _incumbent.Cutoff;

    private void Keep(in OpenPrefix open)
    {
        if (CanBeatIncumbent(open))
            _open.Push(open with { Bound = branching[open.Next].Bound });
    }
}
