// Every way to lay ads out on a page, as a graph with a layer for each slot.
//
// On a page of organic results, what a slot shows depends on how many ads stand above it, so a table by slot and class
// won't do. A node is all that the slots above mean to those below: the results and ads shown so far, how long until
// the next ad may come, the last item where links depend on it, and the attention that is left. An edge fills one slot,
// with a class of ads or with none. So every slate is a path, and the diagram obeys the masks and the rules on all ads
// exactly.
//
// A layer that grows too wide merges nodes of similar attention, and keeps the highest. At worst it also forgets which
// class came last. No score falls as attention rises, so a path is never worth less than its slate.
//
// The diagram depends on no value of an ad and no multiplier, so one serves the slate and all its pivots.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Diagrams;

/// <summary>
/// One slot's filling, and all slots after it in which no ad may stand. Apart from the ad itself, it is worth
/// <see cref="Base"/> + <see cref="Scale"/> × the value of <see cref="Choice"/>.
/// </summary>
internal struct Edge
{
    /// <summary>The <see cref="Base"/> of an edge that no slate takes.</summary>
    public const double Absent = -1e100;

    /// <summary>The slot's prominence × its links.</summary>
    public double Exposure;

    /// <summary>What the organic results add, down to the next choice.</summary>
    public double Base;

    /// <summary>
    /// Under 1 where the edge leaves less attention than the node that it was merged into; 0 at the end.
    /// </summary>
    public double Scale;

    /// <summary>The next node at which an ad may stand, by its number among those.</summary>
    public int Choice;

    /// <summary>The node in the next layer.</summary>
    public int Child;
}

internal sealed class Diagram(Problem problem, Deadline deadline)
{
    /// <summary>The choice that ends every path, and the choice of a node that has none.</summary>
    public const int End = 0;

    private readonly Market _market = problem.Market;
    private readonly int _classes = problem.Candidates.AdClasses;
    private readonly Nodes _nodes = new(problem);
    private readonly Steps _steps = new(problem);

    // By slot: the first node and the first choice of its layer.
    private readonly int[] _firstNode = problem.Market.Scratch.Dirty<int>(problem.Market.Slots + 2);
    private readonly int[] _firstChoice = problem.Market.Scratch.Dirty<int>(problem.Market.Slots + 2);

    // By node: its choice, and its edge without an ad. By choice: its node, and an edge for each class.
    private int[] _choiceOfNode = [];
    private Edge[] _skips = [];
    private int[] _nodeOfChoice = [];
    private Edge[] _edges = [];

    /// <summary>Whether no nodes were merged, so that a wider diagram would be the same.</summary>
    public bool IsExact { get; private set; }

    public int Choices => _firstChoice[_market.Slots];

    public int FirstChoice(int slot) => _firstChoice[slot];

    public int ChoiceOf(int node) => _choiceOfNode[node];

    /// <summary>The edge of a slot without an ad.</summary>
    public ref readonly Edge Skip(int node) => ref _skips[node];

    public ref readonly Edge SkipOfChoice(int choice) => ref _skips[_nodeOfChoice[choice]];

    /// <summary>By class.</summary>
    public Span<Edge> Edges(int choice) => _edges.AsSpan(choice * _classes, _classes);

    /// <summary>The product of the known links that count for a node's slot.</summary>
    public double Attention(int node) => _nodes.Attention(node)[0];

    /// <summary>
    /// Lays it out with about so many nodes and edges in a layer. False if the deadline struck first.
    /// </summary>
    public bool LayOut(int width)
    {
        IsExact = true;
        _nodes.StartAtTop();
        _firstNode[0] = 0;
        _firstNode[1] = 1;
        _firstChoice[0] = End + 1;
        var coarseness = 0;
        for (var slot = 0; slot < _market.Slots; slot++)
        {
            NumberChoices(slot);
            coarseness = Math.Max(0, coarseness - 1);
            while (!TryLayer(slot, coarseness, coarseness == Nodes.Coarsest ? int.MaxValue : width))
            {
                if (deadline.Struck)
                    return false;
                coarseness++;
            }

            IsExact &= coarseness == 0;
            _firstNode[slot + 2] = _nodes.Count;
        }

        for (var slot = _market.Slots - 1; slot >= 0; slot--)
            JoinUp(slot);
        return true;
    }

    private void NumberChoices(int slot)
    {
        var end = _firstNode[slot + 1];
        var choice = _firstChoice[slot];
        _market.Scratch.Grow(ref _choiceOfNode, end);
        _market.Scratch.Grow(ref _skips, end);
        _market.Scratch.Grow(ref _nodeOfChoice, choice + end - _firstNode[slot]);
        for (var node = _firstNode[slot]; node < end; node++)
        {
            _choiceOfNode[node] = End;
            if (!_steps.IsOpen(slot, _nodes.Place(node)))
                continue;
            _choiceOfNode[node] = choice;
            _nodeOfChoice[choice] = node;
            choice++;
        }

        _firstChoice[slot + 1] = choice;
        _market.Scratch.Grow(ref _edges, choice * _classes);
    }

    /// <summary>Makes a slot's edges and the next layer. False if that is too wide, or the deadline struck.</summary>
    private bool TryLayer(int slot, int coarseness, int width)
    {
        var first = _firstNode[slot];
        var end = _firstNode[slot + 1];
        var edges = end - first + (_firstChoice[slot + 1] - _firstChoice[slot]) * _classes;
        _nodes.StartLayer(end, coarseness, mostNodes: (int)Math.Min(edges, 1L + width + _classes));
        var counted = end;
        var size = 0;
        for (var node = first; node < end; node++)
        {
            var place = _nodes.Place(node);
            _skips[node] = problem.Candidates.MayLeaveEmpty
                ? Take(node, slot, _steps.WithoutAd(slot, place))
                : new Edge { Child = -1 };
            var choice = _choiceOfNode[node];
            for (var c = 0; choice != End && c < _classes; c++)
            {
                var step = _steps.WithAd(slot, place, c);
                Edges(choice)[c] = step.Into < 0 ? new Edge { Base = Edge.Absent, Child = -1 } : Take(node, slot, step);
            }

            for (; counted < _nodes.Count; counted++)
                size += _steps.IsOpen(slot + 1, _nodes.Place(counted)) ? 1 + _classes : 1;
            if (size > width || deadline.Spend(choice == End ? 20 : 20 * _classes))
                return false;
        }

        return true;
    }

    /// <summary>Until the edges are joined up, an edge's scale is the attention that it leaves.</summary>
    private Edge Take(int node, int slot, in Step step)
    {
        var exposure = _market.Prominence[slot] * Attention(node) * step.Into;
        var edge = new Edge
        {
            Exposure = exposure,
            Base = exposure * step.ResultValue,
            Child = -1,
        };
        if (slot < _market.Slots - 1)
            edge.Child = _nodes.After(node, step, out edge.Scale);
        return edge;
    }

    private void JoinUp(int slot)
    {
        foreach (ref var skip in _skips.AsSpan(_firstNode[slot].._firstNode[slot + 1]))
            JoinUp(ref skip);
        foreach (ref var edge in _edges.AsSpan((_firstChoice[slot] * _classes)..(_firstChoice[slot + 1] * _classes)))
            JoinUp(ref edge);
    }

    /// <summary>Extends an edge over the nodes that have no choice, whose own edges are joined up already.</summary>
    private void JoinUp(ref Edge edge)
    {
        if (edge.Child < 0)
            return;

        // Where every link counts for all slots below, their score is in proportion to the attention.
        var merged = Attention(edge.Child);
        Debug.Assert(edge.Scale <= merged, "a merged node keeps the highest attention");
        edge.Scale = _market.Links.AttentionOnlyFalls && edge.Scale < merged ? edge.Scale / merged : 1;
        edge.Choice = _choiceOfNode[edge.Child];
        if (edge.Choice != End)
            return;
        ref var next = ref _skips[edge.Child];
        edge.Base += edge.Scale * next.Base;
        edge.Scale *= next.Scale;
        edge.Choice = next.Choice;
    }
}
