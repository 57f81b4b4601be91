using System.Collections.Immutable;
using Spillover.Analysis;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Advertisers;

/// <summary>Reads a table with a row for each advertiser, and finds all its faults at once.</summary>
internal sealed class AdvertiserReader(Reading reading)
{
    private const int Name = 0;
    private const int AimOfRow = 1;
    private const int Budget = 2;
    private const int Pacing = 3;
    private const int MostFaults = 100;

    // A daily or monthly budget is not taken, since it is seldom that of the log's period.
    private static readonly ColumnSpec[] Specs =
    [
        new("advertiser", "advertiserId", "advertiserName owner") { IsRequired = true },
        new("aim", "goal objective") { IsRequired = true },
        new("budget") { Measure = Measure.Money },
        new("pacing", "pacingMultiplier") { Measure = Measure.Share },
    ];

    private static readonly string[] Aims = [.. Enum.GetValues<Aim>().Select(JsonWriting.NameOf)];

    private readonly ColumnSet _columns = new(Specs, reading.Options.Columns);
    private readonly Currencies _currencies = reading.Options.Currencies ?? new();
    private readonly List<Row> _rows = [];
    private readonly Dictionary<string, long> _lineOfName = [];
    private readonly List<AuctionError> _faults = [];
    private CellNumbers? _numbers;

    public ImmutableArray<AdvertiserAim> Read(Source[] sources)
    {
        try
        {
            Array.ForEach(sources, AddRowsOf);
        }
        catch (TableException fault)
        {
            throw new InvalidAuctionException(null, "", $"{fault.Message} (line {fault.Line})");
        }

        if (_rows.Count == 0)
            throw new InvalidAuctionException(null, "", "the table has no advertiser");
        ImmutableArray<AdvertiserAim> aims = [.. _rows.Select(ReadRow)];
        return _faults.Count == 0 ? aims : throw new InvalidAuctionException(null, [.. _faults]);
    }

    private static Unit UnitOf(Table table, Layout layout, int column)
    {
        if (!layout.Has(column) || Specs[column].Measure is not { } measure)
            return Unit.None;

        var header = table.Header[layout[column]];
        return Units.OfHeader(header, measure)
            ?? throw new TableException(table.HeaderLine, $"the unit of the column {Wording.Quote(header)} is unknown");
    }

    private static string? RemarkOf(Sheet sheet, Layout layout, bool afterRemark)
    {
        var hasAim = Wording.Find(Aims, sheet.Cell(layout[AimOfRow]).ToString()) >= 0;
        return hasAim ? null
            : Remarks.HasTotalLabel(sheet) ? "totals"
            : Remarks.IsFooter(sheet, layout[Name], afterRemark) ? "a footer"
            : null;
    }

    private void AddRowsOf(Source source)
    {
        using var file = source.Open();
        using var table = Table.Open(file, source, _columns, reading);
        var layout = _columns.Locate(table);
        if (!layout.Has(Name) || !layout.Has(AimOfRow))
            throw new TableException(
                table.HeaderLine,
                $"it needs the columns advertiser and aim; {ColumnSet.Show(table.Header)}"
            );
        if (layout.IgnoredNote is { } ignored)
            reading.Note(file.Name, ignored);

        Unit[] units = [.. Specs.Select((_, column) => UnitOf(table, layout, column))];
        _numbers ??= new CellNumbers(table.Separator, reading.Options.DecimalMark);
        string? remark = null;
        while (table.Next())
        {
            remark = table.AsSheet is { } sheet ? RemarkOf(sheet, layout, afterRemark: remark is not null) : null;
            if (remark is null)
                AddRow(file.Name, table, layout, units);
            else if (reading.IsFirstFew(remark))
                reading.Note(file.Name, $"line {table.Line} is taken for {remark}, and left out");
        }
    }

    private void AddRow(string file, Table table, Layout layout, Unit[] units)
    {
        Cell CellOf(Unit unit, int column) =>
            layout.Has(column)
                ? new Cell(table.Cell(layout[column]).ToString(), table.IsNumber(layout[column]), unit)
                : new Cell("", IsStored: false, unit);

        var row = new Row(file, table.Line, [.. units.Select(CellOf)], table.Fault);
        foreach (var cell in row.Cells[Budget..].Where(cell => !cell.IsStored))
            _numbers = _numbers!.Observe(cell.Text);
        _rows.Add(row);
    }

    private AdvertiserAim ReadRow(Row row)
    {
        if (row.Fault is not null)
            Fault(row, column: null, row.Fault);

        var name = ReadName(row);
        var aim = ReadAim(row);
        var budget = Number(row, Budget, amount => amount >= 0, "0 or more");
        var pacing = Number(row, Pacing, share => share is > 0 and <= 1, "above 0, up to 1");
        if (aim is Aim.Fixed or Aim.Profit && (budget ?? pacing) is not null && _faults.Count == 0)
            reading.Note(row.File, "a budget or pacing is passed over where the aim is fixed or profit");
        return new AdvertiserAim(name, aim) { Budget = budget, Pacing = (double?)pacing };
    }

    private string ReadName(Row row)
    {
        var name = row.Cells[Name].Text;
        var key = Spelling.WithoutZeroFraction(name).ToString();
        if (name == "")
            Fault(row, Name, "is empty");
        else if (!_lineOfName.TryAdd(key, row.Line))
            Fault(row, Name, $"{Wording.Quote(name)} is on line {_lineOfName[key]} too");
        return name;
    }

    private Aim ReadAim(Row row)
    {
        var word = row.Cells[AimOfRow].Text;
        var place = Wording.Find(Aims, word);
        if (place < 0)
            Fault(row, AimOfRow, $"can't be {Wording.Quote(word)}: {Wording.Advice(Aims, word)}");
        return (Aim)Math.Max(place, 0);
    }

    /// <summary>Null for an empty cell, and for one with a fault.</summary>
    private decimal? Number(Row row, int column, Func<decimal, bool> isInRange, string range)
    {
        var (text, isStored, unit) = row.Cells[column];
        if (Spelling.IsDashes(text) || Spelling.IsPlaceholder(text))
            return null;

        var number = Quantity.Read(text, Specs[column].Measure!.Value, unit, isStored ? CellNumbers.Stored : _numbers!);
        var clash = _currencies.State(unit.Currency) ?? _currencies.Add(number.Currency);
        var fault =
            number.Fault is not null ? number.Fault
            : clash is not null ? $"mixes {clash}; convert all amounts to one"
            : !isInRange(number.Value!.Value) ? $"must be {range}, not {Wording.Quote(text)}"
            : null;
        if (fault is null)
            return number.Value;

        Fault(row, column, fault);
        return null;
    }

    private void Fault(Row row, int? column, string message)
    {
        if (_faults.Count < MostFaults)
            _faults.Add(new AuctionError(column is { } named ? Specs[named].Name : "", $"{message} (line {row.Line})"));
    }

    private sealed record Row(string File, long Line, Cell[] Cells, string? Fault);

    private readonly record struct Cell(string Text, bool IsStored, Unit Unit);
}
