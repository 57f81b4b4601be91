namespace Spillover.Tables;

/// <summary>One auction of a file, found but not yet parsed, so that parsing can happen on any thread.</summary>
public sealed class AuctionEntry
{
    private readonly Lazy<Auction> _auction;

    internal AuctionEntry(string file, long line, Func<Auction> read)
    {
        File = file;
        Line = line;
        _auction = new Lazy<Auction>(read);
    }

    /// <summary>The file's name.</summary>
    public string File { get; }

    /// <summary>The line on which the auction starts; in Parquet and workbooks, its first row.</summary>
    public long Line { get; }

    /// <summary>The auction.</summary>
    /// <exception cref="InvalidAuctionException">
    /// It has faults, or stands for the rest of a table that is malformed.
    /// </exception>
    /// <exception cref="IOException">It stands for a file, or the rest of one, that can't be read.</exception>
    public Auction Read() => _auction.Value;

    internal static AuctionEntry Refused(string file, long line, string message) =>
        new(file, line, () => throw new InvalidAuctionException(null, "", message));
}
