using System.Numerics;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Clicks;

/// <summary>The cascade and slot-ad models: a link is the continuation of the ad above.</summary>
internal sealed class ContinuationLinks : Links
{
    private readonly double[] _continuations;
    private readonly int _views;
    private readonly int _slotStep;
    private readonly int _count;
    private readonly Scratch _scratch;
    private PairMap<int>? _kinds;

    public ContinuationLinks(Auction auction, Items items, Scratch scratch)
        : base(auction)
    {
        var bySlot = Type == ClickModelType.SlotAd && auction.Slots.Length > 1;
        _views = bySlot ? auction.Slots.Length - 1 : 1;
        _slotStep = bySlot ? 1 : 0;
        _count = items.All.Length;
        _scratch = scratch;
        _continuations = scratch.Dirty<double>(_count * _views);
        var all = items.All.AsSpan();
        for (var ad = 0; ad < _count; ad++)
        {
            if (bySlot)
                all[ad].SlotContinuation.AsSpan(0, _views).CopyTo(_continuations.AsSpan(ad * _views));
            else
                _continuations[ad] = all[ad].Continuation ?? 1;
        }
    }

    public override int Views => _views;

    /// <summary>Ad by ad, one for each view.</summary>
    public ReadOnlySpan<double> Continuations => _continuations.AsSpan(0, _count * _views);

    public override double Between(int slot, int above, int below) => _continuations[above * _views + slot * _slotStep];

    /// <summary>The first ad asked about that has the same continuations.</summary>
    public override int Kind(int ad)
    {
        var own = _continuations.AsSpan(ad * _views, _views);
        var hash = 0UL;
        foreach (var continuation in own)
            hash =
                (BitOperations.RotateLeft(hash, 23) ^ BitConverter.DoubleToUInt64Bits(continuation))
                * 0x9E3779B97F4A7C15;
        _kinds ??= new PairMap<int>(_count, _scratch);
        var first = _kinds.Value.GetOrAdd((int)(hash >> 34), (int)(hash & int.MaxValue), ad, out _);
        return own.SequenceEqual(_continuations.AsSpan(first * _views, _views)) ? first : ad;
    }
}
