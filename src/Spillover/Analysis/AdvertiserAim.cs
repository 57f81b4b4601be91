namespace Spillover.Analysis;

/// <summary>What a bidder wants. It gets that by scaling all its bids by one number.</summary>
public enum Aim
{
    /// <summary>It doesn't react.</summary>
    Fixed,

    /// <summary>It spends its budget, if bids up to its own limit can.</summary>
    Spend,

    /// <summary>It keeps the worth of its clicks, at the logged bids, over its spend, within any budget.</summary>
    Return,

    /// <summary>It wants the most value less spend.</summary>
    Profit,
}

/// <summary>The aim of one owner. Immutable.</summary>
/// <param name="Advertiser">The advertiser, or the id of an ad that has none.</param>
/// <param name="Aim">What it wants.</param>
public sealed record AdvertiserAim(string Advertiser, Aim Aim)
{
    /// <summary>
    /// The most that it spends in the period of the log, 0 or more. By default <see cref="Aim.Spend"/> has what it
    /// spent there, and <see cref="Aim.Return"/> has none. The other aims pass over it.
    /// </summary>
    public decimal? Budget
    {
        get;
        init => field = value is not < 0 ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>
    /// For those two aims: the share of its limit that the logged bids are, above 0 and up to 1. By default it has no
    /// limit.
    /// </summary>
    public double? Pacing
    {
        get;
        init => field = value is null or (> 0 and <= 1) ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }
}
