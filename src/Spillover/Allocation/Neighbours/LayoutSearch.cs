// Depth-first branch and bound along the layouts, best bound first among siblings. Each branch takes one step, and puts
// a real ad or result in the slot that the step closes.
//
// Its bound is the score of the closed slots, the allowance that they leave, and the relaxation from the step's node
// on. A closed slot counts each neighbour that is still open at its kindest, and is scored again as those close. So the
// score only falls towards the truth, and is exact at the foot of the page. Scoring takes time, so a branch is listed
// at what the layouts say it is worth, and scored only when it comes first.
//
// The one cut is on twins. Of two ads that are alike in all that matters, the later never comes before the earlier.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Slots;
using Spillover.Allocation.Exact.Solving;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutSearch(
    PageModel model,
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

    private readonly Market _market = model.Problem.Market;
    private readonly Effects _effects = model.Effects;
    private readonly Promotions _promotions = model.Promotions;
    private readonly int _slots = model.Slots;
    private readonly double[] _prominence = [.. model.Problem.Market.Prominence];
    private readonly Candidates _candidates = model.Problem.Candidates;
    private readonly Incumbent _incumbent = solve.Incumbent;
    private readonly SlateCounters _counters = new(model.Problem.Constraints);
    private readonly bool[] _isShown = model.Scratch.Zeroed<bool>(model.Problem.Candidates.Count);

    // By slot: what the path lays out, the kind as far as it is known, and once it is closed, its entry and value.
    private readonly int[] _laid = model.Scratch.Dirty<int>(model.Slots);
    private readonly int[] _kinds = model.Scratch.Filled(model.Slots, model.Effects.Any);
    private readonly int[] _page = model.Scratch.Dirty<int>(model.Slots);
    private readonly double[] _values = model.Scratch.Dirty<double>(model.Slots);

    private readonly int[] _ads = model.Scratch.Dirty<int>(model.Slots);
    private int _adCount;
    private Branch[] _branches = model.Scratch.Dirty<Branch>(256);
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
        return Visit(
            layer: 0,
            new Top(Layouts.Root, Score: 0, Settled: 0, multipliers.Allowance, Attention: 1, NextResult: 0)
        );
    }

    private bool Visit(int layer, in Top top)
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
        var finished = true;
        while (finished && TryTakeBest(first, out var branch))
        {
            ref readonly var step = ref Layouts.StepsOf(top.Node)[branch.Step];
            Lay(layer, step.Laid);
            var next = Take(layer - Layouts.Ahead, top, step, branch.Entry);
            var most = next.Score + next.Allowance - branch.Discount + bound.Rest(next.Node, next.Attention);
            if (!branch.IsScored && most < HighestFrom(first))
                Add(branch with { Bound = most, IsScored = true });
            else if (most > _incumbent.Cutoff)
                finished = Descend(layer, next, branch.Entry);
            Reopen(layer - Layouts.Ahead);
        }

        _branchCount = first;
        Lay(layer, _effects.Any);
        return finished;
    }

    private bool Descend(int layer, in Top next, int entry)
    {
        var slot = layer - Layouts.Ahead;
        if (slot < 0)
            return Visit(layer + 1, next);

        var isAd = entry >= 0 && entry != _candidates.EmptySlot;
        _counters.Add(slot, _candidates.Ad[isAd ? entry : _candidates.EmptySlot]);
        if (isAd)
        {
            _isShown[entry] = true;
            _ads[_adCount++] = entry;
        }

        var finished = Visit(layer + 1, next);
        if (isAd)
        {
            _isShown[entry] = false;
            _adCount--;
        }

        _counters.Remove(slot);
        return finished;
    }

    /// <summary>Takes a step that is laid out, closes its slot with an entry, and scores the page so far.</summary>
    private Top Take(int slot, in Top top, in Step step, int entry)
    {
        var allowance = top.Allowance - multipliers.TollOf(step.Results);
        if (slot < 0)
            return top with { Node = step.Child, Allowance = allowance };

        _page[slot] = entry;
        _kinds[slot] = entry < 0 ? _effects.OfResult(~entry) : _effects.OfCandidate(entry);
        _values[slot] = entry < 0 ? _market.ResultValues[~entry] : _candidates.Value[entry];
        var settles = slot - _effects.Ahead;
        var settled = top.Settled + (settles < 0 ? 0 : top.Attention * WorthOf(settles));
        var score = settled;
        for (var upper = Math.Max(0, settles + 1); upper <= slot; upper++)
            score += WorthOf(upper);

        var nextResult =
            entry < 0 ? ~entry + 1
            : entry == _candidates.EmptySlot ? _market.Results
            : top.NextResult;
        allowance -= entry < 0 ? 0 : multipliers.Penalty[entry];
        return new Top(step.Child, score, settled, allowance, top.Attention * _effects.Carry(_kinds, slot), nextResult);
    }

    private double WorthOf(int slot) => _values[slot] * _prominence[slot] * _effects.Attention(_kinds, slot);

    private void Lay(int slot, int laid)
    {
        if (slot >= _slots)
            return;
        _laid[slot] = laid;
        _kinds[slot] = laid < 0 ? _effects.OfResult(~laid) : laid;
    }

    private void Reopen(int slot)
    {
        if (slot >= 0)
            Lay(slot, _laid[slot]);
    }

    private void ListBranches(int layer, in Top top)
    {
        var slot = layer - Layouts.Ahead;
        var discount = slot < 0 ? 0 : discounts.Total(slot, _ads.AsSpan(0, _adCount));
        var steps = Layouts.StepsOf(top.Node);
        for (var i = 0; i < steps.Length; i++)
        {
            ref readonly var step = ref steps[i];
            var most = top.Score + top.Allowance - discount + bound.BesideAd(step, top.Attention);
            var isAd = step.Place != Layouts.NoPlace;
            if ((!isAd && most <= _incumbent.Cutoff) || !CanHappen(layer, step.Results))
                continue;

            var branch = new Branch(most, discount, Step: i, Entry: _candidates.EmptySlot, IsScored: false);
            if (slot < 0)
                Add(branch);
            else if (isAd)
                ListAds(Layouts.PlaceAt(step.Place), top.Attention, branch);
            else
                ListWithoutAd(slot == layer ? step.Laid : _laid[slot], top.NextResult, branch);
        }
    }

    /// <summary>
    /// While no open slot above is for an ad, the closed ones already settle which result comes next.
    /// </summary>
    private bool CanHappen(int layer, Passed results)
    {
        if (_promotions.All.Length == 0 || results == Passed.None)
            return true;
        foreach (var kind in _kinds.AsSpan(Math.Max(0, layer - Layouts.Ahead)..layer))
        {
            if (_effects.IsAd(kind))
                return true;
        }

        return FirstWaiting(results.From) == results.Shown;
    }

    /// <summary>The first result from some number on that no shown ad promotes.</summary>
    private int FirstWaiting(int result)
    {
        while (_promotions.CandidateOf(result) is var j and not Promotions.None && _isShown[j])
            result++;
        return result;
    }

    /// <summary>Lists a branch if what was laid out for its slot is what the closed ones leave to come next.</summary>
    private void ListWithoutAd(int laid, int nextResult, in Branch branch)
    {
        if (FirstWaiting(nextResult) == (laid < 0 ? ~laid : _market.Results))
            Add(laid < 0 ? branch with { Entry = laid } : branch);
    }

    /// <param name="place">That of the slot which is closed.</param>
    /// <param name="attention">What the slots above hand on.</param>
    /// <param name="branch">Its bound lacks the ad.</param>
    private void ListAds(in Place place, double attention, in Branch branch)
    {
        var exposures = Layouts.ExposuresOf(place);
        var discountOf = discounts.Below(place.Slot);
        var column = discounts.Column;
        var values = _candidates.Value;
        var penalties = multipliers.Penalty;
        var needed = _incumbent.Cutoff - branch.Bound;
        foreach (var c in bound.Choices.ClassesOf(place))
        {
            var members = _candidates.Members(c);
            var exposure = attention * exposures[_effects.OfCandidate(members[0]) - place.FirstKind];
            foreach (var j in members)
            {
                // Only the single candidate of a class can have a penalty under its discount.
                var gain = exposure * values[j];
                if (gain <= needed && members.Length > 1)
                    break;
                var discount = discountOf[column[j]];
                var worth = gain - penalties[j] + discount;
                if (worth > needed && MayTake(place.Slot, j))
                    Add(new Branch(branch.Bound + worth, branch.Discount - discount, branch.Step, j, IsScored: false));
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

    private void Add(in Branch branch)
    {
        if (branch.Bound <= _incumbent.Cutoff)
            return;
        if (_branchCount == _branches.Length)
            _market.Scratch.Grow(ref _branches, 2 * _branchCount);
        _branches[_branchCount] = branch;
        _branchCount++;
    }

    private double HighestFrom(int first)
    {
        var highest = double.NegativeInfinity;
        foreach (ref var branch in _branches.AsSpan(first.._branchCount))
            highest = double.MaxNative(highest, branch.Bound);
        return highest;
    }

    /// <summary>Takes the branch of highest bound off a node's list, if it can beat the incumbent.</summary>
    private bool TryTakeBest(int first, out Branch best)
    {
        best = default;
        var highest = HighestFrom(first);
        if (highest <= _incumbent.Cutoff)
            return false;
        var at = first;
        while (_branches[at].Bound != highest)
            at++;
        best = _branches[at];
        _branchCount--;
        _branches[at] = _branches[_branchCount];
        return true;
    }

    /// <summary>The top of a page.</summary>
    /// <param name="Node">Where its path stands.</param>
    /// <param name="Score">That of its closed slots.</param>
    /// <param name="Settled">That of those among them whose neighbours are all closed too.</param>
    /// <param name="Allowance">What its penalties and tolls leave.</param>
    /// <param name="Attention">What its closed slots hand on.</param>
    /// <param name="NextResult">The result after the last that a closed slot shows.</param>
    private readonly record struct Top(
        int Node,
        double Score,
        double Settled,
        double Allowance,
        double Attention,
        int NextResult
    );

    /// <param name="Bound">No page that begins so scores more.</param>
    /// <param name="Discount">What the discounts below take off the allowance.</param>
    /// <param name="Step">Its place among the node's steps.</param>
    /// <param name="Entry">What goes in the slot that the step closes.</param>
    /// <param name="IsScored">Whether the bound is from the true score.</param>
    private readonly record struct Branch(double Bound, double Discount, int Step, int Entry, bool IsScored);
}
