using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>One ad entered in an auction. Immutable.</summary>
/// <param name="Id">Unique within the auction; compared exactly.</param>
/// <param name="Bid">The most that the advertiser pays for a click, from 0 to 10^9.</param>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Ad(string Id, decimal Bid)
{
    // Most ads have none of these, and every pass over the ads is quicker if they cost one test and no room.
    private readonly PageFields? _page;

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

    /// <summary>Boosts or holds back the bid in the score: above 0 and at most 1,000. By default 1.</summary>
    public double? Weight
    {
        get => _page?.Weight;
        init => _page = Keep(Page with { Weight = value });
    }

    /// <summary>What a click is worth to the seller apart from its price, from 0 (the default) to 10^9.</summary>
    public decimal? Value
    {
        get => _page?.Value;
        init => _page = Keep(Page with { Value = value });
    }

    /// <summary>The only slots that the ad may take, counted from 1. By default, any.</summary>
    public ImmutableArray<int> Slots
    {
        get => _page?.Slots ?? default;
        init => _page = Keep(Page with { Slots = value });
    }

    /// <summary>Up to 32 names that <see cref="Rules.MaxPerTag"/> counts, such as a brand and its categories.</summary>
    public ImmutableArray<string> Tags
    {
        get => _page is { Tags.IsDefault: false } ? _page.Tags : [];
        init => _page = Keep(Page with { Tags = value.IsDefaultOrEmpty ? default : value });
    }

    /// <summary>Any JSON, handed back in <see cref="Placement.Meta"/>.</summary>
    public JsonElement? Meta { get; init; }

    internal bool HasContinuation => Continuation is not null || !SlotContinuation.IsDefault;

    internal bool IsForWholePage => _page is not null;

    private PageFields Page => _page ?? PageFields.None;

    /// <summary>What a click adds to the score at a bid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ScoreOfClick(decimal bid) =>
        _page is null ? (double)bid : (Weight ?? 1) * (double)bid + (double)(Value ?? 0);

    /// <summary>
    /// The bid at which the ad's value, which is its quality × <see cref="ScoreOfClick"/>, is as given.
    /// </summary>
    internal double BidFor(double value) => (value / (Quality ?? 1) - (double)(Value ?? 0)) / (Weight ?? 1);

    internal static string? NullIfBlank(string? name) => string.IsNullOrWhiteSpace(name) ? null : name;

    private static PageFields? Keep(PageFields fields) => fields == PageFields.None ? null : fields;

    private sealed record PageFields(
        double? Weight,
        decimal? Value,
        ImmutableArray<int> Slots,
        ImmutableArray<string> Tags
    )
    {
        public static PageFields None { get; } = new(null, null, default, default);
    }
}
