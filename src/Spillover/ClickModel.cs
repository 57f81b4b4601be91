using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>
/// How ads change the clicks of those below. A link joins each slot to the next, and an ad's click rate is its
/// quality × its slot's prominence × the links within the window above it. Under
/// <see cref="ClickModelType.Neighbours"/>, the effects of the slots around it take the place of those links.
/// Immutable.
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

    /// <summary>For ad-ad and neighbours: links between ads, by id. They come before <see cref="Groups"/>.</summary>
    public ImmutableArray<Link> Pairs { get; init; }

    /// <summary>For ad-ad and neighbours: links between groups.</summary>
    public ImmutableArray<Link> Groups { get; init; }

    /// <summary>
    /// For ad-ad and neighbours: the link between two of one group, unless one of those lists has it.
    /// </summary>
    public double? SameGroup { get; init; }

    /// <summary>For ad-ad and neighbours: every other link. By default 1.</summary>
    public double? Default { get; init; }

    /// <summary>For ad-ad: takes the place of <see cref="Default"/> from an ad to an organic result.</summary>
    public double? AdAboveResult { get; init; }

    /// <summary>The same from a result to an ad.</summary>
    public double? ResultAboveAd { get; init; }

    /// <summary>The same from a result to a result.</summary>
    public double? ResultAboveResult { get; init; }

    /// <summary>For neighbours: the slots in a row, 1 or more. Slots are numbered row by row. By default 1.</summary>
    public int? Columns { get; init; }

    /// <summary>
    /// For neighbours: the steps from a slot to those that affect it. By default the four that touch it.
    /// </summary>
    public ImmutableArray<GridStep> Reach { get; init; }

    internal bool HasResultLinks => (AdAboveResult ?? ResultAboveAd ?? ResultAboveResult) is not null;

    // A model file fills in only what was left out.
    internal ClickModelType? GivenType { get; private init; }

    internal EmptySlot? GivenEmptySlot { get; private init; }
}

/// <summary>
/// The share of attention that passes from one ad or group to the one right below it. Under neighbours, it is what one
/// does to the clicks of another on any side, and JSON calls the two <c>from</c> and <c>to</c>.
/// </summary>
/// <param name="Above">The upper ad or group; under neighbours, the one that has the effect.</param>
/// <param name="Below">The lower ad or group; under neighbours, the one that is affected.</param>
/// <param name="Factor">From 0 to 1; under neighbours, to 2.</param>
public readonly record struct Link(string Above, string Below, double Factor);

/// <summary>The way from a slot of a grid to one that affects it. It doesn't wrap round the end of a row.</summary>
/// <param name="Rows">The rows down: −1 is the row above.</param>
/// <param name="Columns">The columns to the right: −1 is the column to the left.</param>
/// <param name="Strength">How much of a factor's distance from 1 counts, from 0 to 1.</param>
public readonly record struct GridStep(int Rows, int Columns, double Strength = 1);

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

    /// <summary>No link runs down the page. Each filled slot within reach raises or lowers a slot's clicks.</summary>
    Neighbours,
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
