using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Heuristics;

/// <summary>
/// The scores of slates that each differ a little from the last, on a page without organic results. It checks no rule,
/// and works out only the slots that a change can reach, which is several times as fast as a prefix.
/// </summary>
internal sealed class QuickScore(Problem problem)
{
    private readonly Candidates _candidates = problem.Candidates;
    private readonly ClassLinks _classLinks = problem.Links;
    private readonly double[] _prominence = problem.Market.Prominence.ToArray();
    private readonly int _window = problem.Market.Links.Window;
    private readonly bool _fullWindow = problem.Market.Links.FullWindow;
    private readonly int _reset =
        problem.Market.Links.EmptySlot == EmptySlot.Resets ? problem.Candidates.EmptySlot : Candidates.None;

    // By slot, for the last slate: its candidate, the link into it, its attention, and what it adds.
    private readonly int[] _slate = new int[problem.Market.Slots];
    private readonly double[] _links = new double[problem.Market.Slots];
    private readonly double[] _attention = new double[problem.Market.Slots];
    private readonly double[] _added = new double[problem.Market.Slots];
    private int _length;

    /// <summary>Call when the candidates' values change.</summary>
    public void Forget() => _length = 0;

    public double Of(ReadOnlySpan<int> slate)
    {
        var first = slate.CommonPrefixLength(_slate.AsSpan(0, _length));
        var last = slate.Length - 1;
        while (slate.Length == _length && last > first && slate[last] == _slate[last])
            last--;
        _length = slate.Length;
        for (var slot = first; slot <= Math.Min(last + 1, slate.Length - 1); slot++)
        {
            _slate[slot] = slate[slot];
            _links[slot] =
                slot == 0 ? 1 : double.MaxNative(_classLinks.Between(slot - 1, slate[slot - 1], slate[slot]), 0);
        }

        for (var slot = first; slot <= Math.Min(last + _window, slate.Length - 1); slot++)
        {
            _attention[slot] = AttentionAt(slot);
            _added[slot] = _prominence[slot] * _attention[slot] * _candidates.Value[slate[slot]];
        }

        return Kernels.Sum(_added.AsSpan(0, slate.Length));
    }

    private double AttentionAt(int slot)
    {
        if (_fullWindow)
            return slot == 0 || _slate[slot - 1] == _reset ? 1 : _attention[slot - 1] * _links[slot];
        var attention = 1.0;
        for (var into = slot; into > Math.Max(0, slot - _window) && _slate[into - 1] != _reset; into--)
            attention *= _links[into];
        return attention;
    }
}
