namespace Spillover.OpenRtb;

/// <summary>The seller's choices, which a bid request has no field for. Immutable.</summary>
public sealed record PodOptions
{
    /// <summary>The pod with the most deal bids wins, and only among those the one with the highest sum.</summary>
    public bool PreferDeals { get; init; }

    /// <summary>
    /// What may not repeat in a pod none of whose imps has <c>poddedupe</c>. By default, anything may.
    /// </summary>
    public Dedupe Dedupe { get; init; }

    /// <summary>For the currencies that the request's own <c>ext.prebid.currency.rates</c> don't convert.</summary>
    public CurrencyRates? Rates { get; init; }

    /// <summary>A response whose id isn't the request's loses, where by default it only gets a warning.</summary>
    public bool StrictIds { get; init; }

    /// <summary>For all of a request's pods together, above zero. By default 10 seconds.</summary>
    public TimeSpan TimeLimit
    {
        get;
        init => field = value > TimeSpan.Zero ? value : throw new ArgumentOutOfRangeException(nameof(value));
    } = TimeSpan.FromSeconds(10);
}

/// <summary>What two ads of a pod may not share.</summary>
[Flags]
public enum Dedupe
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Any of their <c>adomain</c>.</summary>
    Domain = 1,

    /// <summary>Any of their <c>cat</c>.</summary>
    Category = 2,

    /// <summary>The <c>crid</c>, within one response.</summary>
    Creative = 4,
}
