using Spillover.Json;

namespace Spillover;

/// <summary>
/// Goes through the auctions of a stream that holds one, an array of them or JSON Lines, in constant memory. A broken
/// auction takes no other with it. For one thread at a time.
/// </summary>
public sealed class AuctionJsonReader
{
    private readonly JsonSplitter _splitter;

    /// <param name="utf8">The stream, which is left open.</param>
    /// <param name="maxBytes">The longest auction to take. By default, and at most, 64 MiB.</param>
    public AuctionJsonReader(Stream utf8, int maxBytes = Limits.Bytes)
    {
        ArgumentNullException.ThrowIfNull(utf8);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxBytes);
        _splitter = new JsonSplitter(utf8, Math.Min(maxBytes, Limits.Bytes));
    }

    /// <summary>The line on which the current auction starts, from 1.</summary>
    public long Line => _splitter.Line;

    /// <summary>Its text, until <see cref="Next"/> is called. Copy it to parse it on another thread.</summary>
    public ReadOnlySpan<byte> Text => _splitter.Text.Span;

    /// <summary>Why there is no text, if the auction is too long or the stream ends inside its array.</summary>
    public string? Fault => _splitter.Fault;

    /// <summary>Moves to the next auction; false at the end of the stream.</summary>
    public bool Next() => _splitter.Next();

    /// <summary>Parses the current auction.</summary>
    /// <param name="complete">Fills in or overrides fields, as <see cref="ModelFile.Apply"/> does.</param>
    /// <exception cref="InvalidAuctionException">
    /// Its text is not an auction. Those after it can still be read.
    /// </exception>
    public Auction Read(Func<Auction, Auction>? complete = null) =>
        Fault is null ? AuctionJson.Parse(Text, Line, complete) : throw new InvalidAuctionException(null, "", Fault);
}
