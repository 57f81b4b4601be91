using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Spillover.Cli.Csv;
using Spillover.Json;

namespace Spillover.Cli.Input;

/// <summary>One auction of a file, not yet read, so that reading can happen on any thread.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">The line on which the auction starts.</param>
/// <param name="Read">Call once. Throws <see cref="InvalidAuctionException"/>.</param>
internal sealed record Entry(string File, long Line, Func<Auction> Read);

/// <summary>The auctions of the files that a command was given, in order.</summary>
internal sealed class AuctionSource(string[] paths, Encoding? encoding, char? decimalMark, Func<Auction, Auction> complete, Terminal terminal)
{
    private InputFile? _current;
    private int _filesDone;

    public bool SeveralFiles => paths.Length > 1;

    /// <summary>Whether a file couldn't be read. That has been said, and the other files still run.</summary>
    public bool FileFailed { get; private set; }

    public double? Done => (_filesDone + _current?.Done) / paths.Length;

    public IEnumerable<Entry> Entries()
    {
        foreach (var path in paths)
        {
            using var entries = EntriesOf(path).GetEnumerator();
            while (Advance(path, entries))
                yield return entries.Current;
            (_current, _filesDone) = (null, _filesDone + 1);
        }
    }

    private bool Advance(string path, IEnumerator<Entry> entries)
    {
        try
        {
            return InputFile.Guard(_current?.Name ?? path, entries.MoveNext);
        }
        catch (CommandException error)
        {
            terminal.Say(error.Message);
            FileFailed = true;
            return false;
        }
    }

    private IEnumerable<Entry> EntriesOf(string path)
    {
        using var file = _current = InputFile.Open(path, terminal, encoding);
        var any = false;
        foreach (var entry in IsCsv(path, file) ? CsvEntries(file) : JsonEntries(file))
        {
            any = true;
            yield return entry;
        }

        if (!any)
            terminal.Note($"{file.Name} holds no auction");
    }

    /// <summary>The content decides, and the name only where that is neither plainly JSON nor a table with a header.</summary>
    private static bool IsCsv(string path, InputFile file)
    {
        var named = Path.GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path).ToUpperInvariant() is ".CSV" or ".TSV" or ".XLSX";
        var start = file.Text.Peek(1).TrimStart(" \t\r\n"u8);
        return start is not [(byte)'{', ..] && (named ? !file.Text.Peek(1).IsEmpty : start is not [(byte)'[', ..] && CsvTable.Recognizes(file, CsvAuction.Columns));
    }

    /// <summary>A table that can't be read is one refusal, in the place of the auctions that it would have given.</summary>
    private IEnumerable<Entry> CsvEntries(InputFile file)
    {
        using var entries = new CsvAuctions(file, decimalMark, complete, terminal).Entries().GetEnumerator();
        for (CsvException? fault = null; fault is null;)
        {
            try
            {
                if (!entries.MoveNext())
                    break;
            }
            catch (CsvException error)
            {
                fault = error;
            }

            yield return fault is null ? entries.Current : new Entry(file.Name, fault.Line, () => throw new InvalidAuctionException(null, "", fault.Message));
        }
    }

    private IEnumerable<Entry> JsonEntries(InputFile file)
    {
        var splitter = new AuctionJsonReader(file.Text);
        while (splitter.Next())
        {
            var text = splitter.Text;
            var (line, length) = (splitter.Line, text.Length);
            if (splitter.Fault is { } fault)
            {
                yield return new Entry(file.Name, line, () => throw new InvalidAuctionException(null, "", fault));
                continue;
            }

            if (!Utf8.IsValid(text))
                terminal.Note(file.CodePageNote);
            var copy = ArrayPool<byte>.Shared.Rent(length);
            text.CopyTo(copy);
            yield return new Entry(file.Name, line, () =>
            {
                var auction = AuctionReader.Read(copy.AsSpan(0, length), line, complete);
                ArrayPool<byte>.Shared.Return(copy);
                return auction;
            });
        }
    }
}
