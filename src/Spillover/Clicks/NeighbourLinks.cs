using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Clicks;

/// <summary>A slot that affects another, and how much of its factor counts.</summary>
internal readonly record struct Neighbour(int Slot, double Strength)
{
    /// <summary>What a factor multiplies the other slot's clicks by.</summary>
    public double Effect(double factor) => 1 + Strength * (factor - 1);
}

/// <summary>
/// The neighbours model. Its factors are found as those of ad-ad are, but they act on every side and may be above 1.
/// </summary>
internal sealed class NeighbourLinks : GroupLinks
{
    private readonly Grid _grid;

    public NeighbourLinks(Auction auction, Items items, NameIndex names, Scratch scratch)
        : base(auction, items, names, scratch)
    {
        _grid = new Grid(auction.Model!, auction.Slots.Length);
        MostFactor = Math.Max(1, Largest);
        foreach (var pair in Pairs)
            MostFactor = Math.Max(MostFactor, pair.Factor);
    }

    /// <summary>No factor is larger, nor is the 1 of an empty slot.</summary>
    public double MostFactor { get; }

    public ReadOnlySpan<Neighbour> Around(int slot) => _grid.Around(slot);

    public override double Attention(ReadOnlySpan<int> slate, int slot)
    {
        var attention = 1.0;
        foreach (var neighbour in slate[slot] == NoAd ? [] : Around(slot))
        {
            if (slate[neighbour.Slot] != NoAd)
                attention *= neighbour.Effect(Between(0, slate[neighbour.Slot], slate[slot]));
        }

        return attention;
    }

    public override double MostAttention(int slot)
    {
        var attention = 1.0;
        foreach (var neighbour in Around(slot))
            attention *= neighbour.Effect(MostFactor);
        return attention;
    }
}
