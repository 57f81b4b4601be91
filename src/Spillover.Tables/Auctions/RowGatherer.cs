using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables.Auctions;

/// <summary>
/// Gathers the rows of a table into auctions. A table of spreadsheet size is read whole, so its rows may be in any
/// order. A longer one streams if each auction's rows have stood together so far, and is otherwise held up to a limit.
/// </summary>
internal sealed class RowGatherer(Reading reading, AcrossAuctions across, Func<Auction, Auction> complete)
{
    private const int RowsReadAhead = 200_000;
    private const int MostRowsHeld = 2_000_000;
    private const int MostCharactersHeld = 200_000_000;

    // Auctions that are sure to be refused aren't read on and on, just to reach the next.
    private const int MostRowsPassedOver = 400_000;
    private const int RepeatsToBeSure = 10;

    private readonly OrderedDictionary<string, Waiting> _waiting = [];
    private CellNumbers? _numbers;
    private string _current = "";
    private bool _standTogether = true;
    private long _rowsRead;
    private long _rowsHeld;
    private long _rowsPassedOver;
    private long _charactersHeld;

    /// <summary>Takes in a part's rows, and gives the auctions that are sure to be whole.</summary>
    public IEnumerable<AuctionEntry> Add(TablePart part, Action reportProgress)
    {
        _numbers ??= new CellNumbers(part.Separator, reading.Options.DecimalMark);
        foreach (var row in part.Rows())
        {
            Observe(row);

            // A row without its auction's name may well belong to the one above, which must not run without it.
            var name = row.Text(AuctionColumns.Name) ?? _current;
            var isNew = !_waiting.ContainsKey(name);
            _standTogether &= isNew || name == _current;
            if (isNew && _standTogether && (_rowsRead > RowsReadAhead || _charactersHeld > Limits.Bytes))
            {
                foreach (var entry in Flush())
                    yield return entry;
            }

            _current = name;
            Hold(row);
            _rowsRead++;
            if (_rowsRead % 4096 == 0)
                reportProgress();
        }
    }

    public IEnumerable<AuctionEntry> Flush()
    {
        foreach (var (name, waiting) in _waiting)
        {
            var first = waiting.Rows[0];
            var auction = new TableAuction(name, waiting.Rows, _numbers!);
            yield return new AuctionEntry(
                first.Part.File,
                first.Line,
                Objection(name, waiting) is { } objection
                    ? () => throw new InvalidAuctionException(name == "" ? null : name, [objection])
                    : () => auction.Read(complete)
            );
        }

        _waiting.Clear();
        _rowsHeld = 0;
        _charactersHeld = 0;
    }

    private AuctionError? Objection(string name, Waiting waiting)
    {
        if (!across.IsNew(name, waiting.Rows[0].Part.File))
            return new(
                "auction",
                "comes back after its earlier rows have run, so that outcome is incomplete; sort a table this long "
                    + "by auction"
            );
        return waiting.IsTooLong ? new("ads", Limits.TooManyAds) : null;
    }

    private void Observe(TableRow row)
    {
        foreach (var column in AuctionColumns.Numbers)
        {
            if (!row.IsStoredAsNumber(column))
                _numbers = _numbers!.Observe(row[column]);
        }

        across.CheckCurrency(row, _numbers!);
    }

    private void Hold(TableRow row)
    {
        if (!_waiting.TryGetValue(_current, out var waiting))
        {
            waiting = new Waiting();
            _waiting[_current] = waiting;
        }

        if (waiting.IsTooLong || waiting.RepeatsOfFirstAd > RepeatsToBeSure)
        {
            _rowsPassedOver++;
            if (_rowsPassedOver <= MostRowsPassedOver)
                return;
            var repeated = $"has the ad {Wording.Quote(waiting.Rows[0][AuctionColumns.Id])} again and again";
            throw GiveUp(waiting.Rows[0], $"the auction {(waiting.IsTooLong ? Limits.TooManyAds : repeated)}");
        }

        var characters = row.Cells.Sum(cell => cell.Length);
        waiting.Add(row, characters);
        if (waiting.Characters > Limits.Bytes)
            throw GiveUp(waiting.Rows[0], Limits.TooManyBytes());
        _rowsHeld++;
        _charactersHeld += characters;
        if (_rowsHeld > MostRowsHeld || _charactersHeld > MostCharactersHeld)
            throw GiveUp(row, "the auctions' rows are mixed, and too many to hold; sort a table this long by auction");
    }

    private static TableException GiveUp(TableRow row, string cause) =>
        new(row.Line, $"{cause}; the rest of the table was not run");

    private sealed class Waiting
    {
        public List<TableRow> Rows { get; } = [];

        public long Characters { get; private set; }

        public int RepeatsOfFirstAd { get; private set; }

        /// <summary>With room for some rows that may prove to be totals.</summary>
        public bool IsTooLong => Rows.Count > Limits.Ads + 100;

        public void Add(TableRow row, int characters)
        {
            var id = row[AuctionColumns.Id];
            RepeatsOfFirstAd += Rows.Count > 0 && id == Rows[0][AuctionColumns.Id] && !Remarks.IsTotalLabel(id) ? 1 : 0;
            Characters += characters;
            Rows.Add(row);
        }
    }
}
