using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Json;

namespace Spillover;

/// <summary>
/// What a record says was shown and billed. Another system's record may have only the slots, so all else is null where
/// it is left out. Each property means what that of <see cref="Outcome"/> does. Immutable.
/// </summary>
public sealed record RecordedOutcome
{
    internal RecordedOutcome() { }

    /// <summary>The slots that it lists, in its own order. Any other has no ad.</summary>
    public ImmutableArray<RecordedSlot> Slots { get; internal init; } = [];

    /// <inheritdoc cref="Outcome.Welfare"/>
    public double? Welfare { get; internal init; }

    /// <inheritdoc cref="Outcome.Revenue"/>
    public double? Revenue { get; internal init; }

    /// <inheritdoc cref="Outcome.Score"/>
    public double? Score { get; internal init; }

    /// <inheritdoc cref="Outcome.OrganicValueLost"/>
    public double? OrganicValueLost { get; internal init; }

    /// <summary>The name of what chose the slate.</summary>
    public string? Allocator { get; internal init; }

    /// <inheritdoc cref="Outcome.Pricing"/>
    public PricingRule? Pricing { get; internal init; }

    /// <inheritdoc cref="Outcome.Optimal"/>
    public bool? Optimal { get; internal init; }

    /// <inheritdoc cref="Outcome.UpperBound"/>
    public double? UpperBound { get; internal init; }

    /// <inheritdoc cref="Outcome.Guarantee"/>
    public double? Guarantee { get; internal init; }

    /// <inheritdoc cref="Outcome.Truthful"/>
    public bool? Truthful { get; internal init; }

    /// <inheritdoc cref="Outcome.TimedOut"/>
    public bool? TimedOut { get; internal init; }

    /// <inheritdoc cref="Outcome.PricesPending"/>
    public bool? PricesPending { get; internal init; }

    /// <inheritdoc cref="Outcome.Explored"/>
    public bool? Explored { get; internal init; }

    /// <summary>As <see cref="Outcome.Unexplored"/>, in the form of <see cref="Auction.Outcome"/>.</summary>
    public JsonElement? Unexplored { get; internal init; }

    /// <inheritdoc cref="Outcome.Model"/>
    public string? Model { get; internal init; }

    /// <summary>Reads a record's <see cref="Auction.Outcome"/>. Fields that it doesn't know are passed over.</summary>
    /// <exception cref="InvalidAuctionException">There is none, or it is not well formed.</exception>
    public static RecordedOutcome Of(Auction record) =>
        RecordedOutcomeReader.Read(record ?? throw new ArgumentNullException(nameof(record)));
}

/// <summary>What a record says of one slot. Each property means what that of <see cref="Placement"/> does.</summary>
public readonly record struct RecordedSlot
{
    /// <inheritdoc cref="Placement.Slot"/>
    public int Slot { get; internal init; }

    /// <inheritdoc cref="Placement.Ad"/>
    public string? Ad { get; internal init; }

    /// <inheritdoc cref="Placement.Organic"/>
    public string? Organic { get; internal init; }

    /// <summary>The chance of a click, if the record has it.</summary>
    public double? ClickRate { get; internal init; }

    /// <summary>The price of a click. A slot with an ad has one, unless the prices are pending.</summary>
    public decimal? Price { get; internal init; }
}
