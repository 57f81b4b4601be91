using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>The slates that are worth scoring next.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Proposal
{
    internal Proposal() { }

    /// <summary>The auction's.</summary>
    public string? Id { get; internal init; }

    /// <summary>From the most needed. Each has the id of the ad in every slot, or null where there is no ad.</summary>
    public ImmutableArray<ImmutableArray<string?>> Slates { get; internal init; }

    /// <summary>Whether the time limit struck. The same auction may then get other slates another time.</summary>
    public bool TimedOut { get; internal init; }

    /// <summary>What is valid in the auction, but probably not meant.</summary>
    public ImmutableArray<AuctionWarning> Warnings { get; internal init; }
}
