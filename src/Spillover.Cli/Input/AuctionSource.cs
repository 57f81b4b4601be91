using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The auctions of the files that a command was given, in order.</summary>
internal sealed class AuctionSource
{
    public AuctionSource(string[] paths, TableOptions options, Func<Auction, Auction> complete)
    {
        SeveralFiles = paths.Length > 1 || Directory.Exists(paths[0]);
        Entries = TableFlags.Checked(() =>
            AuctionFiles.Read(paths, options with { OnProgress = share => Done = share }, complete)
        );
    }

    public bool SeveralFiles { get; }

    public IEnumerable<AuctionEntry> Entries { get; }

    /// <summary>The share that has been read, if that is known.</summary>
    public double? Done { get; private set; }
}
