namespace Spillover.Pricing;

internal static class Money
{
    /// <summary>Rounds a price to the nearest millionth, and then holds it within reserve and bid.</summary>
    public static decimal Round(decimal price, decimal reserve, decimal bid) =>
        WithoutTrailingZeros(Math.Clamp(Math.Round(price, 6, MidpointRounding.AwayFromZero), reserve, bid));

    /// <summary>So that 1.20 and 1.2 are written alike.</summary>
    public static decimal WithoutTrailingZeros(decimal amount)
    {
        while (amount.Scale > 0 && Math.Round(amount, amount.Scale - 1) == amount)
            amount = Math.Round(amount, amount.Scale - 1);
        return amount == 0 ? 0 : amount;
    }
}
