namespace Spillover.Common;

/// <summary>Draws about a share of some items, by their places. The same seed draws the same places again.</summary>
internal sealed class Draw(double share, long seed)
{
    private readonly Dice _dice = new((ulong)seed);

    /// <summary>Whether the next item is drawn.</summary>
    public bool Next() => _dice.Unit() < share;
}
