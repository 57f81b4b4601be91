using System.Collections.Frozen;
using Spillover.Learning;
using Spillover.Learning.Logs;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;
using Spillover.Tables.Formats;
using static Spillover.Tables.Logs.LogColumns;

namespace Spillover.Tables.Logs;

/// <summary>
/// Reads the tables of some files into one click log, and can go through them again to hand their rows back.
/// </summary>
internal sealed class LogReader(TableOptions options, bool needsClicks, bool readsQuality)
{
    private const int RowsBetweenReports = 1 << 14;

    private static readonly FrozenDictionary<string, long>.AlternateLookup<ReadOnlySpan<char>> ClickWords =
        "true t yes y wahr vrai verdadero click clicked"
            .Split(' ')
            .Select(word => (Word: word, Clicks: 1L))
            .Concat(
                "false f no n falsch faux falso impression imp view".Split(' ').Select(word => (Word: word, Clicks: 0L))
            )
            .ToFrozenDictionary(word => word.Word, word => word.Clicks, StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly GridPlaces? _grid = GridPlaces.Of(options);
    private readonly ColumnSet _columns = new(All(needsClicks, GridPlaces.Of(options) is not null), options.Columns);
    private readonly Reading _reading = new(options, inputs: 1);

    // The columns of all files. A name that one file has twice is here twice.
    private readonly List<(string Name, int Occurrence)> _allColumns = [];
    private int _tablesRead;

    public bool HasClicks { get; private set; } = true;

    /// <summary>The columns of all files that were read for handing back.</summary>
    public string[] Header => [.. _allColumns.Select(column => column.Name)];

    public Source[] SourcesOf(IEnumerable<string> paths) => [.. paths.SelectMany(path => Source.Of(path, _reading))];

    public ClickLog Read(Source[] sources)
    {
        var builder = new ClickLogBuilder
        {
            SkipBadRows = options.SkipBadRows,
            FirstSlot = _grid?.First ?? options.FirstSlot,
            OnNote = options.OnNote,
        };
        ForEachTable(sources, (file, table, rows) =>
        {
            Describe(file, table, rows);
            builder.Raw.StartFile(file);
            var numbers = new CellNumbers(table.Separator, options.DecimalMark);
            var numberOfFile = _tablesRead++;
            return () => AddRow(builder.Raw, rows, numbers, table.Line, numberOfFile);
        });
        return builder.Build();
    }

    public void HandBack(Source[] sources, double[] rates, Action<string[]> onHeader, Action<string[], double> onRow)
    {
        var done = 0;
        onHeader(Header);
        ForEachTable(sources, (file, table, rows) =>
        {
            var cellOf = Numbered(table.Header).Index().ToDictionary(cell => cell.Item, cell => cell.Index);
            int[] order = [.. _allColumns.Select(column => cellOf.GetValueOrDefault(column, -1))];
            var cells = new string[order.Length];
            return () =>
            {
                for (var i = 0; i < order.Length; i++)
                    cells[i] = order[i] < 0 ? "" : rows.Cell(order[i]).ToString();
                onRow(cells, done < rates.Length ? rates[done++] : throw Changed(file));
            };
        });
        if (done < rates.Length)
            throw Changed(sources[^1].Name);
    }

    private static UnreadableException Changed(string file) => new(file, "the log changed while it was read");

    private static IEnumerable<(string Name, int Occurrence)> Numbered(string[] header) =>
        header.Select((name, cell) => (name, header.AsSpan(0, cell).Count(name)));

    /// <summary>
    /// <paramref name="start"/> gets each file's name and table, and gives what to do at each of its rows.
    /// </summary>
    private void ForEachTable(Source[] sources, Func<string, Table, LogTable, Action> start)
    {
        foreach (var (number, source) in sources.Index())
        {
            using var file = source.Open();
            if (file.Kind == FileKind.Text && file.Text.Peek(1).IsEmpty)
                continue;
            try
            {
                using var table = Table.Open(file, source, _columns, _reading);
                var rows = new LogTable(table, _columns, file.Name, _reading, hasGrid: _grid is not null);
                var onRow = start(file.Name, table, rows);
                for (var count = 0; rows.Next(); count++)
                {
                    onRow();
                    if (count % RowsBetweenReports == 0)
                        _reading.Report((number + (table.Done ?? file.Done)) / sources.Length);
                }
            }
            catch (TableException fault)
            {
                throw new InvalidLogException(new LogError(fault.Line, fault.Message) { File = file.Name });
            }
        }
    }

    private void Describe(string file, Table table, LogTable rows)
    {
        HasClicks &= rows.Layout.Has(Click);
        string?[] notes =
        [
            rows.Layout.TakenNote,
            needsClicks ? rows.Layout.IgnoredNote : null,
            rows.HasLists ? "each row is read as a page, with lists for its slots" : null,
            rows.Layout.Has(Impressions) ? "each row stands for as many views as it has impressions" : null,
        ];
        foreach (var note in notes.OfType<string>())
            _reading.Note(file, note);
        if (needsClicks)
            return;
        foreach (
            var (cell, column) in Numbered(table.Header).Index().Where(column => !_allColumns.Contains(column.Item))
        )
        {
            if (!rows.HasRows || table.CanRead(cell))
                _allColumns.Add(column);
            else
                _reading.Note(file, $"leaving out the column {Wording.Quote(column.Name)}, whose type isn't read");
        }
    }

    /// <summary>A column that isn't true or false is someone's own, and is passed over.</summary>
    private bool IsExplored(RawLog log, ReadOnlySpan<char> cell)
    {
        if (FlagWords.Read(cell) is { } isExplored)
            return isExplored;

        if (!log.IgnoresExplored)
            options.OnNote?.Invoke($"ignoring the column explored, since {Wording.Quote(cell)} is not true or false");
        log.IgnoresExplored = true;
        return false;
    }

    private void AddRow(RawLog log, LogTable rows, CellNumbers numbers, long line, int numberOfFile)
    {
        var layout = rows.Layout;
        var page = rows.HasLists && !layout.Has(Page) ? $"row {line} of file {numberOfFile + 1}" : rows.Value(Page);
        var (slot, faultOfPlace) = _grid?.Read(rows, numbers)
            ?? (layout.Has(Slot) ? rows.Whole(Slot, numbers) : rows.Place, null);
        var impressions = layout.Has(Impressions) ? rows.Whole(Impressions, numbers) : null;
        var clickCell = rows.Value(Click);
        long? clicks =
            !layout.Has(Click) ? 0
            : clickCell.IsEmpty ? null
            : ClickWords.TryGetValue(clickCell, out var ofWord) ? ofWord
            : rows.Whole(Click, numbers);
        var isOrganic = FlagWords.ReadOrganic(rows.Value(Organic));
        var hasQuality = readsQuality && !rows.Value(Quality).IsEmpty;
        var quality = hasQuality ? rows.Share(numbers) : null;

        (RowFault Kind, string Message)? fault =
            rows.Fault is not null ? (RowFault.Shape, rows.Fault)
            : page.IsEmpty && layout.Has(Page) ? (RowFault.NoPage, Missing("page", Page))
            : rows.Value(AdId).IsEmpty ? (RowFault.NoAd, Missing("ad", AdId))
            : slot is null ? (RowFault.Slot, faultOfPlace ?? $"slot must be a whole number, not {Written(Slot)}")
            : clicks is null && !clickCell.IsEmpty
                ? (RowFault.Click, $"click must be 0 or 1, or a count, not {Written(Click)}")
            : impressions is null && layout.Has(Impressions)
                ? (RowFault.Impressions, $"impressions must be a whole number, not {Written(Impressions)}")
            : isOrganic is null ? (RowFault.Organic, $"organic must be true or false, not {Written(Organic)}")
            : hasQuality && quality is null ? (RowFault.Quality, RawLog.NoQuality(Written(Quality)))
            : null;
        if (fault is not null)
        {
            log.Reject(fault.Value.Kind, fault.Value.Message, page, slot, line);
            return;
        }

        var row = new LogRow
        {
            Page = page,
            HasNoPage = page.IsEmpty,
            Slot = slot!.Value,
            Ad = rows.Value(AdId),
            Impressions = impressions,
            Clicks = clicks,
            Query = rows.Value(Query),
            Group = rows.Value(Group),
            IsOrganic = isOrganic is true,
            IsExplored = needsClicks && IsExplored(log, rows.Value(Explored)),
            Quality = quality,
        };
        log.Add(row, line);

        string Written(int column) => Wording.Quote(rows.Cell(layout[column]));

        string Missing(string name, int column) =>
            rows.Cell(layout[column]).IsEmpty
                ? $"{name} is empty"
                : $"{name} is {Written(column)}, which is a missing value";
    }
}
