using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>A slate with the click rates that the caller's own model gives it.</summary>
/// <param name="Ads">The id of the ad in each slot from the top, or null where there is no ad.</param>
/// <param name="ClickRates">
/// One for each slot, from 0 to 1, those of organic results included. That of a slot which shows nothing is passed
/// over.
/// </param>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record ListedSlate(ImmutableArray<string?> Ads, ImmutableArray<double> ClickRates);
