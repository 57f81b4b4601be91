using System.Runtime.InteropServices;

namespace Spillover.Learning.Fitting;

/// <summary>How firmly a node is drawn to its parent. All but the first three are chosen for each log.</summary>
internal enum Level : byte
{
    Fixed,
    Loose,
    Broad,
    Quality,
    Query,
    Scale,
    Presence,
    GroupLink,
    Link,
}

/// <summary>
/// The values of a model in a forest, each drawn to its parent by a <see cref="Prior"/>. A probability is held as its
/// log-odds, and a scale as its log. A parent comes before its children.
/// </summary>
internal sealed class Tree
{
    private readonly List<Node> _nodes = [];

    public int Count => _nodes.Count;

    public ReadOnlySpan<Node> Nodes => CollectionsMarshal.AsSpan(_nodes);

    /// <summary>A node without a parent, which starts at a probability and is drawn to it.</summary>
    public int AddRoot(double probability, Level level) =>
        Add(new Node(-1, level, IsScale: false, Math.Log(probability / (1 - probability))));

    public int AddScale(double scale, Level level) => Add(new Node(-1, level, IsScale: true, Math.Log(scale)));

    public int Add(int parent, Level level) => Add(_nodes[parent] with { Parent = parent, Level = level });

    public bool Has(Level level) => _nodes.Exists(node => node.Level == level);

    /// <summary>A point of which the first nodes are known. Each other starts at its parent.</summary>
    public double[] Start(double[] first)
    {
        var point = new double[Count];
        first.CopyTo(point, 0);
        for (var i = first.Length; i < Count; i++)
            point[i] = _nodes[i].Parent < 0 ? _nodes[i].Centre : point[_nodes[i].Parent];
        return point;
    }

    private int Add(Node node)
    {
        _nodes.Add(node);
        return Count - 1;
    }

    internal readonly record struct Node(int Parent, Level Level, bool IsScale, double Centre)
    {
        public double ValueAt(double point) =>
            IsScale ? Math.Exp(point) : Math.Clamp(1 / (1 + Math.Exp(-point)), 1e-12, 1 - 1e-12);

        /// <summary>The slope of the log of its value.</summary>
        public double SlopeAt(double value) => IsScale ? 1 : 1 - value;
    }
}
