using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// One sheet of an Excel workbook. A number keeps the percent or currency sign that its format shows.
/// </summary>
internal sealed partial class WorkbookTable : Sheet
{
    private readonly string _name;
    private readonly IExcelDataReader _reader;
    private readonly Action<string> _note;
    private readonly Dictionary<string, string> _unitOfFormat = [];
    private readonly Dictionary<(int Row, int Column), string> _errors = [];

    // Merged cells by their first row; and for each column, the value that reaches down to a row from a merged cell
    // above.
    private ILookup<int, CellRange>? _merged;
    private (int LastRow, string Text, bool IsNumber)[] _cells = [];
    private int _row;

    // The library asks for Windows-1252 by its number.
    static WorkbookTable() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookTable(InputFile file, ColumnSet columns, Reading reading)
    {
        _name = file.Name;
        _note = _ => { };
        var stream = file.Seekable();
        _reader = Guard(() =>
            ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true })
        );
        var sheets = Guard(() => Survey(columns));
        var chosen = Choose(sheets, reading.Options.Sheet);
        if (sheets.Count > 1)
            reading.Note(_name, $"reading the sheet {Wording.Quote(chosen.Name)}");

        _errors = Guard(() => WorkbookErrors.Of(stream, chosen.Name));
        Guard(() => GoTo(chosen));
        HeaderLine = chosen.HeaderRow;
        Header = CurrentCells();
        _note = message => reading.Note(_name, message);
    }

    public override long Line => _row;

    public override int Cells => _cells.Length;

    public override double? Done => (double)_row / Math.Max(1, _reader.RowCount);

    public override ReadOnlySpan<char> Cell(int cell) => (uint)cell < (uint)Cells ? _cells[cell].Text : "";

    public override bool IsNumber(int cell) => (uint)cell < (uint)Cells && _cells[cell].IsNumber;

    public override void Dispose() => _reader.Dispose();

    protected override bool NextRow() => Guard(ReadRow);

    private static SheetGuess Choose(List<SheetGuess> sheets, string? name)
    {
        var names = Wording.QuoteSome(sheets.Select(sheet => sheet.Name), most: 10);
        if (name is not null)
        {
            return sheets.Find(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new TableException(1, $"there is no sheet {Wording.Quote(name)}; the workbook has {names}");
        }

        var shown = sheets.FindAll(sheet => sheet.IsVisible);
        var fitting = shown.FindAll(sheet => sheet.Fit.IsComplete);
        if (fitting.Count > 1)
        {
            var several = Wording.QuoteSome(fitting.Select(sheet => sheet.Name), most: 10);
            throw new TableException(1, $"the sheets {several} each have the columns; --sheet NAME says which to read");
        }

        return fitting.FirstOrDefault()
            ?? shown.MaxBy(sheet => sheet.Fit.Columns)
            ?? throw new TableException(1, "the workbook shows no sheet");
    }

    private List<SheetGuess> Survey(ColumnSet columns)
    {
        var sheets = new List<SheetGuess>();
        do
        {
            StartSheet();
            var best = new SheetGuess(
                sheets.Count,
                _reader.Name,
                _reader.VisibleState is null or "visible",
                1,
                default
            );
            while (_row < HeaderWithinRows && !best.Fit.IsComplete && ReadRow())
            {
                var fit = columns.FitOf(CurrentCells());
                if (fit.IsBetterThan(best.Fit))
                    best = best with { HeaderRow = _row, Fit = fit };
            }

            sheets.Add(best);
        } while (_reader.NextResult());
        return sheets;
    }

    private bool GoTo(SheetGuess sheet)
    {
        _reader.Reset();
        for (var i = 0; i < sheet.Number; i++)
            _reader.NextResult();
        StartSheet();
        var found = true;
        while (found && _row < sheet.HeaderRow)
            found = ReadRow();
        return found;
    }

    private void StartSheet()
    {
        _row = 0;
        _cells = [.. Enumerable.Repeat((-1, "", false), _reader.FieldCount)];
        _merged = (_reader.MergeCells ?? []).ToLookup(range => range.FromRow);
    }

    private bool ReadRow()
    {
        if (!_reader.Read())
            return false;
        for (var cell = 0; cell < Cells; cell++)
        {
            if (_cells[cell].LastRow < _row)
                _cells[cell] = (_row, TextOf(cell), _reader.GetValue(cell) is double or int);
        }

        foreach (var range in _merged![_row].Where(range => range.FromColumn < Cells))
            _cells[range.FromColumn].LastRow = range.ToRow;
        if (_reader.RowHeight == 0 && _cells.Any(cell => cell.Text != ""))
            _note("rows that are hidden or filtered out are read too");
        _row++;
        return true;
    }

    private string TextOf(int cell) =>
        _reader.GetValue(cell) switch
        {
            null => _errors.GetValueOrDefault((_row, cell), ""),
            string text => CsvText.Restore(text).ToString(),
            double number => NumberText(number, cell),
            int number => NumberText(number, cell),
            bool flag => flag ? "true" : "false",
            DateTime time => time.ToString(
                time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s",
                CultureInfo.InvariantCulture
            ),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>To the 15 digits that Excel shows.</summary>
    private string NumberText(double number, int cell)
    {
        var format = _reader.GetNumberFormatString(cell) ?? "";
        if (!_unitOfFormat.TryGetValue(format, out var unit))
        {
            unit = UnitInFormat()
                .Matches(format)
                .Select(match => match.Groups["unit"].Value)
                .FirstOrDefault(sign => sign != "")
                ?? "";
            _unitOfFormat[format] = unit;
        }

        var isPercent =
            unit == "%"
            && !format.Contains("\"%\"", StringComparison.Ordinal)
            && !format.Contains("\\%", StringComparison.Ordinal);
        return (isPercent ? 100 * number : number).ToString("G15", CultureInfo.InvariantCulture) + unit;
    }

    /// <summary>The library throws many types at a damaged workbook.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (UnreadableException or OutOfMemoryException))
        {
            throw new UnreadableException(_name, $"it is not a valid workbook, or needs a password ({error.Message})");
        }
    }

    // As in [$€-407], "CHF", $ or %. What else is in brackets is a colour or a locale, and after an underscore only
    // takes room.
    [GeneratedRegex(
        """\[\$(?<unit>[^-\]]*)[^\]]*\]|\[[^\]]*\]|_.|"\s*(?<unit>[A-Z]{3}|[A-Z]{0,2}\p{Sc}|%)\s*"|"[^"]*"|(?<unit>[%\p{Sc}])"""
    )]
    private static partial Regex UnitInFormat();

    private sealed record SheetGuess(int Number, string Name, bool IsVisible, int HeaderRow, HeaderFit Fit);
}
