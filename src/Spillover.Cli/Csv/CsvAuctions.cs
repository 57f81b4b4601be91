using Spillover.Cli.Input;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Cli.Csv;

/// <summary>
/// Gathers the rows of a table into auctions. A table of spreadsheet size is read whole, so its rows may be in any order. A longer
/// one streams if each auction's rows have stood together so far.
/// </summary>
internal sealed class CsvAuctions(InputFile file, char? decimalMark, Func<Auction, Auction> complete, Terminal terminal)
{
    public const int RowsReadAhead = 200_000;

    private readonly OrderedDictionary<string, List<CsvRow>> _waiting = [];

    // All that grows with a long table: enough to notice an auction that comes back after it has run.
    private readonly HashSet<ulong> _done = [];

    public IEnumerable<Entry> Entries()
    {
        using var table = CsvTable.Open(file, CsvAuction.Columns, terminal);
        var cells = CsvAuction.Columns.Locate(table.Header, table.Line, out var ignored);
        if (ignored is not null)
            terminal.Note($"{file.Name}: {ignored}");
        string[] headers = [.. cells.Select(cell => cell < 0 ? "" : table.Header[cell])];
        var numbers = new CellNumbers(table.Separator, decimalMark);
        var (current, together) = ("", true);
        for (long count = 0; table.Next(); count++)
        {
            var row = new CsvRow(table.Line, [.. cells.Select(cell => table.Cell(cell).ToString())], table.Fault);
            if (IsRemark(row, count == 0))
            {
                terminal.Note($"{file.Name}: line {row.Line} is taken for {(count == 0 ? "units" : "totals")}, and left out");
                continue;
            }

            foreach (var column in CsvAuction.NumberColumns)
                numbers.Observe(row[column]);

            // A row without its auction's name may well belong to the one above, which must not run without it.
            var name = row[Column.Auction] is "" ? current : row[Column.Auction];
            if (name != current && together && count > RowsReadAhead && !_waiting.ContainsKey(name))
            {
                foreach (var entry in Flush(headers, numbers))
                    yield return entry;
            }

            together &= name == current || !_waiting.ContainsKey(name);
            if (!_waiting.TryGetValue(current = name, out var rows))
                _waiting[name] = rows = [];
            if (rows.Count <= Limits.Ads)
                rows.Add(row);
        }

        foreach (var entry in Flush(headers, numbers))
            yield return entry;
    }

    /// <summary>A row that names no ad, and is either the first and holds no number, or is labelled as a total.</summary>
    private static bool IsRemark(CsvRow row, bool first) => row[Column.Id] is "" && (first
        ? !CsvAuction.NumberColumns.Any(column => row[column].Any(char.IsDigit))
        : row.Cells.Any(cell => cell.EndsWith("total", StringComparison.OrdinalIgnoreCase)));

    private IEnumerable<Entry> Flush(string[] headers, CellNumbers numbers)
    {
        foreach (var (name, rows) in _waiting)
        {
            var auction = new CsvAuction(name, rows, headers, numbers.Snapshot());
            yield return new Entry(file.Name, rows[0].Line, _done.Add(Hash.Of(name, 0)) ? () => auction.Read(complete) : () => throw new InvalidAuctionException(
                name, "auction", "comes back after its earlier rows have run, so that outcome is incomplete; sort a table this long by auction"));
        }

        _waiting.Clear();
    }
}
