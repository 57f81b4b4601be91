// Depth-first branch and bound along the layouts, best bound first among siblings. Each branch takes one step, and puts
// a real ad or result in the slot that the step closes.
//
// Its bound is the score of the closed slots, the allowance that they leave, and the relaxation from the step's node on.
// A closed slot counts each neighbour that is still open at its kindest, and is scored again as those close. So the
// score only falls towards the truth, and is exact at the foot of the page.
//
// The one cut is on twins. Of two ads that are alike in all that matters, the later never comes before the earlier.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Solving;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutSearch(
    Problem problem,
    Effects effects,
    Promotions promotions,
    PageMultipliers multipliers,
    LayoutBound bound,
    Discounts discounts,
    Solve solve
)
{
    /// <summary>About the nanoseconds that a node takes.</summary>
    public const int NodeWork = 200;

    // Even past the deadline it goes down the page so many times, since that is the quickest way to a good slate.
    private const int LeastDescents = 2;

    private readonly int _slots = problem.Market.Slots;
    private readonly Candidates _candidates = problem.Candidates;
    private readonly Incumbent _incumbent = solve.Incumbent;
    private readonly SlateCounters _counters = new(problem.Constraints);
    private readonly bool[] _isShown = problem.Market.Scratch.Zeroed<bool>(problem.Candidates.Count);

    // By slot: what the path lays out, the kind as far as it is known, and once it is closed, its entry and value.
    private readonly int[] _laid = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly int[] _kinds = problem.Market.Scratch.Filled(problem.Market.Slots, effects.Any);
    private readonly int[] _page = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private readonly double[] _values = problem.Market.Scratch.Dirty<double>(problem.Market.Slots);

    private readonly int[] _ads = problem.Market.Scratch.Dirty<int>(problem.Market.Slots);
    private int _adCount;
    private Branch[] _branches = problem.Market.Scratch.Dirty<Branch>(256);
    private int _branchCount;
    private long _nodes;
    private long _mostNodes;

    private Layouts Layouts => bound.Layouts;

    /// <summary>
    /// True if no slate beats the incumbent any more; false if the time or the work ran out. The bound and the
    /// discounts must be of one build.
    /// </summary>
    public bool Run(double work)
    {
        _nodes = 0;
        _mostNodes = LeastDescents * Layouts.Layers + (long)Math.Min(work / NodeWork, 1e15);
        return Visit(layer: 0, new Branch { Node = Layouts.Root, Allowance = multipliers.Allowance, Attention = 1 });
    }

    private bool Visit(int layer, in Branch top)
    {
        if (layer == Layouts.Layers)
        {
            _incumbent.Offer(_page.AsSpan(0, _slots), top.Score);
            return true;
        }

        _nodes++;
        var isLate = solve.Deadline.Spend(NodeWork) && _nodes > LeastDescents * Layouts.Layers;
        if (isLate || _nodes > _mostNodes)
            return false;

        var first = _branchCount;
        ListBranches(layer, top);
        var end = _branchCount;
        _branches.AsSpan(first..end).Sort();
        var finished = true;
        for (var i = first; i < end && finished && _branches[i].Bound > _incumbent.Cutoff; i++)
            finished = Descend(layer, _branches[i]);
        _branchCount = first;
        Lay(layer, effects.Any);
        return finished;
    }

    private bool Descend(int layer, Branch branch)
    {
        var slot = layer - Layouts.Ahead;
        Lay(layer, branch.Laid);
        if (slot < 0)
            return Visit(layer + 1, branch);

        var isAd = branch.Entry >= 0 && branch.Entry != _candidates.EmptySlot;
        Close(slot, branch.Entry);
        _counters.Add(slot, _candidates.Ad[isAd ? branch.Entry : _candidates.EmptySlot]);
        if (isAd)
        {
            _isShown[branch.Entry] = true;
            _ads[_adCount++] = branch.Entry;
        }

        var finished = Visit(layer + 1, branch);
        if (isAd)
        {
            _isShown[branch.Entry] = false;
            _adCount--;
        }

        _counters.Remove(slot);
        Lay(slot, _laid[slot]);
        return finished;
    }

    private void Lay(int slot, int laid)
    {
        if (slot >= _slots)
            return;
        _laid[slot] = laid;
        _kinds[slot] = laid < 0 ? effects.OfResult(~laid) : laid;
    }

    private void Close(int slot, int entry)
    {
        _page[slot] = entry;
        _kinds[slot] = entry < 0 ? effects.OfResult(~entry) : effects.OfCandidate(entry);
        _values[slot] = entry < 0 ? problem.Market.ResultValues[~entry] : _candidates.Value[entry];
    }

    private void ListBranches(int layer, in Branch top)
    {
        var slot = layer - Layouts.Ahead;
        var discount = slot < 0 ? 0 : discounts.Total(slot, _ads.AsSpan(0, _adCount));
        foreach (ref readonly var step in Layouts.StepsOf(top.Node))
        {
            var allowance = top.Allowance - multipliers.TollOf(step.Results);
            var most = top.Score + allowance - discount + bound.Rest(step.Child, top.Attention * step.Carry);
            var isAd = step.Place != Layouts.NoPlace;
            if ((!isAd && most + top.Attention * step.Worth <= _incumbent.Cutoff) || !CanHappen(layer, step.Results))
                continue;

            Lay(layer, step.Laid);
            var next = top with { Bound = most, Node = step.Child, Laid = step.Laid, Allowance = allowance };
            if (slot < 0)
                Add(next);
            else if (isAd)
                ListAds(slot, Layouts.PlaceAt(step.Place), next, discount);
            else
                ListWithoutAd(slot, next, discount);
        }
    }

    /// <summary>While no open slot above is for an ad, the closed ones already settle which result comes next.</summary>
    private bool CanHappen(int layer, Passed results)
    {
        if (promotions.All.Length == 0 || results == Passed.None)
            return true;
        foreach (var kind in _kinds.AsSpan(Math.Max(0, layer - Layouts.Ahead)..layer))
        {
            if (effects.IsAd(kind))
                return true;
        }

        return FirstWaiting(results.From) == results.Shown;
    }

    /// <summary>The first result from some number on that no shown ad promotes.</summary>
    private int FirstWaiting(int result)
    {
        while (promotions.CandidateOf(result) is var j and not Promotions.None && _isShown[j])
            result++;
        return result;
    }

    private void ListWithoutAd(int slot, Branch next, double discount)
    {
        var results = problem.Market.Results;
        var shown = _laid[slot] < 0 ? ~_laid[slot] : results;
        if (FirstWaiting(next.NextResult) != shown)
            return;
        next.Entry = shown < results ? ~shown : _candidates.EmptySlot;
        next.NextResult = Math.Min(shown + 1, results);
        Consider(slot, next, discount);
    }

    /// <param name="slot">The one that is closed.</param>
    /// <param name="place">Its place.</param>
    /// <param name="next">The branch, with a bound that lacks the ad.</param>
    /// <param name="discount">That of the slots below, for all ads that aren't shown.</param>
    private void ListAds(int slot, in Place place, in Branch next, double discount)
    {
        var exposures = Layouts.ExposuresOf(place);
        var discountOf = discounts.Below(slot);
        var needed = _incumbent.Cutoff - next.Bound;
        foreach (var c in bound.Choices.ClassesOf(place))
        {
            var members = _candidates.Members(c);
            var exposure = next.Attention * exposures[effects.OfCandidate(members[0]) - place.FirstKind];
            foreach (var j in members)
            {
                // Only the single candidate of a class can have a penalty under its discount.
                var gain = exposure * _candidates.Value[j];
                if (gain <= needed && members.Length > 1)
                    break;
                var ownDiscount = discountOf[discounts.Column[j]];
                if (gain - multipliers.Penalty[j] + ownDiscount <= needed || !MayTake(slot, j))
                    continue;
                var allowance = next.Allowance - multipliers.Penalty[j];
                Consider(slot, next with { Entry = j, Allowance = allowance }, discount - ownDiscount);
            }
        }
    }

    private bool MayTake(int slot, int candidate)
    {
        var better = _candidates.Better[candidate];
        var waitsForTwin =
            better != Candidates.None && !_isShown[better] && _candidates.Value[better] == _candidates.Value[candidate];
        return !_isShown[candidate] && !waitsForTwin && _counters.Allows(slot, _candidates.Ad[candidate]);
    }

    /// <summary>Scores a branch's entry in a slot, and lists the branch if it can beat the incumbent.</summary>
    private void Consider(int slot, Branch next, double discount)
    {
        Close(slot, next.Entry);
        var settles = slot - effects.Ahead;
        if (settles >= 0)
            next.Settled += next.Attention * WorthOf(settles);
        next.Score = next.Settled;
        for (var upper = Math.Max(0, settles + 1); upper <= slot; upper++)
            next.Score += WorthOf(upper);
        next.Attention *= effects.Carry(_kinds, slot);
        next.Bound = next.Score + next.Allowance - discount + bound.Rest(next.Node, next.Attention);
        Lay(slot, _laid[slot]);
        Add(next);
    }

    private double WorthOf(int slot) => _values[slot] * problem.Market.Prominence[slot] * effects.Attention(_kinds, slot);

    private void Add(in Branch branch)
    {
        if (branch.Bound <= _incumbent.Cutoff)
            return;
        problem.Market.Scratch.Grow(ref _branches, _branchCount + 1);
        _branches[_branchCount] = branch with { Order = _branchCount };
        _branchCount++;
    }

    /// <summary>The top of a page. Sorts by falling bound, and then in the order of listing.</summary>
    private struct Branch : IComparable<Branch>
    {
        public double Bound;

        /// <summary>The score of the closed slots, and of those among them whose neighbours are all closed too.</summary>
        public double Score;
        public double Settled;
        public double Allowance;

        /// <summary>What the closed slots hand on.</summary>
        public double Attention;
        public int Node;

        /// <summary>What its last step lays out, and the entry of the slot that it closes.</summary>
        public int Laid;
        public int Entry;

        /// <summary>The result after the last that a closed slot shows.</summary>
        public int NextResult;
        public int Order;

        public readonly int CompareTo(Branch other) =>
            Bound != other.Bound ? other.Bound.CompareTo(Bound) : Order.CompareTo(other.Order);
    }
}
