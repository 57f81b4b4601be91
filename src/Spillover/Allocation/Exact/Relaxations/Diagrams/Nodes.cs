using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Relaxations.Diagrams;

/// <summary>
/// A diagram's nodes, layer by layer. Two steps lead to one node if they lead to the same place, and their attentions
/// agree in their first bits. The node then has the higher attention, so any merging is safe, even by a clash of
/// hashes.
/// </summary>
internal sealed class Nodes(Problem problem)
{
    /// <summary>At this coarseness, a node also forgets the class of its last ad.</summary>
    public const int Coarsest = 7;

    private const int Free = 0;

    private readonly Scratch _scratch = problem.Market.Scratch;
    private readonly bool _fullWindow = problem.Market.Links.FullWindow;

    // A node's attention is a product of known links for its own slot and for each after it that those links reach.
    private readonly int _reach = problem.Market.Links.FullWindow ? 1 : problem.Market.Links.Window;
    private double[] _attention = [];
    private (Place Place, ulong Key)[] _nodes = [];

    // The newest layer's nodes by hash. The top of the page, which is node 0, is never among them.
    private int[] _buckets = [];
    private int _mask;
    private int _coarseness;

    public int Count { get; private set; }

    /// <summary>
    /// By coarseness: the low bits of a double that don't count. The first drops only what rounding changes.
    /// </summary>
    private static ReadOnlySpan<byte> DroppedBits => [8, 45, 48, 50, 52, 54, 63, 63];

    public Place Place(int node) => _nodes[node].Place;

    public Span<double> Attention(int node) => _attention.AsSpan(node * _reach, _reach);

    public void StartAtTop()
    {
        MakeRoom(1);
        _nodes[0] = (new Place(0, 0, 0, Diagrams.Place.Nothing), 0);
        Attention(0).Fill(1);
        Count = 1;
    }

    /// <summary>Forgets all nodes from <paramref name="first"/> on, and starts a layer there.</summary>
    public void StartLayer(int first, int coarseness, int mostNodes)
    {
        Count = first;
        _coarseness = coarseness;
        _mask = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * mostNodes)) - 1;
        _scratch.Grow(ref _buckets, _mask + 1);
        Array.Clear(_buckets, 0, _mask + 1);
    }

    /// <summary>
    /// The node that a step leads to, and the attention that the step itself leaves to that node's slot.
    /// </summary>
    public int After(int node, in Step step, out double left)
    {
        if (Count >= _nodes.Length || (Count + 1) * _reach > _attention.Length)
            MakeRoom(2 * Count);
        var place =
            _coarseness == Coarsest && step.To.Last >= 0 ? step.To with { Last = Diagrams.Place.AnyAd } : step.To;
        var above = Attention(node);
        var own = Attention(Count);
        var links = step.Into * step.OutOf;
        var key = Unsafe.BitCast<Place, ulong>(place);
        for (var ahead = 0; ahead < own.Length; ahead++)
        {
            own[ahead] =
                step.Resets ? 1
                : _fullWindow ? above[0] * links
                : ahead + 1 < own.Length ? above[ahead + 1] * links
                : step.OutOf;
            key =
                (
                    BitOperations.RotateLeft(key, 29)
                    ^ (BitConverter.DoubleToUInt64Bits(own[ahead]) >> DroppedBits[_coarseness])
                ) * 0x9E3779B97F4A7C15;
        }

        left = own[0];
        var at = (int)(key >> 36) & _mask;
        while (_buckets[at] != Free && _nodes[_buckets[at]] != (place, key))
            at = (at + 1) & _mask;
        if (_buckets[at] == Free)
        {
            _buckets[at] = Count;
            _nodes[Count] = (place, key);
            Count++;
            return Count - 1;
        }

        var merged = Attention(_buckets[at]);
        for (var ahead = 0; ahead < own.Length; ahead++)
            merged[ahead] = double.MaxNative(merged[ahead], own[ahead]);
        return _buckets[at];
    }

    private void MakeRoom(int nodes)
    {
        _scratch.Grow(ref _nodes, Math.Max(nodes, 1024));
        _scratch.Grow(ref _attention, Math.Max(nodes, 1024) * _reach);
    }
}
