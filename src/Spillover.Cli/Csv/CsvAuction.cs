using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using Spillover.Clicks;
using Spillover.Input;
using Spillover.Json;
using Spillover.Runtime;

namespace Spillover.Cli.Csv;

/// <summary>In the order of <see cref="CsvAuction.Columns"/>.</summary>
internal enum Column
{
    Id, Bid, Quality, Reserve, Duration, Continuation, Group, Advertiser, Meta, Auction, Query, Currency,
}

internal sealed record CsvRow(long Line, string[] Cells, string? Fault)
{
    public string this[Column column] => Cells[(int)column];

    public string? Text(Column column) => this[column] is "" ? null : this[column];
}

/// <summary>Makes one auction of its rows.</summary>
internal sealed class CsvAuction(string name, List<CsvRow> rows, string[] headers, CellNumbers numbers)
{
    public static readonly CsvColumns Columns = new(
        2, "id/ad/adId", "bid", "quality", "reserve", "duration", "continuation", "group", "advertiser", "meta", "auction/auctionId", "query", "currency");

    public static readonly Column[] NumberColumns = [Column.Bid, Column.Quality, Column.Reserve, Column.Duration, Column.Continuation];

    private readonly Faults _faults = new();
    private string? _currency;

    /// <summary>Throws with every fault, each with the line of its row.</summary>
    public Auction Read(Func<Auction, Auction> complete)
    {
        var queries = rows.Select(row => row.Text(Column.Query)).OfType<string>().Distinct().ToList();
        if (queries.Count > 1)
            _faults.Add("query", $"is both {Wording.Quote(queries[0])} and {Wording.Quote(queries[1])}; an auction column tells auctions apart");
        var auction = new Auction { Id = name is "" ? null : name, Query = queries.FirstOrDefault(), Ads = [.. rows.Select(ReadAd)] };
        if (auction.Ads is [_, _, _, ..] && rows[^1][Column.Id].EndsWith("total", StringComparison.OrdinalIgnoreCase) && auction.Ads[^1].Bid == auction.Ads[..^1].Sum(ad => Math.Clamp(ad.Bid, 0, Limits.Amount)))
            _faults.Add($"ads[{rows.Count - 1}]", $"looks like a row of totals, not an ad; delete it");
        try
        {
            auction = complete(auction);
            using var scratch = Scratch.Take();
            Market.Compile(auction, scratch, _faults);
            return auction;
        }
        catch (InvalidAuctionException refusal)
        {
            throw new InvalidAuctionException(auction.Id, [.. refusal.Errors.Select(error => error.Path.StartsWith("ads[", StringComparison.Ordinal)
                ? error with { Message = $"{error.Message} (line {rows[int.Parse(error.Path[4..error.Path.IndexOf(']')], CultureInfo.InvariantCulture)].Line})" }
                : error)]);
        }
    }

    private Ad ReadAd(CsvRow row, int index)
    {
        if (row.Fault is not null)
            _faults.AddText($"ads[{index}]", row.Fault);
        if (row[Column.Auction] is "" && headers[(int)Column.Auction] is not "")
            _faults.Add($"ads[{index}].auction", $"is empty; name the auction on each of its rows");
        if (row[Column.Bid] is "")
            _faults.Add($"ads[{index}].bid", $"is required");
        NoteCurrency(row[Column.Currency], index, Column.Currency);

        var continuation = row[Column.Continuation];
        var isList = continuation.StartsWith('[') || continuation.AsSpan().ContainsAny(';', '|') || continuation.Split(' ').Count(part => part.Any(char.IsAsciiDigit)) > 1;
        var items = continuation.Trim('[', ']').Split(continuation.StartsWith('[') && !continuation.Contains(';', StringComparison.Ordinal) ? [',', ' '] : [';', '|', ' '], StringSplitOptions.RemoveEmptyEntries);
        return new Ad(row[Column.Id], Number(row[Column.Bid], index, Column.Bid) ?? 0)
        {
            Quality = Share(row[Column.Quality], index, Column.Quality),
            Reserve = Number(row[Column.Reserve], index, Column.Reserve),
            Duration = Number(row[Column.Duration], index, Column.Duration),
            Continuation = isList ? null : Share(continuation, index, Column.Continuation),
            SlotContinuation = isList ? items.Select(item => Share(item, index, Column.Continuation) ?? 0).ToImmutableArray() : default,
            Group = row.Text(Column.Group),
            Advertiser = row.Text(Column.Advertiser),
            Meta = row.Text(Column.Meta) is { } meta ? JsonElement.Parse(JsonWriting.Line(meta, static (json, text) => json.WriteStringValue(text)).Span) : null,
        };
    }

    // Through text, so that it is the very double that the same number in JSON would be.
    private double? Share(string cell, int index, Column column) =>
        Number(cell, index, column) is { } share ? double.Parse(share.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : null;

    private decimal? Number(string cell, int index, Column column)
    {
        if (cell is "")
            return null;
        var (isShare, header) = (column is Column.Quality or Column.Continuation, headers[(int)column]);
        var inPercent = header.Contains('%', StringComparison.Ordinal) || cell.EndsWith('%');
        var fault = numbers.Read(cell, isShare, out var value, out var unit);
        var isMoney = column is Column.Bid or Column.Reserve;
        if (fault is null && unit is not "" && !(unit is "%" ? isShare : unit is "s" or "sec" ? column == Column.Duration : isMoney && unit is not "¢"))
            fault = $"can't be in {Wording.Quote(unit)}, as {Wording.Quote(cell)} is";
        if (fault is not null)
            _faults.AddText($"ads[{index}].{Columns.Name((int)column)}", fault);
        else if (isMoney)
            NoteCurrency(unit is "" ? string.Concat(header.Where(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol)) : unit, index, column);
        return fault is not null ? 0 : isShare && inPercent ? value / 100 : value;
    }

    private void NoteCurrency(string sign, int index, Column column)
    {
        var currency = sign switch { "€" => "EUR", "£" => "GBP", "$" or "US$" => "USD", _ => sign.ToUpperInvariant() };
        if (sign is not "" && (_currency ??= currency) != currency)
            _faults.Add($"ads[{index}].{Columns.Name((int)column)}", $"mixes two currencies, {Wording.Quote(_currency)} and {Wording.Quote(currency)}; convert all amounts of an auction to one");
    }
}
