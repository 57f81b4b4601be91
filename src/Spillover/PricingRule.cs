using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>How the price of a click is set.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public enum PricingRule
{
    /// <summary>Vickrey-Clarke-Groves, by owner and with reserves: bidding one's true value is safe.</summary>
    Vcg,

    /// <summary>Generalised second price: the least bid that keeps what was won. Not truthful.</summary>
    Gsp,

    /// <summary>The bid itself. Not truthful.</summary>
    FirstPrice,
}
