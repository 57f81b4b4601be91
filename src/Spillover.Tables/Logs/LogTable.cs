using System.Globalization;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;
using Spillover.Tables.Formats;
using static Spillover.Tables.Logs.LogColumns;

namespace Spillover.Tables.Logs;

/// <summary>
/// One file's table of a log, as a row for each shown ad. Totals and footers are left out. Where a row of the file is a
/// page, with lists for its slots, each item of the lists is a row here.
/// </summary>
internal sealed class LogTable
{
    private readonly Table _table;
    private readonly Action<string> _note;
    private readonly Reading _reading;
    private readonly List<string>?[] _lists;
    private readonly Unit? _unitOfQuality;
    private bool _atFirstRow;
    private int _item;
    private int _items = 1;

    /// <exception cref="TableException">A column is missing.</exception>
    public LogTable(Table table, ColumnSet columns, string file, Reading reading, bool hasGrid)
    {
        _table = table;
        _reading = reading;
        _note = message => reading.Note(file, message);
        _lists = new List<string>?[table.Header.Length];
        Layout = columns.Locate(table);
        _unitOfQuality = Layout.Has(Quality) ? Units.OfHeader(table.Header[Layout[Quality]], Measure.Share) : null;
        _atFirstRow = Layout.Has(AdId) && NextDataRow();
        HasRows = _atFirstRow;

        // An ad such as [exact match] only looks like a list.
        var otherList =
            Layout.Has(Click) ? Click
            : Layout.Has(Slot) ? Slot
            : AdId;
        HasLists =
            _atFirstRow
            && ListCells.IsList(table.Cell(Layout[AdId]))
            && ListCells.IsList(table.Cell(Layout[otherList]));
        int[] page = HasLists || Layout.Has(Impressions) ? [] : [Page];
        int[] place =
            hasGrid ? [LogColumns.Row, Column]
            : HasLists ? []
            : [Slot];
        Layout.Require([.. page, .. place, AdId, .. columns[Click].IsRequired ? [Click] : Array.Empty<int>()]);
    }

    public Layout Layout { get; }

    public bool HasRows { get; }

    public bool HasLists { get; }

    /// <summary>What is wrong with the shape of the current row, if anything.</summary>
    public string? Fault { get; private set; }

    /// <summary>Where a row is a page: the place in its lists, from 1.</summary>
    public int Place => _item + 1;

    public bool Next()
    {
        _item++;
        if (_item < _items && !_atFirstRow)
            return true;
        do
        {
            if (!_atFirstRow && !(HasRows && NextDataRow()))
                return false;
            _atFirstRow = false;
            _item = 0;
            Fault = _table.Fault;
            _items = HasLists ? SplitLists() : 1;
        } while (_items == 0);
        return true;
    }

    public ReadOnlySpan<char> Cell(int cell) =>
        HasLists && ListAt(cell) is { } list && list.Count == _items ? list[_item] : _table.Cell(cell);

    /// <summary>A column's cell; empty if the table has no such column, or for a placeholder such as NULL.</summary>
    public ReadOnlySpan<char> Value(int column)
    {
        var text = Layout.Has(column) ? Cell(Layout[column]) : [];
        return Spelling.IsDashes(text) || Spelling.IsPlaceholder(text) ? [] : text;
    }

    /// <summary>
    /// A spreadsheet or a data frame may write 2 as 2.0 or 2,00. Null if the cell holds no whole number.
    /// </summary>
    public long? Whole(int column, CellNumbers numbers)
    {
        var text = Cell(Layout[column]);
        if (
            long.TryParse(
                Spelling.WithoutZeroFraction(text.EndsWith(".000") ? [] : text),
                NumberStyles.AllowLeadingSign,
                CultureInfo.InvariantCulture,
                out var plain
            )
        )
            return plain;
        var number = (_table.IsNumber(Layout[column]) ? CellNumbers.Stored : numbers).ReadCount(text.ToString());
        var isWhole =
            number is { Fault: null, Unit: "" }
            && decimal.IsInteger(number.Value)
            && Math.Abs(number.Value) < long.MaxValue;
        return isWhole ? (long)number.Value : null;
    }

    /// <summary>
    /// The quality as a share of 1, from the cell's unit or else its column's. Null if it can't be read.
    /// </summary>
    public double? Share(CellNumbers numbers)
    {
        var text = Cell(Layout[Quality]);
        var isPlain = _unitOfQuality is { Scale: null } && text.StartsWith("0.");
        if (isPlain && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var plain))
            return plain;
        var number = (_table.IsNumber(Layout[Quality]) ? CellNumbers.Stored : numbers).ReadShare(text.ToString());
        if (number.Fault is not null || _unitOfQuality is null)
            return null;
        var unit = number.Unit == "" ? _unitOfQuality : Units.Parse(number.Unit, Measure.Share);
        return unit is null ? null : (double)(number.Value * (unit.Scale ?? 1));
    }

    private List<string>? ListAt(int cell)
    {
        if (cell >= 0 && _lists[cell] is null && ListCells.IsList(_table.Cell(cell)))
            _lists[cell] = ListCells.Items(_table.Cell(cell));
        return cell < 0 ? null : _lists[cell];
    }

    /// <summary>Returns the number of rows that the page gives: one, if it is bad.</summary>
    private int SplitLists()
    {
        Array.Clear(_lists);
        var ads = ListAt(Layout[AdId])?.Count;
        foreach (var column in (ReadOnlySpan<int>)[AdId, Slot, Click, Group, Impressions, Organic, Quality])
        {
            var items = ListAt(Layout[column])?.Count;
            var mayBeOneValue = column is Group or Impressions or Organic || !Layout.Has(column);
            if (items is null ? !mayBeOneValue : items != ads)
                Fault ??=
                    $"{Wording.Quote(_table.Header[Layout[column]])} must be a list with an item for each of the "
                    + $"page's ads";
        }

        return Fault is null ? ads!.Value : 1;
    }

    private bool NextDataRow()
    {
        for (var afterRemark = false; _table.Next(); afterRemark = true)
        {
            if (_table.AsSheet is not { } sheet || RemarkOf(sheet, afterRemark) is not { } remark)
                return true;
            if (_reading.IsFirstFew(remark))
                _note($"line {sheet.Line} is taken for {remark}, and left out");
        }

        return false;
    }

    /// <summary>A row that has an ad in a numbered slot is data, whatever its names are.</summary>
    private string? RemarkOf(Sheet sheet, bool afterRemark)
    {
        var hasAd = !Spelling.IsDashes(sheet.Cell(Layout[AdId]));
        var hasSlot = Layout.Has(Slot)
            ? sheet.Cell(Layout[Slot]) is [>= '0' and <= '9' or '[', ..]
            : ListCells.IsList(sheet.Cell(Layout[AdId]));
        if (hasAd && hasSlot)
            return null;
        return Remarks.HasTotalLabel(sheet) ? "totals"
            : Remarks.IsFooter(sheet, Layout[AdId], afterRemark) ? "a footer"
            : null;
    }
}
