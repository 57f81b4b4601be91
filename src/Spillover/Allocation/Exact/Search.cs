// Branch and bound: fills the slots from the top, best bound first, and drops a branch whose bound can't beat the
// incumbent. The bound is the prefix's welfare + the credit that it leaves + the relaxation of the slots below.
//
// Within a class, exchanging two ads changes no link, which gives four more cuts. The first never touches an optimal
// slate. The others change only slots that are still open, so an optimal rest survives below each prefix, as the
// transposition table needs.
//  - A better ad in a slot of less weight than a worse one: exchanging them is strictly better.
//  - Of twins, the earlier goes first.
//  - Where no later slot can have more weight, a class whose ads differ in value alone gives its best free ad.
//  - With one class and falling weights, ads go in the order of their values.

using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

internal sealed class Search
{
    // So many branches are kept in order by insertion; more are sorted afterwards.
    private const int SortedAsListed = 32;

    private readonly Market _market;
    private readonly Candidates _candidates;
    private readonly ClassLinks _links;
    private readonly Penalties _penalties;
    private readonly Relaxation _relaxation;
    private readonly Prefix _prefix;
    private readonly Incumbent _incumbent;
    private readonly Deadline _deadline;
    private readonly Transpositions _seen;
    private readonly double[] _rests;
    private readonly double[] _mostProminenceBelow;
    private readonly int[] _promising;
    private readonly bool _inOrder;
    private Branch[] _branches;
    private int _branchCount;
    private long _nodesLeft;
    private double _floor;

    public Search(Problem problem)
    {
        (_market, _candidates, _links, _penalties) = (problem.Market, problem.Candidates, problem.Links, problem.Penalties);
        (_relaxation, _prefix, _incumbent, _deadline) = (problem.Relaxation, problem.Prefix, problem.Incumbent, problem.Deadline);
        _seen = new Transpositions(_market, _candidates, _links, problem.Rules);
        _rests = _market.Scratch.Dirty<double>(_candidates.Stride);
        _promising = _market.Scratch.Dirty<int>(_candidates.Stride);
        _branches = _market.Scratch.Dirty<Branch>(256);
        _mostProminenceBelow = _market.Scratch.Zeroed<double>(_market.Slots);
        for (var slot = _market.Slots - 2; slot >= 0; slot--)
            _mostProminenceBelow[slot] = Math.Max(_mostProminenceBelow[slot + 1], _market.Prominence[slot + 1]);
        _inOrder = _candidates is { Classes: 1, ExactClasses: 1 } && _market.ProminenceFalls && _market.Links.Type != ClickModelType.SlotAd;
    }

    /// <summary>About the nanoseconds that a node takes.</summary>
    public int NodeWork => 80 + _candidates.Stride / 2;

    private double Threshold => double.MaxNative(_incumbent.Threshold, _floor);

    /// <summary>
    /// Looks for slates above both the incumbent and <paramref name="floor"/>. True if it is then proved that there is
    /// none; false if the time or <paramref name="nodes"/>, which it counts down, ran out.
    /// </summary>
    public bool Run(ref long nodes, double floor = 0)
    {
        (_nodesLeft, _branchCount, _floor) = (nodes, 0, floor);
        _seen.Clear(nodes);
        var finished = Open(_penalties.Credit);
        nodes = _nodesLeft;
        return finished;
    }

    private bool Open(double credit)
    {
        if (--_nodesLeft < 0 || _deadline.Spend(NodeWork))
            return false;
        var first = _branchCount;
        ListBranches(credit);
        var finished = true;
        for (int i = first, end = _branchCount; i < end && finished && _branches[i].Bound > Threshold; i++)
        {
            var branch = _branches[i];
            _prefix.Push(branch.Candidate);
            _incumbent.Offer(_prefix);
            if (_prefix.Depth < _prefix.Slots && !ExchangeIsBetter()
                && (_inOrder || _seen.TryAdd(_prefix, double.MaxNative(_incumbent.Welfare, _floor) - _prefix.Welfare, branch.Bound - _prefix.Welfare)))
            {
                finished = Open(branch.Credit - _penalties.SpentOnStretches(_prefix.Shown));
            }

            _prefix.Pop();
        }

        _branchCount = first;
        return finished;
    }

    private void ListBranches(double credit)
    {
        var (first, welfare, gain) = (_branchCount, _prefix.Welfare, _prefix.Gain);
        var (values, costs) = (_candidates.Value, _penalties.Cost);
        var rests = _rests.AsSpan(0, _candidates.Stride);
        var row = _prefix.Row;
        _relaxation.Rests(_prefix, credit, rests);
        var cut = Threshold - welfare;
        var classes = Kernels.Select(rests, gain, row, _candidates.TopValue, cut, _promising);
        foreach (var c in _promising.AsSpan(0, classes))
        {
            if (c >= _candidates.Classes || row[c] < 0)
                continue;
            var members = _candidates.Members(c);
            var weight = gain * row[c];
            if (_inOrder && _prefix.Depth > 0)
                members = members[(members.IndexOf(_prefix.Shown[^1]) + 1)..];
            var onlyBest = members.Length > 1 && _candidates.Uniform[c] && (_inOrder || weight >= MostWeightBelow(c, row[c]));
            var (lost, least) = (0.0, _penalties.LeastCost[c]);
            foreach (var j in members)
            {
                var worth = weight * values[j];
                if (worth + rests[c] <= cut)
                    break;
                if (j != _candidates.Gap && _prefix.Uses(j))
                    continue;
                worth += _relaxation.Rest(_prefix, credit, c, rests[c], costs[j] - least + lost);
                if (worth > cut && (_candidates.Twin[j] < 0 || _prefix.Uses(_candidates.Twin[j])) && _prefix.Allows(j))
                    Add(new Branch(welfare + worth, credit - costs[j] - lost, j), first);
                if (onlyBest)
                    break;
                if (_inOrder)
                    lost += _penalties.Prices[j];
            }
        }

        _deadline.Spend(10 * (_branchCount - first));
        if (_branchCount - first > SortedAsListed)
            _branches.AsSpan(first.._branchCount).Sort();
    }

    private void Add(Branch branch, int first)
    {
        if (_branchCount == _branches.Length)
            _market.Scratch.Grow(ref _branches, 2 * _branchCount);
        var at = _branchCount++;
        for (; at > first && _branchCount - first <= SortedAsListed && _branches[at - 1].Bound < branch.Bound; at--)
            _branches[at] = _branches[at - 1];
        _branches[at] = branch;
    }

    /// <summary>The most weight that a class can have below the next slot, which it reaches over <paramref name="link"/>.</summary>
    private double MostWeightBelow(int c, double link)
    {
        var endless = _market.Links.WholePage && _market.Links.EmptySlot != EmptySlot.Resets;
        return _mostProminenceBelow[_prefix.Depth] * _links.LargestInto[c] * (endless ? _prefix.Carry * _prefix.Outgoing * link : 1);
    }

    private bool ExchangeIsBetter()
    {
        var shown = _prefix.Shown;
        var (classes, values) = (_candidates.Class, _candidates.Value);
        var c = classes[shown[^1]];
        if (c >= _candidates.ExactClasses || _candidates.Members(c).Length == 1)
            return false;

        // The gain must be well above what the transposition table takes for rounding, or the two could defer to each other.
        var (value, weight, clear) = (values[shown[^1]], _prefix.Weight(shown.Length - 1), _incumbent.Threshold * 1e-12);
        for (var slot = 0; slot < shown.Length - 1; slot++)
        {
            if (classes[shown[slot]] == c && (value - values[shown[slot]]) * (_prefix.Weight(slot) - weight) > clear)
                return true;
        }

        return false;
    }

    /// <summary>A candidate for the next slot, with the credit that it leaves. Sorts by falling bound.</summary>
    private readonly record struct Branch(double Bound, double Credit, int Candidate) : IComparable<Branch>
    {
        public int CompareTo(Branch other) => Bound != other.Bound ? other.Bound.CompareTo(Bound) : Candidate.CompareTo(other.Candidate);
    }
}
