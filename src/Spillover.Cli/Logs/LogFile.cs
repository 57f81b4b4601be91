using System.Globalization;
using System.Text;
using Spillover.Cli.Csv;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Learning;

namespace Spillover.Cli.Logs;

/// <summary>A click log in CSV or Parquet, which can be read more than once.</summary>
internal sealed class LogFile : IDisposable
{
    private const int Page = 0, Slot = 1, Ad = 2, Click = 3, Query = 4, Group = 5;

    private static readonly string[] Names = ["page/pageId", "slot", "ad/adId", "click/clicked", "query", "group"];

    private readonly string _path;
    private readonly Encoding? _encoding;
    private readonly Terminal _terminal;
    private readonly CsvColumns _columns;
    private readonly bool _isCopy;

    public LogFile(string path, Encoding? encoding, bool needsClicks, Terminal terminal)
    {
        (_path, _encoding, _terminal, _columns) = (path, encoding, terminal, new CsvColumns(needsClicks ? 4 : 3, Names));
        using var file = InputFile.OpenRaw(path, terminal, out var name);
        Name = name;
        if (path != "-" && file.CanSeek)
            return;

        // Parquet is read from its end, and predict reads twice, so a pipe is first copied to a file.
        (_path, _isCopy) = (Path.GetTempFileName(), true);
        using var copy = File.OpenWrite(_path);
        file.CopyTo(copy);
    }

    public string Name { get; }

    public bool HasClicks { get; private set; }

    /// <exception cref="InvalidLogException">With the line of each bad row.</exception>
    public ClickLog Read(bool noteOtherColumns)
    {
        var builder = new ClickLogBuilder();
        Scan(table =>
        {
            var cells = _columns.Locate(table.Header, table.Line, out var ignored);
            if (noteOtherColumns && ignored is not null)
                _terminal.Note($"{Name}: {ignored}");
            HasClicks = cells[Click] >= 0;
            while (table.Next())
            {
                var slot = table.Cell(cells[Slot]);
                var click = HasClicks ? ParseClick(table.Cell(cells[Click])) : false;
                if ((table.Fault ?? (click is null ? $"click must be 0 or 1, not {Wording.Quote(table.Cell(cells[Click]).ToString())}" : null)) is { } fault)
                    builder.Reject(table.Line, fault);
                else if (Whole(slot) is { } number)
                    builder.Add(table.Cell(cells[Page]), number, table.Cell(cells[Ad]), click!.Value, table.Cell(cells[Query]), table.Cell(cells[Group]), table.Line);
                else
                    builder.Reject(table.Line, $"slot must be a whole number, not {Wording.Quote(slot.ToString())}");
            }
        });
        return builder.Build();
    }

    /// <summary>Opens the table from its start, and shows progress while it is read.</summary>
    public void Scan(Action<ITable> read, bool printsAsItGoes = false)
    {
        using var file = InputFile.Open(_path, _terminal, _encoding, Name);
        try
        {
            using var table = InputFile.Guard(Name, ITable () => file.Text.Peek(4).StartsWith("PAR1"u8) ? new ParquetTable(_path, Name) : CsvTable.Open(file, _columns, _terminal));
            using var bar = new ProgressBar(_terminal, printsAsItGoes && _terminal.OutputIsScreen, () => ("reading the log", table is ParquetTable parquet ? parquet.Done : file.Done));
            read(table);
        }
        catch (CsvException error)
        {
            throw new InvalidLogException([new LogError(error.Line, error.Message)], 1);
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Unreadable(Name, error);
        }
    }

    /// <summary>Says what is wrong with the log, and gives the exit code.</summary>
    public int Refuse(InvalidLogException refusal)
    {
        foreach (var error in refusal.Errors)
            _terminal.Say($"{Name}{(error.Line is null ? ": " : ", ")}{error}");
        if (refusal.Count > refusal.Errors.Length)
            _terminal.Say($"{Name}: and {refusal.Count - refusal.Errors.Length:N0} more faults");
        return ExitCode.Refused;
    }

    public void Dispose()
    {
        if (_isCopy)
            File.Delete(_path);
    }

    private static bool? ParseClick(ReadOnlySpan<char> cell) => cell is "0" ? false : cell is "1" ? true : Whole(cell) is { } number ? (number is 0 or 1 ? number == 1 : null)
        : Wording.Find(["false", "true", "no", "yes"], cell.ToString()) is >= 0 and var place ? place % 2 == 1 : null;

    /// <summary>A spreadsheet or a data frame may write 2 as 2.0 or 2,00. Three zeros could be thousands, and are refused.</summary>
    private static int? Whole(ReadOnlySpan<char> cell)
    {
        if (int.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number))
            return number;
        return new CellNumbers(';', null).Read(cell.ToString(), isShare: false, out var value, out var unit) is null && unit is "" && decimal.IsInteger(value) && Math.Abs(value) < int.MaxValue ? (int)value : null;
    }
}
