using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json.Serialization;

namespace Spillover;

/// <summary>An auction was refused. <see cref="Errors"/> holds all of its faults.</summary>
public sealed class InvalidAuctionException : Exception
{
    /// <summary>For a reader of another format, which refuses an auction as the engine would.</summary>
    public InvalidAuctionException(string? auctionId, ImmutableArray<AuctionError> errors)
        : base(string.Join(Environment.NewLine, errors))
    {
        AuctionId = auctionId;
        Errors = errors;
    }

    /// <summary>The same with one fault.</summary>
    public InvalidAuctionException(string? auctionId, string path, string message)
        : this(auctionId, [new AuctionError(path, message)]) { }

    /// <summary>The auction's id, if it has one that could be read.</summary>
    public string? AuctionId { get; }

    /// <summary>The faults. Past a thousand, a last entry counts the rest, up to ten thousand.</summary>
    public ImmutableArray<AuctionError> Errors { get; }
}

/// <summary>One fault of an auction.</summary>
/// <param name="Path">
/// Where it is, in the names of the JSON format, such as <c>ads[3].quality</c>; empty for the whole.
/// </param>
/// <param name="Message">What is wrong.</param>
public sealed record AuctionError(string Path, string Message)
{
    /// <summary>If the auction is sound but outside the conditions of an allocator, that one. Otherwise null.</summary>
    [JsonIgnore]
    public Allocator? ConditionOf { get; internal init; }

    /// <summary>The item of a list in which the fault lies, such as ("ads", 3). Null if it lies in none.</summary>
    [JsonIgnore]
    public (string List, int Index)? Item =>
        Path.Split('[', ']') is [var list, var place, ..]
        && int.TryParse(place, CultureInfo.InvariantCulture, out var index)
            ? (list, index)
            : null;

    /// <summary>Whether the path and the message are the same.</summary>
    public bool Equals(AuctionError? other) => Path == other?.Path && Message == other.Message;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Path, Message);

    /// <summary>The path and the message on one line.</summary>
    public override string ToString() => Path.Length == 0 ? Message : $"{Path}: {Message}";
}
