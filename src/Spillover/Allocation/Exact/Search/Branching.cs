// The branches below a prefix: the candidates for its next slot, each with a bound. That is the prefix's welfare, what the
// candidate adds, the credit that they leave, and the relaxation of the slots below.
//
// Some branches are cut because an exchange of two ads does as well. Within a class an exchange changes no link.
//  - A better ad below a worse one of its class, in a slot of no more weight; or a worse ad below, in one of clearly more.
//  - An ad whose chain has a better one that is not yet shown, once no later slot can have more weight than its own.
//  - The later of two ads of a chain that have the same value, before the earlier.
//  - Two neighbours in a cascade that are clearly better the other way round.
// Each exchange gains welfare, or loses none and brings a better ad forward. Among the optimal slates, take the one whose sets of
// ads shown, compared from the foot of the page upwards, are furthest forward. The transposition table may swap its top for
// another with the same set, but that changes no set further down, so no cut ever applies to it.
// With one class and falling weights some optimal slate is in the order of value, and only such slates are searched.

using Spillover.Allocation.Exact.Bounds;
using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Search;

/// <summary>A candidate for the next slot, with the credit that it leaves. Sorts by falling bound.</summary>
internal readonly record struct Branch(double Bound, double Credit, int Candidate) : IComparable<Branch>
{
    public int CompareTo(Branch other) => Bound != other.Bound ? other.Bound.CompareTo(Bound) : Candidate.CompareTo(other.Candidate);
}

internal sealed class Branching
{
    // So many branches are kept in order by insertion; more are sorted afterwards.
    private const int SortedAsListed = 32;

    private const double Nothing = -1e100;

    private readonly Market _market;
    private readonly Candidates _candidates;
    private readonly ClassLinks _links;
    private readonly Multipliers _multipliers;
    private readonly Relaxation _relaxation;
    private readonly Prefix _prefix;
    private readonly Incumbent _incumbent;
    private readonly Deadline _deadline;
    private readonly Discounts _discounts;
    private readonly double[] _rests;
    private readonly double[] _mostProminenceBelow;
    private readonly int[] _promising;
    private readonly bool _inOrder, _attentionOnlyFalls, _ruled, _cascades;

    // Of each class's candidates without a price of their own: where they start, the most value and the least cost.
    private readonly int[] _firstPlain;
    private readonly double[] _plainValue, _plainCost;
    private (double Value, double Extra, int Candidate, int Class)[] _priced = [];
    private (double Worth, int Candidate)[] _passing = [];
    private Branch[] _branches;

    public Branching(SolverState state)
    {
        (_market, _candidates, _links, _multipliers) = (state.Market, state.Candidates, state.Links, state.Multipliers);
        (_relaxation, _prefix, _incumbent, _deadline) = (state.Relaxation, state.Prefix, state.Incumbent, state.Deadline);
        _discounts = new Discounts(state);
        Seen = new Transpositions(_market, _candidates, _links, state.Rules);
        (_rests, _firstPlain) = (_market.Scratch.Dirty<double>(_candidates.Stride), _market.Scratch.Dirty<int>(_candidates.Stride));
        (_plainValue, _plainCost) = (_market.Scratch.Zeroed<double>(_candidates.Stride), _market.Scratch.Filled(_candidates.Stride, -Nothing));
        Array.Clear(_plainCost, 0, _candidates.Classes);
        _ruled = state.Rules.Any;
        _promising = _market.Scratch.Dirty<int>(_candidates.Stride);
        _branches = _market.Scratch.Dirty<Branch>(256);
        _mostProminenceBelow = _market.Scratch.Zeroed<double>(_market.Slots);
        for (var slot = _market.Slots - 2; slot >= 0; slot--)
            _mostProminenceBelow[slot] = Math.Max(_mostProminenceBelow[slot + 1], _market.Prominence[slot + 1]);
        _attentionOnlyFalls = _market.Links.WholePage && _market.Links.EmptySlot != EmptySlot.Resets;
        _cascades = _market.Links is { WholePage: true, Type: ClickModelType.Cascade } && state.Rules.Distance == 1 && _candidates.ExactClasses == _candidates.AdClasses;
        _inOrder = _candidates is { Classes: 1, ExactClasses: 1 } && _market.ProminenceFalls && _market.Links.Type != ClickModelType.SlotAd;
    }

    /// <summary>The prefixes that were entered.</summary>
    public Transpositions Seen { get; }

    /// <summary>The number of listed branches. Lowering it frees the last.</summary>
    public int Count { get; set; }

    /// <summary>Branches whose bound is no higher are left out, even if they could beat the incumbent.</summary>
    public double Floor { get; set; }

    /// <summary>About the nanoseconds that a node takes.</summary>
    public int NodeWork => 80 + 20 * _market.Slots + _candidates.Stride;

    /// <summary>Whether ads go in the order of their values.</summary>
    public bool InOrder => _inOrder;

    public ref readonly Branch this[int index] => ref _branches[index];

    /// <summary>Pushes a branch's candidate, and says whether there is reason to look below it. The caller pops it.</summary>
    public bool Enter(in Branch branch)
    {
        var prefix = _prefix;
        prefix.Push(branch.Candidate);
        _incumbent.Offer(prefix);
        return prefix.Depth < prefix.Slots && !ExchangeIsBetter() && Seen.TryAdd(prefix, _incumbent.Welfare - prefix.Welfare, branch.Bound - prefix.Welfare);
    }

    /// <summary>Call when the relaxation was built anew.</summary>
    public void Prepare()
    {
        // In order, an ad that is passed over loses its whole price anyway.
        _discounts.Update(_prefix.Depth, none: _inOrder);
        var (column, costs, values) = (_discounts.Column, _multipliers.Cost, _candidates.Value);
        _candidates.TopValue.AsSpan(0, _candidates.Classes).CopyTo(_plainValue);
        _firstPlain.AsSpan(0, _candidates.Classes).Clear();
        foreach (var j in _discounts.Priced)
        {
            var c = _candidates.Class[j];
            var members = _candidates.Members(c);
            ref var first = ref _firstPlain[c];
            while (first < members.Length && column[members[first]] > 0)
                first++;
            _plainValue[c] = first < members.Length ? values[members[first]] : Nothing;
        }

        for (var c = 0; (_ruled || _inOrder) && c < _candidates.Classes; c++)
        {
            var least = -Nothing;
            foreach (var j in _candidates.Members(c))
                least = column[j] == 0 ? double.MinNative(least, costs[j]) : least;
            _plainCost[c] = least == -Nothing ? 0 : least;
        }
        _market.Scratch.Grow(ref _priced, _discounts.Priced.Length);
        _market.Scratch.Grow(ref _passing, _discounts.Priced.Length + 1);
        foreach (var j in _discounts.Priced)
            _priced[column[j] - 1] = (values[j], costs[j] - _plainCost[_candidates.Class[j]], j, _candidates.Class[j]);
    }

    /// <summary>Lists the branches below the one that was just entered.</summary>
    public void ListBelow(in Branch branch) => List(branch.Credit - _multipliers.SpentOnStretches(_prefix.Shown));

    /// <summary>Appends the branches that can beat the incumbent, best first. <paramref name="credit"/> is what the prefix leaves.</summary>
    public void List(double credit)
    {
        var prefix = _prefix;
        var rests = _rests.AsSpan(0, _candidates.Stride);
        var node = new Node(prefix.Gain, credit, credit - _discounts.Total(prefix.Shown), double.MaxNative(_incumbent.Cutoff, Floor) - prefix.Welfare, Count);
        var row = prefix.Row;
        _relaxation.Rests(prefix, node.Discounted, _plainCost, rests);
        ListPriced(node, row, rests);
        foreach (var c in _promising.AsSpan(0, Kernels.Select(rests, node.Gain, row, _plainValue, node.Cut, _promising)))
        {
            if (c < _candidates.Classes && row[c] >= 0)
                ListPlain(node, c, row[c]);
        }

        _deadline.Spend(NodeWork + 10 * (Count - node.First));
        if (Count - node.First > SortedAsListed)
            _branches.AsSpan(node.First..Count).Sort();
    }

    /// <summary>The few candidates with a price are the likeliest, and which of them pass is hard to predict, so that takes no jumps.</summary>
    private void ListPriced(in Node node, ReadOnlySpan<double> row, ReadOnlySpan<double> rests)
    {
        var (prefix, passing, count) = (_prefix, _passing, 0);
        var discounts = _discounts.Below(prefix.Depth)[1..];
        var priced = _priced.AsSpan(0, discounts.Length);
        var (gain, cut, scaled) = (node.Gain, node.Cut, _attentionOnlyFalls);
        for (var i = 0; i < priced.Length; i++)
        {
            var (value, extra, j, c) = priced[i];
            extra -= discounts[i];
            var worth = gain * row[c] * value + (scaled ? _relaxation.Rest(c, row[c], node.Discounted - _plainCost[c] - extra, rests[c], extra) : rests[c] - extra);
            passing[count] = (worth, j);
            count += (worth > cut ? 1 : 0) & (prefix.Uses(j) ? 0 : 1);
        }

        foreach (var (worth, j) in passing.AsSpan(0, count))
            Consider(node, j, row[_candidates.Class[j]], worth, 0);
    }

    /// <summary>The other candidates of a class, by falling value until none can pass.</summary>
    private void ListPlain(in Node node, int c, double link)
    {
        var prefix = _prefix;
        var (values, costs, column) = (_candidates.Value, _multipliers.Cost, _discounts.Column);
        var members = _candidates.Members(c)[_firstPlain[c]..];
        var (weight, rest, least, lost) = (node.Gain * link, _rests[c], _plainCost[c], 0.0);
        if (_inOrder && prefix.Depth > 0)
            members = members[(members.IndexOf(prefix.Shown[^1]) + 1)..];
        foreach (var j in members)
        {
            var (worth, extra) = (weight * values[j], costs[j] - least + lost);
            if (worth + rest <= node.Cut)
                break;
            worth += _attentionOnlyFalls && extra != 0 ? _relaxation.Rest(c, link, node.Discounted - least - extra, rest, extra) : rest - extra;
            if ((worth > node.Cut) & (column[j] == 0) & (!prefix.Uses(j) | (j == _candidates.Gap)))
                Consider(node, j, link, worth, lost);
            if (_inOrder)
                lost += _multipliers.Values[j];
        }
    }

    private void Consider(in Node node, int j, double link, double worth, double lost)
    {
        var c = _candidates.Class[j];
        if (link >= 0 && !MustWait(j, _candidates.Above[j], c, node.Gain * link, link) && (!_ruled || _prefix.Allows(j)) && !(_cascades && SwapIsBetter(j, c)))
            Add(new Branch(_prefix.Welfare + worth, node.Credit - _multipliers.Cost[j] - lost, j), node.First);
    }

    /// <summary>Whether the candidate before this one in its chain is free, and should go first.</summary>
    private bool MustWait(int candidate, int before, int c, double weight, double link) =>
        before >= 0 && !_prefix.Uses(before) && (_inOrder || _candidates.Value[before] == _candidates.Value[candidate] || weight >= MostWeightBelow(c, link));

    private void Add(Branch branch, int first)
    {
        if (Count == _branches.Length)
            _market.Scratch.Grow(ref _branches, 2 * Count);
        var at = Count++;
        for (; at > first && Count - first <= SortedAsListed && _branches[at - 1].Bound < branch.Bound; at--)
            _branches[at] = _branches[at - 1];
        _branches[at] = branch;
    }

    /// <summary>The most weight that a class can have below the next slot, which it reaches over <paramref name="link"/>.</summary>
    private double MostWeightBelow(int c, double link) =>
        _mostProminenceBelow[_prefix.Depth] * _links.LargestInto[c] * (_attentionOnlyFalls ? _prefix.Carry * _prefix.Outgoing * link : 1);

    /// <summary>In a cascade over the whole page, two neighbours can change places with no effect on any other slot.</summary>
    private bool SwapIsBetter(int candidate, int c)
    {
        var slot = _prefix.Depth;
        if (slot == 0 || _prefix.Shown[^1] == _candidates.Gap || candidate == _candidates.Gap)
            return false;
        var (value, upper) = (_candidates.Value[candidate], _candidates.Value[_prefix.Shown[^1]]);
        var gain = _market.Prominence[slot - 1] * (value - upper) + _market.Prominence[slot] * (_links.Columns[c] * upper - _prefix.Outgoing * value);
        return _prefix.Carry * gain > _incumbent.Cutoff * 1e-12;
    }

    private bool ExchangeIsBetter()
    {
        var prefix = _prefix;
        var shown = prefix.Shown;
        if (_candidates.Crowded.IsEmpty)
            return false;
        var (classes, values, above, largestInto) = (_candidates.Class, _candidates.Value, _candidates.Above, _links.LargestInto);
        var c = classes[shown[^1]] < _candidates.ExactClasses ? classes[shown[^1]] : -1;

        // The gain must be well above what the transposition table takes for rounding, or the two could defer to each other.
        var (value, weight, clear) = (values[shown[^1]], prefix.Weight(shown.Length - 1), _incumbent.Cutoff * 1e-12);
        var future = _mostProminenceBelow[shown.Length - 1] * (_attentionOnlyFalls ? prefix.Carry : 1);
        for (var slot = 0; slot < shown.Length - 1; slot++)
        {
            var (j, earlier) = (shown[slot], prefix.Weight(slot));
            if (classes[j] == c && (values[j] < value ? earlier >= weight : (values[j] - value) * (weight - earlier) > clear))
                return true;
            if ((earlier >= future * largestInto[classes[j]]) & (above[j] >= 0) & !prefix.Uses(Math.Max(above[j], 0)))
                return true;
        }

        return false;
    }

    /// <summary>What listing needs of a prefix. A branch must add more than the cut, and the list starts at <paramref name="First"/>.</summary>
    private readonly record struct Node(double Gain, double Credit, double Discounted, double Cut, int First);
}
