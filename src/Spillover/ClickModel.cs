using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>
/// How ads change the clicks of those below. A link joins each slot to the next, and an ad's click rate is its
/// quality × its slot's prominence × the links within the window above it. Immutable.
/// </summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record ClickModel
{
    /// <summary>What a link depends on. By default nothing.</summary>
    public ClickModelType Type
    {
        get => GivenType ?? ClickModelType.Position;
        init => GivenType = value;
    }

    /// <summary>How many links above an ad count, 1 or more. By default all of them.</summary>
    public int? Window { get; init; }

    /// <summary>What an empty slot does. By default it blocks.</summary>
    public EmptySlot EmptySlot
    {
        get => GivenEmptySlot ?? EmptySlot.Blocks;
        init => GivenEmptySlot = value;
    }

    /// <summary>
    /// For ad-ad: every link, with a row for the ad above, in the order of <see cref="Auction.Ads"/>. The diagonal is
    /// ignored. Excludes <see cref="Pairs"/>, <see cref="Groups"/> and <see cref="Default"/>.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Matrix { get; init; }

    /// <summary>For ad-ad: links between ads, by id. They come before <see cref="Groups"/>.</summary>
    public ImmutableArray<Link> Pairs { get; init; }

    /// <summary>For ad-ad: links between groups.</summary>
    public ImmutableArray<Link> Groups { get; init; }

    /// <summary>For ad-ad: every other link, from 0 to 1. By default 1.</summary>
    public double? Default { get; init; }

    /// <summary>For ad-ad: takes the place of <see cref="Default"/> from an ad to an organic result.</summary>
    public double? AdAboveResult { get; init; }

    /// <summary>The same from a result to an ad.</summary>
    public double? ResultAboveAd { get; init; }

    /// <summary>The same from a result to a result.</summary>
    public double? ResultAboveResult { get; init; }

    internal bool HasResultLinks => (AdAboveResult ?? ResultAboveAd ?? ResultAboveResult) is not null;

    // A model file fills in only what was left out.
    internal ClickModelType? GivenType { get; private init; }

    internal EmptySlot? GivenEmptySlot { get; private init; }
}

/// <summary>The share of attention that passes from one ad or group to the one right below it.</summary>
/// <param name="Above">The upper ad or group.</param>
/// <param name="Below">The lower ad or group.</param>
/// <param name="Factor">From 0 to 1.</param>
public readonly record struct Link(string Above, string Below, double Factor);

/// <summary>What the link between two slots depends on.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public enum ClickModelType
{
    /// <summary>Nothing: every link is 1.</summary>
    Position,

    /// <summary>The ad above, through <see cref="Ad.Continuation"/>.</summary>
    Cascade,

    /// <summary>The ad above and its slot, through <see cref="Ad.SlotContinuation"/>.</summary>
    SlotAd,

    /// <summary>Both ads.</summary>
    AdAd,
}

/// <summary>What becomes of a link that touches an empty slot.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public enum EmptySlot
{
    /// <summary>It is 0.</summary>
    Blocks,

    /// <summary>It is 1.</summary>
    Neutral,

    /// <summary>It is 1, and no link above the empty slot counts below it.</summary>
    Resets,
}
