using System.IO.Hashing;
using System.Runtime.InteropServices;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables.Auctions;

/// <summary>
/// The checks that need more than one auction of the tables: of names that come again, and of currencies.
/// </summary>
internal sealed class AcrossAuctions(Reading reading)
{
    // All that grows with a long table: for the hash of each auction's name, the last input that had it.
    private readonly Dictionary<ulong, int> _inputOfName = [];
    private readonly Currencies _currencies = reading.Options.Currencies ?? new();
    private int _input;

    public void EndInput() => _input++;

    /// <summary>
    /// Notes an auction that is about to run. False if the same table has given one of its name before.
    /// </summary>
    public bool IsNew(string name, string file)
    {
        var hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(name.AsSpan()));
        var known = _inputOfName.TryGetValue(hash, out var earlier);
        _inputOfName[hash] = _input;
        if (known && earlier != _input && name != "")
            reading.Note(
                file,
                "it has an auction that an earlier file has too, and each runs by itself; the files of a folder are "
                    + "one table"
            );
        return !known || earlier != _input;
    }

    /// <exception cref="InvalidAuctionException">All must be in one currency, and this row is in another.</exception>
    public void CheckCurrency(TableRow row, CellNumbers numbers)
    {
        if (!reading.Options.OneCurrency)
            return;
        var clash = _currencies.State(row.Text(AuctionColumns.Currency))
            ?? _currencies.State(row.Part.Units[AuctionColumns.Bid].Currency)
            ?? _currencies.Add(row.Number(AuctionColumns.Bid, numbers).Currency);
        if (clash is not null)
            throw new InvalidAuctionException(
                null,
                "",
                $"{row.Part.File}, line {row.Line}: {Currencies.CantAddUp(clash)}"
            );
    }
}
