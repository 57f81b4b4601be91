using Spillover.Tables.Auctions;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables;

/// <summary>Reads auctions from files, exactly as the command does.</summary>
public static class AuctionFiles
{
    /// <summary>
    /// The auctions of some files, in order, read as they are asked for. A fault stays within its entry, so the
    /// auctions and files after it still come.
    /// </summary>
    /// <param name="paths">
    /// Files of JSON, or tables with a row for each ad: CSV, Parquet, JSON Lines or a workbook, compressed or not. A
    /// folder is one table in parts, and <c>-</c> is standard input.
    /// </param>
    /// <param name="options">How to read them.</param>
    /// <param name="complete">
    /// Fills in what the files leave out, as <see cref="ModelFile.Apply"/> does. A table's auctions need their slots
    /// from it.
    /// </param>
    /// <exception cref="InvalidColumnsException">
    /// <see cref="TableOptions.Columns"/> has a name that is no column of auctions.
    /// </exception>
    /// <exception cref="InvalidAuctionException">
    /// While enumerating: <see cref="TableOptions.OneCurrency"/> is broken.
    /// </exception>
    public static IEnumerable<AuctionEntry> Read(
        IEnumerable<string> paths,
        TableOptions? options = null,
        Func<Auction, Auction>? complete = null
    )
    {
        ArgumentNullException.ThrowIfNull(paths);
        options ??= new TableOptions();
        var columns = new ColumnSet(AuctionColumns.All, options.Columns);
        return Entries([.. paths]);

        IEnumerable<AuctionEntry> Entries(string[] all)
        {
            var reading = new Reading(options, all.Length);
            var reader = new AuctionPaths(reading, columns, complete ?? (auction => auction));
            foreach (var entry in all.SelectMany(reader.Entries))
                yield return entry;
        }
    }

    /// <inheritdoc cref="AuctionPaths.Split"/>
    internal static IEnumerable<string> Split(string path, TableOptions options)
    {
        var columns = new ColumnSet(AuctionColumns.All, options.Columns);
        return new AuctionPaths(new Reading(options, inputs: 1), columns, auction => auction).Split(path);
    }
}
