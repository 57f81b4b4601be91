using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spillover.OpenRtb.Writing;

namespace Spillover.OpenRtb;

/// <summary>The pods of one bid request. Every bid is in a pod or among the losses, once. Immutable.</summary>
[JsonConverter(typeof(PodResultConverter))]
public sealed record PodResult
{
    internal PodResult() { }

    /// <summary>The request's id.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>That of every <see cref="PodAd.Price"/>.</summary>
    public string Currency { get; internal init; } = "";

    /// <summary>In the order of their first imps.</summary>
    public ImmutableArray<Pod> Pods { get; internal init; }

    /// <summary>In the order of the responses.</summary>
    public ImmutableArray<Loss> Losses { get; internal init; }

    /// <summary>What was not enforced, was guessed, or is probably not meant.</summary>
    public ImmutableArray<AuctionWarning> Warnings { get; internal init; }

    /// <summary>One line of JSON in UTF-8, as <c>spillover pod</c> writes it.</summary>
    public ReadOnlyMemory<byte> ToJson() => JsonWriting.Line(this, ResultWriter.Write);

    /// <summary>Writes it as <c>spillover pod</c> does.</summary>
    public void Write(Utf8JsonWriter json)
    {
        ArgumentNullException.ThrowIfNull(json);
        ResultWriter.Write(json, this);
    }
}

/// <summary>One ad break.</summary>
public sealed record Pod
{
    internal Pod() { }

    /// <summary>Null for an imp that has none, and so is a pod of its own.</summary>
    public string? PodId { get; internal init; }

    /// <summary>The ids of its imps.</summary>
    public ImmutableArray<string> Imps { get; internal init; }

    /// <summary>The winners, in playing order.</summary>
    public ImmutableArray<PodAd> Ads { get; internal init; }

    /// <inheritdoc cref="Outcome.Optimal"/>
    public bool Optimal { get; internal init; }

    /// <summary>Whether it is proved that no seat gains by changing its bids for this pod.</summary>
    public bool Truthful { get; internal init; }

    /// <inheritdoc cref="Outcome.TimedOut"/>
    public bool TimedOut { get; internal init; }
}

/// <summary>Which bid is meant. Ids repeat in real responses, so only its position tells for sure.</summary>
/// <param name="Response">Its response's place in the list, from 0.</param>
/// <param name="Index">Its place among that response's bids, from 0, counted on from one seatbid to the next.</param>
/// <param name="Seat">Its seat, if it has one that could be read.</param>
/// <param name="Id">Its id, likewise.</param>
/// <param name="ImpId">The imp that it bid for, likewise.</param>
public readonly record struct BidName(int Response, int Index, string? Seat, string? Id, string? ImpId);

/// <summary>A winning bid.</summary>
public sealed record PodAd
{
    internal PodAd() { }

    /// <summary>Which bid it is.</summary>
    public BidName Bid { get; internal init; }

    /// <summary>The deal that it won under, if any.</summary>
    public string? DealId { get; internal init; }

    /// <summary>The seconds that it was counted as. Null if neither it nor its imp tells.</summary>
    public int? Duration { get; internal init; }

    /// <summary>What it competed at, in <see cref="PodResult.Currency"/>: its bid, or its deal's fixed price.</summary>
    public decimal BidPrice { get; internal init; }

    /// <summary>What it pays for a thousand plays, in <see cref="PodResult.Currency"/>.</summary>
    public decimal Price { get; internal init; }

    /// <summary>Its <c>nurl</c>, with the macros filled in.</summary>
    public string? WinNotice { get; internal init; }

    /// <summary>Its <c>burl</c>, likewise.</summary>
    public string? BillingNotice { get; internal init; }

    /// <summary>Its <c>adm</c>, likewise.</summary>
    public string? Markup { get; internal init; }
}

/// <summary>A bid that didn't win, or a part of a response that should have held bids and couldn't be read.</summary>
public sealed record Loss
{
    internal Loss() { }

    /// <summary>Which bid it is.</summary>
    public BidName Bid { get; internal init; }

    /// <summary>The standard's reason.</summary>
    public LossCode Code { get; internal init; }

    /// <summary>The cause in words, for the seller.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>Its <c>lurl</c>, with the macros filled in.</summary>
    public string? LossNotice { get; internal init; }
}
