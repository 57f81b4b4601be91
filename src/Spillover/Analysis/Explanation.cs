using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover.Analysis;

/// <summary>An outcome, and why each ad won or lost. Immutable.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Explanation
{
    internal Explanation(Outcome outcome, ImmutableArray<AdExplanation> ads)
    {
        Outcome = outcome;
        Ads = ads;
    }

    /// <summary>What <see cref="Auctioneer.Run"/> gives.</summary>
    public Outcome Outcome { get; }

    /// <summary>The shown ads from the top, and then the others by falling bid × quality.</summary>
    public ImmutableArray<AdExplanation> Ads { get; }
}

/// <summary>Why one ad won or lost.</summary>
public sealed record AdExplanation
{
    internal AdExplanation(Ad ad, decimal reserve)
    {
        Ad = ad;
        Reserve = reserve;
    }

    /// <summary>The ad as it was entered.</summary>
    public Ad Ad { get; }

    /// <summary>Its own reserve, or the auction's.</summary>
    public decimal Reserve { get; }

    /// <summary>Where it is shown, if it is.</summary>
    public Placement? Placement { get; internal init; }

    /// <summary>
    /// The prominence of its slot. Its click rate is its quality × this × each of <see cref="Links"/> and
    /// <see cref="Neighbours"/>.
    /// </summary>
    public double? Prominence { get; internal init; }

    /// <summary>The links that count for its slot, from the top.</summary>
    public ImmutableArray<SlotLink> Links { get; internal init; } = [];

    /// <summary>Under the neighbours model: what each filled slot within reach does to its clicks.</summary>
    public ImmutableArray<NeighbourEffect> Neighbours { get; internal init; } = [];

    /// <summary>Under the neighbours model: what it does to each filled slot that has it within reach.</summary>
    public ImmutableArray<NeighbourEffect> Affects { get; internal init; } = [];

    /// <summary>
    /// The slate that set its price, unless the allocator is rank or the price its bid. Null where its owner pays the
    /// reserve whatever that slate is.
    /// </summary>
    public Pivot? Pivot { get; internal init; }

    /// <summary>Under rank with GSP: the ad that set its price, if any.</summary>
    public string? Rival { get; internal init; }

    /// <summary>If it gets no clicks: every reason that applies.</summary>
    public ImmutableArray<Reason> Reasons { get; internal init; } = [];

    /// <summary>If it gets no clicks, and this was asked for: the bid that would get some.</summary>
    public Threshold? Threshold { get; internal init; }
}

/// <summary>The link from one slot to the next.</summary>
/// <param name="Slot">The upper slot, from 1.</param>
/// <param name="Above">Its ad or organic result, or null if it is empty.</param>
/// <param name="Below">That of the lower slot, or null.</param>
/// <param name="Factor">The share of attention that passes.</param>
public readonly record struct SlotLink(int Slot, string? Above, string? Below, double Factor);

/// <summary>An effect between a shown ad and another slot of a grid.</summary>
/// <param name="Slot">The other slot, from 1.</param>
/// <param name="Id">Its ad or organic result.</param>
/// <param name="Factor">What the affected click rate is multiplied by, with the step's strength taken in.</param>
public readonly record struct NeighbourEffect(int Slot, string Id, double Factor);

/// <summary>
/// Under VCG, the best slate if an owner bid only its reserves. Under GSP, the slate that would tie with the chosen one
/// if it bid only its prices.
/// </summary>
/// <param name="Slots">The ad of each slot, or null where it has none.</param>
/// <param name="Welfare">Its welfare at those bids.</param>
public sealed record Pivot(ImmutableArray<string?> Slots, double Welfare)
{
    /// <summary>Its score at those bids, which is what sets the price.</summary>
    public double Score { get; init; } = Welfare;
}

/// <summary>One reason why an ad gets no clicks.</summary>
/// <param name="Kind">The reason.</param>
/// <param name="Against">The shown ads or results that it lost to in this way.</param>
public sealed record Reason(ReasonKind Kind, ImmutableArray<string> Against)
{
    /// <summary>For a rule: its name and what it does to the ad, as a sentence. Otherwise null.</summary>
    public string? Text { get; internal init; }
}

/// <summary>
/// The least bid, to a millionth, at which an ad would be shown with a click rate above 0, all else staying the same.
/// </summary>
/// <param name="Bid">Null if no bid up to the limit of 10^9 would do, or if the search timed out.</param>
/// <param name="TimedOut">Whether time ran out before it was found.</param>
public sealed record Threshold(decimal? Bid, bool TimedOut = false)
{
    /// <summary>
    /// Under <see cref="Allocator.Exact"/>, as a rule: the ad in each slot of the slate that would first give it clicks
    /// as its bid rose. Otherwise it is empty.
    /// </summary>
    public ImmutableArray<string?> Slots { get; internal init; } = [];

    /// <summary>Whether the bid and the time-out are the same.</summary>
    public bool Equals(Threshold? other) => other is not null && (Bid, TimedOut) == (other.Bid, other.TimedOut);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Bid, TimedOut);
}

/// <summary>Why an ad gets no clicks.</summary>
public enum ReasonKind
{
    /// <summary>Its bid is below its reserve.</summary>
    BelowReserve,

    /// <summary>Its advertiser has as many shown ads as it may.</summary>
    MaxPerAdvertiser,

    /// <summary>Its group has as many shown ads as it may.</summary>
    MaxPerGroup,

    /// <summary>A slot that is empty, or holds an ad of lower bid × quality, is too near an ad of its group.</summary>
    MinGroupDistance,

    /// <summary>It is longer than the time that the shown ads leave, or than all the time there is.</summary>
    MaxDuration,

    /// <summary>Its quality is 0, or every slot's prominence is.</summary>
    NoClicks,

    /// <summary>It could take part, but the allocator found no slate with clicks for it that it prefers.</summary>
    Outbid,

    /// <summary>One of its tags has as many shown ads as it may.</summary>
    MaxPerTag,

    /// <summary>The page has as many ads as it may.</summary>
    MaxAds,

    /// <summary>A slot that has no ad, or holds a lower one, is too near another ad.</summary>
    MinAdDistance,

    /// <summary>Every slot that ads may take holds another ad.</summary>
    AdSlots,

    /// <summary>So does every slot of its own list that is open to ads, if there is any.</summary>
    Slots,

    /// <summary>
    /// The rules would let it take the slot of an organic result, but that would not raise the score.
    /// </summary>
    Organic,

    /// <summary>Its own organic result is shown above every slot that it may take.</summary>
    ShowOnce,

    /// <summary>Of the listed slates that may be shown, none gives it clicks.</summary>
    NotListed,
}
