// The branches below the search's prefix: the candidates for its next slot, each with a bound. That is the prefix's
// score, what the candidate adds, the allowance that they leave, and the relaxation of the slots below. Both searches
// walk the tree through this class alone.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Solving;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Slots.Search;

/// <summary>A candidate for the next slot, with the allowance that it leaves. Sorts by falling bound.</summary>
internal readonly record struct Branch(double Bound, double Allowance, int Candidate) : IComparable<Branch>
{
    public int CompareTo(Branch other) =>
        Bound != other.Bound ? other.Bound.CompareTo(Bound) : Candidate.CompareTo(other.Candidate);
}

internal sealed class Branching
{
    private readonly Problem _problem;
    private readonly Solve _solve;
    private readonly Candidates _candidates;
    private readonly Multipliers _multipliers;
    private readonly Incumbent _incumbent;
    private readonly Bounder _bounder;
    private readonly SearchTables _tables;
    private readonly Discounts _discounts;
    private readonly ExchangeCuts _cuts;
    private readonly bool _constrained;

    // Whether the relaxation has a better bound for an ad with another penalty than that of its class, less the
    // difference.
    private readonly bool _rescales;

    // For one node: each class's bound on the slots below, and the classes and penalised candidates that pass the cut.
    private readonly double[] _rests;
    private readonly int[] _passingClasses;
    private readonly (double Worth, int Candidate)[] _passing;
    private Branch[] _branches;

    public Branching(Problem problem, Multipliers multipliers, Solve solve, Bounder bounder)
    {
        var scratch = problem.Market.Scratch;
        _problem = problem;
        _solve = solve;
        _candidates = problem.Candidates;
        _multipliers = multipliers;
        _incumbent = solve.Incumbent;
        _bounder = bounder;
        _tables = bounder.Tables;
        _discounts = bounder.Tables.Discounts;
        _cuts = new ExchangeCuts(problem, solve.Incumbent);
        _constrained = problem.Constraints.Any;
        _rescales = bounder.Relaxation.Rescales;
        _rests = scratch.Dirty<double>(_candidates.Stride);
        _passingClasses = scratch.Dirty<int>(_candidates.Stride);
        _passing = scratch.Dirty<(double, int)>(_candidates.Count + 1);
        _branches = scratch.Dirty<Branch>(256);
        Prefix = new Prefix(problem);
        NodeWork = 80 + 20 * problem.Market.Slots + _candidates.Stride;
    }

    /// <summary>Where the search stands.</summary>
    public Prefix Prefix { get; }

    /// <summary>The number of listed branches. Lowering it frees the last.</summary>
    public int Count { get; set; }

    /// <summary>About the nanoseconds that a node takes.</summary>
    public int NodeWork { get; }

    public ref readonly Branch this[int index] => ref _branches[index];

    /// <summary>
    /// Pushes a branch's candidate, and says whether there is reason to look below it. The caller pops it.
    /// </summary>
    public bool Enter(in Branch branch, Transpositions seen)
    {
        var prefix = Prefix;
        prefix.Push(branch.Candidate);
        Debug.Assert(
            _multipliers.Limits.Count > 0 || branch.Bound >= prefix.Score * (1 - Solution.Tolerance) - 1e-290,
            "a branch holds the slate that ends with it"
        );
        _incumbent.Offer(prefix);
        if (prefix.Depth == prefix.Slots || _cuts.Ends(prefix))
            return false;
        var possible = new AtMost(branch.Bound - prefix.Score);
        return seen.TryAdd(prefix, needed: _incumbent.Score - prefix.Score, possible);
    }

    /// <summary>Lists the branches for the top slot that can beat the incumbent, best first.</summary>
    public void ListFirst() => List(_multipliers.Allowance);

    /// <summary>The same below the branch that was just entered.</summary>
    public void ListBelow(in Branch branch) => List(branch.Allowance - _multipliers.SpentOnStretches(Prefix.Shown));

    private void List(double allowance)
    {
        var prefix = Prefix;
        Debug.Assert(_bounder.IsReady, "the bounds are rebuilt after every change, and before any search");
        var cutoff = _incumbent.Cutoff;
        var node = new Node(
            prefix.Gain.Bound,
            allowance,
            allowance - _discounts.Total(prefix.Depth, prefix.Shown),
            cutoff - prefix.Score,
            Count
        );
        var rests = _rests.AsSpan(0, _candidates.Stride);
        var row = prefix.Row.Bounds;
        _bounder.Relaxation.Rests(prefix, node.Discounted, _tables.PlainPenalty, rests);
        ListPenalised(node, row, rests);
        var passing = Kernels.Select(rests, node.Gain, row, _tables.PlainValue, node.Needed, _passingClasses);
        foreach (var c in _passingClasses.AsSpan(0, passing))
        {
            if (c < _candidates.Classes && row[c] >= 0)
                ListPlain(node, c, row[c]);
        }

        _solve.Deadline.Spend(NodeWork + 10 * (Count - node.First));
        _branches.AsSpan(node.First..Count).Sort();
        AssertKnownOptimumIsListed(node, cutoff);
    }

    /// <summary>
    /// The few penalised candidates are the likeliest, and which of them pass is hard to predict, so that takes no
    /// jumps.
    /// </summary>
    private void ListPenalised(in Node node, ReadOnlySpan<double> row, ReadOnlySpan<double> rests)
    {
        var prefix = Prefix;
        var passing = _passing;
        var penalised = _tables.Penalised;
        var discounts = _discounts.Below(prefix.Depth).Slice(1, penalised.Length);
        var gain = node.Gain;
        var needed = node.Needed;
        var rescales = _rescales;
        var count = 0;
        for (var i = 0; i < penalised.Length; i++)
        {
            var (value, undiscounted, j, c) = penalised[i];
            var extra = undiscounted - discounts[i];
            var isFree = !prefix.Uses(j);
            var rest =
                rescales && isFree
                    ? _bounder.Relaxation.Rest(
                        c,
                        row[c],
                        node.Discounted - _tables.PlainPenalty[c] - extra,
                        rests[c],
                        extra
                    )
                    : rests[c] - extra;
            var worth = gain * row[c] * value + rest;
            passing[count] = (worth, j);
            count += (worth > needed ? 1 : 0) & (isFree ? 1 : 0);
        }

        foreach (var (worth, j) in passing.AsSpan(0, count))
            Consider(node, j, row[_candidates.Class[j]], worth, lost: 0);
    }

    /// <summary>The plain candidates of a class, by falling value until none can pass.</summary>
    private void ListPlain(in Node node, int c, double link)
    {
        var prefix = Prefix;
        var values = _candidates.Value;
        var penalties = _multipliers.Penalty;
        var column = _discounts.Column;
        Debug.Assert(!_cuts.InOrder || _discounts.Penalised.IsEmpty, "in order, a discount would be taken twice");
        var inOrder = _cuts.InOrder;
        var members = _tables.FromFirstPlain(c);
        if (inOrder && prefix.Depth > 0)
            members = members[(members.IndexOf(prefix.Shown[^1]) + 1)..];
        var exposure = node.Gain * link;
        var rest = _rests[c];
        var least = _tables.PlainPenalty[c];

        // In order, an ad that is passed over can't be shown later, so the allowance for it is lost.
        var lost = 0.0;
        foreach (var j in members)
        {
            var worth = exposure * values[j];
            if (worth + rest <= node.Needed)
                break;
            var extra = penalties[j] - least + lost;
            worth +=
                _rescales && extra != 0
                    ? _bounder.Relaxation.Rest(c, link, node.Discounted - least - extra, rest, extra)
                    : rest - extra;
            if ((worth > node.Needed) & (column[j] == 0) & (!prefix.Uses(j) | (j == _candidates.EmptySlot)))
                Consider(node, j, link, worth, lost);
            if (inOrder)
                lost += _multipliers.Values[j];
        }
    }

    private void Consider(in Node node, int candidate, double link, double worth, double lost)
    {
        var prefix = Prefix;
        if (link < 0 || _cuts.Excludes(prefix, candidate) || (_constrained && !prefix.Allows(candidate)))
            return;
        var branch = new Branch(
            prefix.Score + worth,
            node.Allowance - _multipliers.Penalty[candidate] - lost,
            candidate
        );
        if (Count == _branches.Length)
            _problem.Market.Scratch.Grow(ref _branches, 2 * Count);
        _branches[Count] = branch;
        Count++;
    }

    [Conditional("DEBUG")]
    private void AssertKnownOptimumIsListed(in Node node, double cutoff)
    {
        if (_solve.Known is not { } known || known.Next(Prefix) is not { } next)
            return;
        var listed = _branches[node.First..Count].Where(branch => branch.Candidate == next).ToList();
        Debug.Assert(!_cuts.Ends(Prefix) && !_cuts.Excludes(Prefix, next), "a cut skips the known optimum");
        Debug.Assert(listed.Count > 0 || !known.MustPass(cutoff), "a bound pruned the known optimum");
        foreach (var branch in listed)
            known.AssertBound(branch.Bound, Part.Slots);
    }

    /// <summary>What listing needs of a prefix.</summary>
    /// <param name="Gain">The bound of <see cref="Prefix.Gain"/>.</param>
    /// <param name="Allowance">What the prefix leaves.</param>
    /// <param name="Discounted">That, less the discounts below the next slot.</param>
    /// <param name="Needed">A branch must add more than this.</param>
    /// <param name="First">Where its list starts.</param>
    private readonly record struct Node(double Gain, double Allowance, double Discounted, double Needed, int First);
}
