using System.Collections.Immutable;
using System.Text.Json;

namespace Spillover;

/// <summary>One ad entered in an auction. Immutable.</summary>
/// <param name="Id">Unique within the auction; compared exactly.</param>
/// <param name="Bid">The most that the advertiser pays for a click, from 0 to 10^9.</param>
public sealed record Ad(string Id, decimal Bid)
{
    /// <summary>
    /// The chance of a click once seen, from 0 to 1. Give it on all ads or none; with none, bids are per view.
    /// </summary>
    public double? Quality { get; init; }

    /// <summary>The lowest bid that enters and the lowest price. By default, the auction's.</summary>
    public decimal? Reserve { get; init; }

    /// <summary>
    /// The category that <see cref="ClickModel.Groups"/> and the group rules speak of. A blank one is none.
    /// </summary>
    public string? Group
    {
        get;
        init => field = NullIfBlank(value);
    }

    /// <summary>
    /// The owner. Ads of one owner never set each other's price. Without one, or with a blank one, the ad owns itself.
    /// </summary>
    public string? Advertiser
    {
        get;
        init => field = NullIfBlank(value);
    }

    /// <summary>What the ad counts towards <see cref="Rules.MaxDuration"/>, from 0 (the default) to 10^9.</summary>
    public decimal? Duration { get; init; }

    /// <summary>
    /// For <see cref="ClickModelType.Cascade"/>: the chance, from 0 to 1, that a reader goes on below this ad.
    /// </summary>
    public double? Continuation { get; init; }

    /// <summary>
    /// For <see cref="ClickModelType.SlotAd"/>: that chance in each slot. The last slot's may be left out.
    /// </summary>
    public ImmutableArray<double> SlotContinuation { get; init; }

    /// <summary>Any JSON, handed back in <see cref="Placement.Meta"/>.</summary>
    public JsonElement? Meta { get; init; }

    internal bool HasContinuation => Continuation is not null || !SlotContinuation.IsDefault;

    private static string? NullIfBlank(string? name) => string.IsNullOrWhiteSpace(name) ? null : name;
}
