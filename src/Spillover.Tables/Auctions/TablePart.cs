using Spillover.Tables.Columns;
using Spillover.Tables.Files;
using Spillover.Tables.Formats;
using static Spillover.Tables.Auctions.AuctionColumns;

namespace Spillover.Tables.Auctions;

/// <summary>
/// One file's table of ads: its columns and their units, and its rows without those that are plainly no ads.
/// </summary>
internal sealed class TablePart
{
    private readonly Table _table;
    private readonly Layout _layout;
    private readonly Reading _reading;

    public TablePart(Table table, ColumnSet columns, string file, Reading reading)
    {
        _table = table;
        _layout = columns.Locate(table);
        _reading = reading;
        File = file;
        _layout.Require([Id, Bid]);
        foreach (var note in (string?[])[_layout.TakenNote, _layout.IgnoredNote])
        {
            if (note is not null)
                reading.Note(file, note);
        }

        foreach (var column in Numbers.Where(_layout.Has))
            SetUnit(column, table.Header[_layout[column]], table.HeaderLine);

        HasOutcomes = _layout.Has(ShownSlot) && _layout.Has(ShownPrice);
        if (HasOutcomes)
            SetUnit(ShownPrice, table.Header[_layout[ShownPrice]], table.HeaderLine);
        else if (_layout.Has(ShownSlot) || _layout.Has(ShownPrice))
            reading.Note(file, "its auctions are no records, since those need both shownSlot and shownPrice");
    }

    public string File { get; }

    public char Separator => _table.Separator;

    public bool NamesAuctions => _layout.Has(Name);

    /// <summary>Whether it says what was shown and billed.</summary>
    public bool HasOutcomes { get; }

    /// <summary>Whether it may have rows of totals that have a name in the place of an ad's.</summary>
    public bool MayHaveTotals => _table.AsSheet is not null && !_reading.Options.NoTotals;

    /// <summary>Of each column.</summary>
    public Unit[] Units { get; } = [.. All.Select(_ => Unit.None)];

    public IEnumerable<TableRow> Rows()
    {
        var afterRemark = false;
        for (var isFirst = true; _table.Next(); isFirst = false)
        {
            var row = CurrentRow();
            var remark = _table.AsSheet is { } sheet ? RemarkOf(row, sheet, isFirst, afterRemark) : null;
            afterRemark = remark is not null;
            if (remark is null)
                yield return row;
            else if (_reading.IsFirstFew(remark))
                _reading.Note(File, $"line {row.Line} is taken for {remark}, and left out");
        }
    }

    private TableRow CurrentRow()
    {
        var cells = new string[All.Length];
        var storedNumbers = 0;
        for (var column = 0; column < cells.Length; column++)
        {
            var cell = _layout[column];
            var text = cell < 0 ? [] : _table.Cell(cell);
            cells[column] = column != Meta && Spelling.IsDashes(text) ? "" : text.ToString();
            storedNumbers |= cell >= 0 && _table.IsNumber(cell) ? 1 << column : 0;
        }

        return new TableRow(this, _table.Line, cells, storedNumbers, _table.Fault);
    }

    private string? RemarkOf(TableRow row, Sheet sheet, bool isFirst, bool afterRemark)
    {
        var hasNoAuction = NamesAuctions && row.Text(Name) is null;
        var isNoAd = row.Text(Id) is null || (hasNoAuction && Remarks.IsTotalLabel(row[Id]));
        if (isNoAd && Remarks.HasTotalLabel(sheet))
            return "totals";
        if (Remarks.IsFooter(sheet, _layout[Id], afterRemark))
            return "a footer";
        if (!isFirst || row[Id] != "" || Numbers.Any(column => row[column].Any(char.IsDigit)))
            return null;
        foreach (var column in Numbers.Where(column => row[column] != ""))
            SetUnit(column, $"{_table.Header[_layout[column]]} ({row[column]})", row.Line);
        return "units";
    }

    private void SetUnit(int column, string header, long line)
    {
        var measure = All[column].Measure!.Value;
        var plainly = measure switch
        {
            Measure.Money => "whole units of money",
            Measure.Share => "shares of 1",
            Measure.Time => "seconds",
            _ => "a plain factor",
        };
        Units[column] = Columns.Units.OfHeader(header, measure)
            ?? throw new TableException(
                line,
                $"the unit of the column {Wording.Quote(header)} is unknown; give it in {plainly}, without a unit"
            );
        if (Units[column].Scale is null or 1 || measure == Measure.Share)
            return;
        var perView = Units[column].IsPerThousand ? " for one view" : "";
        _reading.Note(
            File,
            $"{Wording.Quote(header)} is turned into {plainly}{perView}, as options and results have them"
        );
    }
}
