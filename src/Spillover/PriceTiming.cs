using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>When an auction's prices are found.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public enum PriceTiming
{
    /// <summary>With the slate.</summary>
    Now,

    /// <summary>Only the slate is found. <see cref="Auctioneer.Price"/> gives the same prices afterwards.</summary>
    Later,
}
