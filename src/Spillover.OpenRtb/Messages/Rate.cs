namespace Spillover.OpenRtb.Messages;

/// <summary>
/// A rate of exchange as a fraction, so that 0.85 EUR is exactly 1 USD at 1 / 0.85, which it would not be at 1.176470….
/// </summary>
/// <param name="Gives">So much of the new currency,</param>
/// <param name="Per">for so much of the old.</param>
internal sealed record Rate(decimal Gives, decimal Per)
{
    // Comparing decimals takes long, and most bids are in the auction's currency.
    private readonly bool _isSame = Gives == Per;

    public static Rate Same { get; } = new(1, 1);

    public Rate Inverse => new(Per, Gives);

    /// <summary>
    /// Not rounded. What would be past the engine's limit is given as twice that, so that nothing overflows.
    /// </summary>
    public decimal Convert(decimal amount)
    {
        if (_isSame)
            return amount;
        var isHuge = (double)amount * (double)Gives / (double)Per > (double)(2 * Limits.Amount);
        return isHuge ? 2 * Limits.Amount : amount * Gives / Per;
    }

    /// <summary>
    /// To a millionth, as the engine's prices are. That keeps the order of any two amounts, or ties them.
    /// </summary>
    public decimal ConvertAndRound(decimal amount) => _isSame ? amount : Round(Convert(amount));

    /// <summary>Without zeros at its end.</summary>
    public static decimal Round(decimal amount) =>
        Math.Round(amount, 6, MidpointRounding.AwayFromZero) / 1.000000000000000000000000000m;
}
