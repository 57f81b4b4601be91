using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using Spillover.Tables.Columns;
using Spillover.Tables.Formats;
using static Spillover.Tables.Auctions.AuctionColumns;

namespace Spillover.Tables.Auctions;

/// <summary>Makes one auction of its rows.</summary>
internal sealed class TableAuction(string name, List<TableRow> rows, CellNumbers numbers)
{
    private const int MostFaults = 1000;

    private static readonly int[] ColumnsOfAdsAlone = [Bid, Reserve, Duration, Weight, Slots];

    // The ads' rows, and then the organic results'. A row's index is its place here.
    private readonly List<TableRow> _rows = [];
    private int _ads;

    private readonly OrderedDictionary<string, string> _faults = [];
    private readonly OrderedDictionary<(WarningKind Kind, string Path), string> _warnings = [];
    private readonly Currencies _currencies = new();
    private string? _perThousandPath;

    /// <summary>Throws with every fault, each with the line of its row.</summary>
    public Auction Read(Func<Auction, Auction> complete)
    {
        LeaveOutTotals();
        _ads = _rows.Count;
        _rows.AddRange(rows.Where(row => row.IsOrganic == true));
        var query = ReadQuery();
        Ad[] items = [.. _rows.Select(ReadAd)];
        var auction = new Auction
        {
            Id = name == "" ? null : name,
            Query = query,
            Ads = [.. items[.._ads]],
            Organic = [.. items[_ads..].Select(AsResult)],
            Outcome = rows.All(row => row.Part.HasOutcomes)
                ? TableOutcome.Of(_rows[.._ads], numbers, _currencies)
                : null,
        };
        auction = auction with
        {
            Warnings =
            [
                .. _warnings.Select(warning => new AuctionWarning(warning.Key.Kind, warning.Key.Path, warning.Value)),
            ],
        };
        try
        {
            auction = complete(auction);
            if (_perThousandPath is not null && auction.Ads.Any(ad => ad.Quality is not null))
                Fault(
                    _perThousandPath,
                    "is for a thousand views, but with a quality, bids are for a click; give one or the other"
                );
            Auctioneer.Check(auction);
        }
        catch (InvalidAuctionException refusal)
        {
            foreach (var error in refusal.Errors.Where(error => !_faults.ContainsKey(error.Path.Split('.')[0])))
                Fault(error.Path, error.Message);
        }

        if (_faults.Count > 0)
            throw new InvalidAuctionException(
                auction.Id,
                [.. _faults.Select(fault => WithLine(new AuctionError(fault.Key, fault.Value)))]
            );
        return auction;
    }

    private void LeaveOutTotals()
    {
        var adRows = rows.FindAll(row => row.IsOrganic != true);
        var totals = new TotalRows(adRows, numbers);
        foreach (var (index, row) in adRows.Index())
        {
            var role = totals.RoleOf(index);
            if (role is RowRole.Total or RowRole.AdNamedAsTotal)
            {
                var fate =
                    role == RowRole.Total
                        ? "is taken for a row of totals, and left out; --no-totals keeps it as an ad"
                        : "is named as totals are, but is kept as an ad";
                Warn(
                    WarningKind.Totals,
                    role == RowRole.Total ? "ads" : "ads[].id",
                    $"{Wording.Quote(row[Id])} on line {row.Line} {fate}"
                );
            }

            if (role == RowRole.Unclear)
                Fault(
                    $"ads[{_rows.Count}]",
                    $"{Wording.Quote(row[Id])} could be an ad or a row of totals; delete it, or give --no-totals"
                );
            if (role != RowRole.Total)
                _rows.Add(row);
        }
    }

    private string? ReadQuery()
    {
        string[] queries = [.. _rows.Select(row => Text(row, Query)).OfType<string>().Distinct()];
        if (queries.Length > 1)
            Fault("query", $"is both {Wording.QuoteSome(queries[..2])}; an auction column tells auctions apart");
        return queries.FirstOrDefault();
    }

    private Ad ReadAd(TableRow row, int index)
    {
        CheckRow(row, index);
        var continuation = Text(row, Continuation);
        var items = continuation is null ? null : CellLists.NumbersIfList(continuation);
        return new Ad(row[Id], Number(row, index, Bid, row.Text(Bid)) ?? 0)
        {
            Quality = Share(row, index, Quality, Text(row, Quality)),
            Reserve = Number(row, index, Reserve, Text(row, Reserve)),
            Duration = Number(row, index, Duration, Text(row, Duration)),
            Continuation = items is null ? Share(row, index, Continuation, continuation) : null,
            SlotContinuation = items?.Select(item => Share(row, index, Continuation, item) ?? 0).ToImmutableArray()
                ?? default,
            Group = Text(row, Group),
            Weight = Share(row, index, Weight, Text(row, Weight)),
            Value = Number(row, index, Value, Text(row, Value)),
            Slots = ReadSlots(row, index),
            Tags = Text(row, Tags) is { } tags ? [.. CellLists.Names(tags)] : default,
            Advertiser = Text(row, Advertiser),
            Meta =
                row[Meta] == ""
                    ? null
                    : JsonElement.Parse(
                        row.IsStoredAsNumber(Meta) && row[Meta] is ['{', ..] ? row[Meta] : ListCells.Quote(row[Meta])
                    ),
        };
    }

    private static OrganicResult AsResult(Ad item) =>
        new(item.Id)
        {
            Quality = item.Quality,
            Value = item.Value,
            Group = item.Group,
            Continuation = item.Continuation,
            SlotContinuation = item.SlotContinuation,
            Meta = item.Meta,
        };

    private ImmutableArray<int> ReadSlots(TableRow row, int index)
    {
        if (Text(row, Slots) is not { } cell)
            return default;
        var slots = CellLists.Slots(cell);
        if (slots is null)
            Fault(PathOf(index, Slots), $"must be slots with spaces between, as in '1 5 9', not {Wording.Quote(cell)}");
        return slots ?? default;
    }

    private string PathOf(int index) => index < _ads ? $"ads[{index}]" : $"organic[{index - _ads}]";

    private string PathOf(int index, int column) => $"{PathOf(index)}.{All[column].Name}";

    /// <summary>A result may have 0 for what only ads have, as a join often leaves it, and the weight of 1.</summary>
    private void CheckResult(TableRow row, int index)
    {
        foreach (var column in ColumnsOfAdsAlone.Where(column => row.Text(column) is not null))
        {
            var isIdle =
                column != Slots
                && row.Number(column, numbers).Value is { } number
                && (number == 0 || (column == Weight && number == 1));
            if (!isIdle)
                Fault(PathOf(index, column), "is for ads, but the row is organic; leave the cell empty");
        }
    }

    private void CheckRow(TableRow row, int index)
    {
        if (row.Fault is not null)
            Fault(PathOf(index), row.Fault);
        if (row.IsOrganic is null)
            Fault(PathOf(index, Organic), $"must be true or false, not {Wording.Quote(row[Organic])}");
        if (index >= _ads)
            CheckResult(row, index);
        if (row.Text(Name) is null && row.Part.NamesAuctions)
            Fault(PathOf(index, Name), "is empty; name the auction on each of its rows");
        if (row.Text(Bid) is null && index < _ads)
            Fault(
                PathOf(index, Bid),
                row[Bid] == "" ? "is required" : $"must be a number, not {Wording.Quote(row[Bid])}"
            );
        if (Spelling.IsPlaceholder(row[Id]))
            Warn(
                WarningKind.MissingValue,
                "ads[].id",
                $"{Wording.Quote(row[Id])} looks like a missing value, but is kept as an id"
            );
        if (Spelling.LooksRounded(row[Id]))
            Warn(
                WarningKind.OddName,
                "ads[].id",
                $"{Wording.Quote(row[Id])} may not be the ad that was meant: {Spelling.RoundedId}"
            );
        foreach (var column in (ReadOnlySpan<int>)[Group, Advertiser, Query, Name])
        {
            if (Spelling.LooksRounded(row[column]))
                Warn(
                    WarningKind.OddName,
                    WarningPath(column),
                    $"{Wording.Quote(row[column])} may stand for several: {Spelling.RoundedId}"
                );
        }

        CheckCurrency(_currencies.State(row.Text(Currency)), index, Currency);
        CheckCurrency(_currencies.State(row.Part.Units[Bid].Currency), index, Bid);
        if (row.Text(Value) is not null)
            CheckCurrency(_currencies.State(row.Part.Units[Value].Currency), index, Value);
        if (row.Text(Reserve) is not null)
            CheckCurrency(
                _currencies.State(row.Part.Units[Reserve].Currency) ?? _currencies.State(row.Text(ReserveCurrency)),
                index,
                Reserve
            );
    }

    private static string WarningPath(int column) =>
        column switch
        {
            Query => "query",
            Name => "id",
            _ => $"ads[].{All[column].Name}",
        };

    /// <summary>An optional cell. A word such as NULL could be a name, so taking it for none gets a warning.</summary>
    private string? Text(TableRow row, int column)
    {
        var text = row.Text(column);
        if (text is null && row[column] != "")
            Warn(
                WarningKind.MissingValue,
                WarningPath(column),
                $"{Wording.Quote(row[column])} is read as no {All[column].Name}"
            );
        return text;
    }

    // Through text, so that it is the very double that the same number in JSON would be.
    private double? Share(TableRow row, int index, int column, string? text) =>
        Number(row, index, column, text) is { } share
            ? double.Parse(share.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private decimal? Number(TableRow row, int index, int column, string? text)
    {
        if (text is null)
            return null;
        var quantity = row.Number(text, column, numbers);
        if (quantity.Fault is not null)
            Fault(PathOf(index, column), quantity.Fault);
        if (quantity.IsPerThousand)
            _perThousandPath ??= PathOf(index, column);
        CheckCurrency(_currencies.Add(quantity.Currency), index, column);
        return quantity.Value ?? 0;
    }

    private void CheckCurrency(string? clash, int index, int column)
    {
        if (clash is not null)
            Fault(PathOf(index, column), $"mixes {clash}; convert all amounts of an auction to one");
    }

    /// <summary>Keeps the first fault of a path, unless the whole row has one.</summary>
    private void Fault(string path, string message)
    {
        if (_faults.Count >= MostFaults)
            _faults.TryAdd("", "and more faults");
        else if (!_faults.ContainsKey(path.Split('.')[0]))
            _faults.TryAdd(path, message);
    }

    private void Warn(WarningKind kind, string path, string message) => _warnings.TryAdd((kind, path), message);

    private AuctionError WithLine(AuctionError error)
    {
        if (error.Item is not ("ads" or "organic", _) item)
            return error;
        var row = _rows[item.List == "ads" ? item.Index : _ads + item.Index];
        var rounded =
            error.Path.EndsWith(".id", StringComparison.Ordinal) && Spelling.LooksRounded(row[Id])
                ? $", and {Spelling.RoundedId}"
                : "";
        var file = row.Part == rows[0].Part ? "" : $"{row.Part.File}, ";
        return error with { Message = $"{error.Message}{rounded} ({file}line {row.Line})" };
    }
}
