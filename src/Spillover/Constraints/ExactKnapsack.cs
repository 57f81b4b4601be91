using Spillover.Compilation;

namespace Spillover.Constraints;

/// <summary>
/// A knapsack in whole units of 10^-27, which add up exactly as decimals do, and several times as fast.
/// </summary>
internal sealed class ExactKnapsack
{
    private const int Decimals = 27;

    private static readonly UInt128[] PowersOfTen = MakePowersOfTen();

    public ExactKnapsack(Knapsack source, Market market)
    {
        Source = source;
        Capacity = InUnits(source.Capacity);
        Amounts = market.Scratch.Dirty<UInt128>(market.Count);
        for (var ad = 0; ad < market.Count; ad++)
            Amounts[ad] = InUnits(source.AmountOf(ad));
    }

    public Knapsack Source { get; }

    public UInt128 Capacity { get; }

    /// <summary>For each ad.</summary>
    public UInt128[] Amounts { get; }

    private static UInt128 InUnits(decimal amount)
    {
        amount = Math.Round(amount, Decimals);
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(amount, bits);
        var digits = new UInt128((uint)bits[2], ((ulong)(uint)bits[1] << 32) | (uint)bits[0]);
        return digits * PowersOfTen[Decimals - amount.Scale];
    }

    private static UInt128[] MakePowersOfTen()
    {
        var powers = new UInt128[Decimals + 1];
        powers[0] = 1;
        for (var power = 1; power <= Decimals; power++)
            powers[power] = 10 * powers[power - 1];
        return powers;
    }
}
