using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>An auction of a stream that was refused. In a stream of outcomes, this stands in its place.</summary>
/// <param name="Cause">Its faults.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="File">Its file, where there are several.</param>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Refusal(InvalidAuctionException Cause, long Line, string? File = null);
