using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>
/// An unpaid result. It is clicked, and gives and takes links, as an ad does. No rule counts it. Immutable.
/// </summary>
/// <param name="Id">Unique among the auction's ads and results; compared exactly.</param>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record OrganicResult(string Id)
{
    /// <summary>The chance of a click once seen, from 0 to 1. Give it on all ads and results, or on none.</summary>
    public double? Quality { get; init; }

    /// <summary>What a click on it is worth to the seller, from 0 (the default) to 10^9.</summary>
    public decimal? Value { get; init; }

    /// <summary>The category that <see cref="ClickModel.Groups"/> speak of. A blank one is none.</summary>
    public string? Group
    {
        get;
        init => field = Ad.NullIfBlank(value);
    }

    /// <inheritdoc cref="Ad.Continuation"/>
    public double? Continuation { get; init; }

    /// <inheritdoc cref="Ad.SlotContinuation"/>
    public ImmutableArray<double> SlotContinuation { get; init; }

    /// <inheritdoc cref="Ad.Meta"/>
    public JsonElement? Meta { get; init; }

    internal static OrganicResult Of(Ad item) =>
        new(item.Id)
        {
            Quality = item.Quality,
            Value = item.Value,
            Group = item.Group,
            Continuation = item.Continuation,
            SlotContinuation = item.SlotContinuation,
            Meta = item.Meta,
        };

    /// <summary>To checks and click models, a result is an ad that bids nothing.</summary>
    internal Ad AsItem() =>
        new(Id, 0)
        {
            Quality = Quality,
            Value = Value,
            Group = Group,
            Continuation = Continuation,
            SlotContinuation = SlotContinuation,
            Meta = Meta,
        };
}
