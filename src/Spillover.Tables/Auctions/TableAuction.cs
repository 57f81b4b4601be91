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

    private readonly List<TableRow> _adRows = [];
    private readonly OrderedDictionary<string, string> _faults = [];
    private readonly OrderedDictionary<(WarningKind Kind, string Path), string> _warnings = [];
    private readonly Currencies _currencies = new();
    private string? _perThousandPath;

    /// <summary>Throws with every fault, each with the line of its row.</summary>
    public Auction Read(Func<Auction, Auction> complete)
    {
        LeaveOutTotals();
        var auction = new Auction
        {
            Id = name == "" ? null : name,
            Query = ReadQuery(),
            Ads = [.. _adRows.Select(ReadAd)],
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
                [.. _faults.Select(fault => WithLine(fault.Key, fault.Value))]
            );
        return auction;
    }

    private void LeaveOutTotals()
    {
        var totals = new TotalRows(rows, numbers);
        foreach (var (index, row) in rows.Index())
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
                    $"ads[{_adRows.Count}]",
                    $"{Wording.Quote(row[Id])} could be an ad or a row of totals; delete it, or give --no-totals"
                );
            if (role != RowRole.Total)
                _adRows.Add(row);
        }
    }

    private string? ReadQuery()
    {
        string[] queries = [.. _adRows.Select(row => Text(row, Query)).OfType<string>().Distinct()];
        if (queries.Length > 1)
            Fault("query", $"is both {Wording.QuoteSome(queries[..2])}; an auction column tells auctions apart");
        return queries.FirstOrDefault();
    }

    private Ad ReadAd(TableRow row, int index)
    {
        CheckRow(row, index);
        var continuation = Text(row, Continuation);
        var items = continuation is null ? null : ItemsIfList(continuation);
        return new Ad(row[Id], Number(row, index, Bid, row.Text(Bid)) ?? 0)
        {
            Quality = Share(row, index, Quality, Text(row, Quality)),
            Reserve = Number(row, index, Reserve, Text(row, Reserve)),
            Duration = Number(row, index, Duration, Text(row, Duration)),
            Continuation = items is null ? Share(row, index, Continuation, continuation) : null,
            SlotContinuation = items?.Select(item => Share(row, index, Continuation, item) ?? 0).ToImmutableArray()
                ?? default,
            Group = Text(row, Group),
            Advertiser = Text(row, Advertiser),
            Meta =
                row[Meta] == ""
                    ? null
                    : JsonElement.Parse(
                        row.IsStoredAsNumber(Meta) && row[Meta] is ['{', ..] ? row[Meta] : ListCells.Quote(row[Meta])
                    ),
        };
    }

    private void CheckRow(TableRow row, int index)
    {
        if (row.Fault is not null)
            Fault($"ads[{index}]", row.Fault);
        if (row.Text(Name) is null && row.Part.NamesAuctions)
            Fault(PathOf(index, Name), "is empty; name the auction on each of its rows");
        if (row.Text(Bid) is null)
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
        if (row.Text(Reserve) is not null)
            CheckCurrency(
                _currencies.State(row.Part.Units[Reserve].Currency) ?? _currencies.State(row.Text(ReserveCurrency)),
                index,
                Reserve
            );
    }

    private static string[]? ItemsIfList(string cell)
    {
        var isList =
            cell.StartsWith('[')
            || cell.AsSpan().ContainsAny(';', '|')
            || cell.Split(' ').Count(part => part.Any(char.IsAsciiDigit)) > 1;
        char[] separators = cell.StartsWith('[') && !cell.Contains(';') ? [',', ' '] : [';', '|', ' '];
        return isList ? cell.Trim('[', ']').Split(separators, StringSplitOptions.RemoveEmptyEntries) : null;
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

    private AuctionError WithLine(string path, string message)
    {
        if (!path.StartsWith("ads[", StringComparison.Ordinal))
            return new AuctionError(path, message);
        var row = _adRows[int.Parse(path.AsSpan()["ads[".Length..path.IndexOf(']')], CultureInfo.InvariantCulture)];
        var rounded =
            path.EndsWith(".id", StringComparison.Ordinal) && Spelling.LooksRounded(row[Id])
                ? $", and {Spelling.RoundedId}"
                : "";
        var file = row.Part == rows[0].Part ? "" : $"{row.Part.File}, ";
        return new AuctionError(path, $"{message}{rounded} ({file}line {row.Line})");
    }
}
