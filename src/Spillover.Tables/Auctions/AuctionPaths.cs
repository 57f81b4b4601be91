using System.Buffers;
using System.Text.Unicode;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Auctions;

/// <summary>
/// Turns each path into its entries, whether it holds JSON auctions or a table, and keeps failures within them.
/// </summary>
internal sealed class AuctionPaths(Reading reading, ColumnSet columns, Func<Auction, Auction> complete)
{
    private readonly AcrossAuctions _across = new(reading);
    private string _file = "";

    public IEnumerable<AuctionEntry> Entries(string path)
    {
        _file = path;
        var count = 0L;
        foreach (var entry in Guarded(EntriesOfParts(path)))
        {
            count++;
            yield return entry;
        }

        if (count == 0)
            reading.Options.OnNote?.Invoke($"{(path == "-" ? _file : path)} holds no auction");
        _across.EndInput();
        reading.EndInput();
    }

    /// <summary>
    /// The paths that give the same auctions when each is read by itself: a folder's files, unless one is a table, in
    /// which an auction's rows may be in any part.
    /// </summary>
    public IEnumerable<string> Split(string path)
    {
        if (!Directory.Exists(path))
            return [path];
        var sources = Source.Of(path, reading);
        return sources.Any(HoldsTable) ? [path] : sources.Select(source => source.Name);

        bool HoldsTable(Source source)
        {
            using var file = source.Open();
            return IsTable(file);
        }
    }

    private IEnumerable<AuctionEntry> Guarded(IEnumerable<AuctionEntry> entries) =>
        entries.UntilFailure(failure =>
            failure is TableException fault
                ? AuctionEntry.Refused(_file, fault.Line, fault.Message)
                : new AuctionEntry(_file, 1, () => throw failure)
        );

    /// <summary>
    /// An auction's rows may be in any part of a table, so a part that fails takes those that are waiting with it.
    /// </summary>
    private IEnumerable<AuctionEntry> EntriesOfParts(string path)
    {
        var sources = Source.Of(path, reading);
        var gatherer = new RowGatherer(reading, _across, complete);
        foreach (var (number, source) in sources.Index())
        {
            _file = source.Name;
            using var file = source.Open();
            using var table = source.IsFrame || IsTable(file) ? Table.Open(file, source, columns, reading) : null;
            void Report() => reading.Report((number + (table?.Done ?? file.Done)) / sources.Length);
            var entries = table is null
                ? Guarded(JsonEntries(file))
                : gatherer.Add(new TablePart(table, columns, file.Name, reading), Report);
            foreach (var entry in entries)
            {
                Report();
                yield return entry;
            }
        }

        foreach (var entry in gatherer.Flush())
            yield return entry;
    }

    /// <summary>
    /// The content decides, and the name only where that is neither plainly JSON nor a table with a header.
    /// </summary>
    private bool IsTable(InputFile file)
    {
        if (file.Kind != FileKind.Text)
            return true;
        if (JsonTable.FirstFields(file, stopAt: "ads") is { } fields)
            return !fields.Contains("ads", StringComparer.OrdinalIgnoreCase) && columns.FitOf(fields).IsComplete;
        var start = file.Text.Peek(1).TrimStart(" \t\r\n"u8);
        if (file.NamedKind is ".CSV" or ".TSV" or ".XLSX")
            return !file.Text.Peek(1).IsEmpty;
        return start is not [(byte)'[', ..] && CsvTable.Recognizes(file, columns);
    }

    private IEnumerable<AuctionEntry> JsonEntries(InputFile file)
    {
        var auctions = new AuctionJsonReader(file.Text);
        while (auctions.Next())
        {
            if (reading.Options.Columns.Count > 0)
                reading.Note(file.Name, "it is no table, so --column has no effect on it");
            if (!Utf8.IsValid(auctions.Text))
                reading.Note(file.Name, InputFile.CodePageNote);
            yield return auctions.Fault is { } fault
                ? AuctionEntry.Refused(file.Name, auctions.Line, fault)
                : Copy(auctions.Text, file.Name, auctions.Line);
        }
    }

    private AuctionEntry Copy(ReadOnlySpan<byte> text, string file, long line)
    {
        var length = text.Length;
        var copy = ArrayPool<byte>.Shared.Rent(length);
        text.CopyTo(copy);
        return new AuctionEntry(file, line, () =>
        {
            try
            {
                return AuctionJson.Parse(copy.AsSpan(0, length), line, complete);
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(copy);
            }
        });
    }
}
