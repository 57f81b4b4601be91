// The relaxation over a diagram: the longest path, where an edge is worth its best ad less that ad's penalty, and the
// organic results that follow. Every slate is a path that is worth at least its own score − penalties.
//
// Where every link counts for all slots below, a real rest is in proportion to the attention. The bound at a node's own
// attention, allowance included, is then scaled down to that of the prefix. Where no ad can follow, the allowance is
// dropped altogether.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Diagrams;

internal sealed class DiagramRelaxation : Relaxation
{
    private readonly Diagram _diagram;
    private readonly int _classes;

    // The slots of the last prefix that was asked about, and its node after each number of them.
    private readonly int[] _shown;
    private readonly int[] _nodes;
    private int _depth;

    // For each class in that prefix's next slot: the share of the allowance that counts.
    private readonly double[] _shares;

    // By choice: the best score − penalties from there down.
    private double[] _values = [];
    private int _width;
    private bool _isLaidOut;

    public DiagramRelaxation(Problem problem, Multipliers multipliers, Deadline deadline)
        : base(problem, multipliers)
    {
        _diagram = new Diagram(problem, deadline);
        _classes = Candidates.AdClasses;
        _shown = Market.Scratch.Dirty<int>(Market.Slots);
        _nodes = Market.Scratch.Zeroed<int>(Market.Slots + 1);
        _shares = Market.Scratch.Zeroed<double>(Stride);
        Refine(0, null);
    }

    public override double ExpectedWork => _isLaidOut ? BuildWork : 1;

    public override bool Rescales => true;

    private long BuildWork => 30L * Market.Slots + (_diagram.Choices - _diagram.FirstChoice(0)) * (10L + 3 * _classes);

    /// <summary>A diagram only ever gets wider, since laying one out takes as long as many builds.</summary>
    public override void Refine(int level, Prefix? good)
    {
        var width = (int)
            Math.Clamp(
                (long)Effort.DiagramWidth << Math.Min(2 * level, 20),
                1,
                Math.Max(1, Effort.MostTableSize / (2 * Market.Slots))
            );
        if (width <= _width || (_isLaidOut && _diagram.IsExact))
            return;
        _depth = 0;
        _isLaidOut = _diagram.LayOut(width);
        _width = _isLaidOut ? width : 0;
        if (_isLaidOut)
            Market.Scratch.Grow(ref _values, _diagram.Choices);
    }

    public override bool Build(Deadline deadline)
    {
        if (!_isLaidOut)
            return false;
        Debug.Assert(Multipliers.Limits.Count == 0, "scaling a penalty down is safe only while none is negative");
        Work = BuildWork;
        _values[Diagram.End] = 0;
        for (var slot = Market.Slots - 1; slot >= 0; slot--)
        {
            var first = _diagram.FirstChoice(slot);
            var end = _diagram.FirstChoice(slot + 1);
            for (var choice = first; choice < end; choice++)
                _values[choice] = BestAt(choice, slot);
            if (deadline.Spend(3L * (end - first) * _classes))
                return false;
        }

        return true;
    }

    public override void Tails(Prefix prefix, Span<double> tails) => Rests(prefix, 0, [], tails);

    public override void Rests(Prefix prefix, double allowance, ReadOnlySpan<double> leastPenalty, Span<double> rests)
    {
        var node = NodeOf(prefix);
        var own = prefix.Carry * prefix.Outgoing.Bound;
        var merged = _diagram.Attention(node);
        Debug.Assert(own <= merged * (1 + 1e-12) + 1e-300, "a node has at least the attention of its prefixes");
        var scale = Market.Links.AttentionOnlyFalls && own < merged ? own / merged : 1;
        rests.Fill(Edge.Absent);
        _shares.AsSpan(0, Stride).Clear();
        if (Candidates.MayLeaveEmpty)
        {
            ref readonly var skip = ref _diagram.Skip(node);
            _shares[_classes] = scale * skip.Scale;
            rests[_classes] = scale * Tail(skip) + _shares[_classes] * allowance;
        }

        var choice = _diagram.ChoiceOf(node);
        var edges = choice == Diagram.End ? [] : _diagram.Edges(choice);
        for (var c = 0; c < edges.Length; c++)
        {
            if (edges[c].Base == Edge.Absent)
                continue;
            var slotPenalty = Multipliers.InSlot(prefix.Depth, c);
            _shares[c] = scale * edges[c].Scale;
            rests[c] = scale * Tail(edges[c]);
            rests[c] += leastPenalty.IsEmpty ? -slotPenalty : _shares[c] * (allowance - leastPenalty[c] - slotPenalty);
        }
    }

    public override double Rest(int c, double link, double left, double rest, double extra) =>
        rest - _shares[c] * extra;

    public override void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var first = _diagram.FirstChoice(slot + 1);
        var end = _diagram.FirstChoice(slot + 2);
        for (var i = 0; i < candidates.Length; i++)
        {
            var c = Candidates.Class[candidates[i]];
            var value = Candidates.Value[candidates[i]];
            var penalty = Multipliers.Penalty[candidates[i]] + Multipliers.InSlot(slot + 1, c);
            for (var choice = first; choice < end && margins[i] > 0; choice++)
            {
                ref var edge = ref _diagram.Edges(choice)[c];
                margins[i] = double.MinNative(
                    margins[i],
                    _values[choice] - (edge.Exposure * value - penalty + Tail(edge))
                );
            }
        }

        if (deadline.Spend(3L * (end - first) * candidates.Length))
            margins.Clear();
    }

    private double Tail(in Edge edge) => edge.Base + edge.Scale * _values[edge.Choice];

    private double BestAt(int choice, int slot)
    {
        var edges = _diagram.Edges(choice);
        var topValues = Candidates.TopValue.AsSpan(0, edges.Length);
        var topPenalties = Multipliers.TopPenalty.AsSpan(0, edges.Length);
        var best = Tail(_diagram.SkipOfChoice(choice));
        for (var c = 0; c < edges.Length; c++)
            best = double.MaxNative(
                best,
                edges[c].Exposure * topValues[c] - topPenalties[c] + Tail(edges[c]) - Multipliers.InSlot(slot, c)
            );
        var values = Candidates.Value;
        var penalties = Multipliers.Penalty;
        foreach (var (j, c) in Multipliers.Extras)
            best = double.MaxNative(
                best,
                edges[c].Exposure * values[j] - penalties[j] + Tail(edges[c]) - Multipliers.InSlot(slot, c)
            );
        return best;
    }

    /// <summary>Walks down from the last slot that the prefix shares with the one before.</summary>
    private int NodeOf(Prefix prefix)
    {
        var shown = prefix.Shown;
        for (var slot = shown.CommonPrefixLength(_shown.AsSpan(0, _depth)); slot < shown.Length; slot++)
        {
            var c = Candidates.Class[shown[slot]];
            var node = _nodes[slot];
            _shown[slot] = shown[slot];
            _nodes[slot + 1] =
                c == _classes ? _diagram.Skip(node).Child : _diagram.Edges(_diagram.ChoiceOf(node))[c].Child;
        }

        Debug.Assert(_nodes[shown.Length] >= 0, "every slate is a path");
        _depth = shown.Length;
        return _nodes[_depth];
    }
}
