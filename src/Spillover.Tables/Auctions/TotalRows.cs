// Tells a row of totals from an ad that is named Total, as a firm or a toothpaste may be.
//
// The name alone never drops a row, unless no ad could have it, as "Grand total". The row must also end its auction,
// have no advertiser or group of its own, and bid nothing, or the sum or the mean of the other bids. A bid that merely
// lies among the others could be a weighted mean or a real bid, and that is refused.

using Spillover.Tables.Columns;
using static Spillover.Tables.Auctions.AuctionColumns;

namespace Spillover.Tables.Auctions;

internal enum RowRole
{
    Ad,

    /// <summary>Kept, though its name is that of totals and it stands where they do.</summary>
    AdNamedAsTotal,
    Total,
    Unclear,
}

internal sealed class TotalRows(List<TableRow> rows, CellNumbers numbers)
{
    private readonly bool[] _isLabelled =
    [
        .. rows.Select(row => row.Part.MayHaveTotals && Remarks.IsTotalLabel(row[Id])),
    ];
    private readonly Dictionary<int, decimal[]> _valuesOfAds = [];
    private int? _lastAd;

    public RowRole RoleOf(int index)
    {
        if (!_isLabelled[index])
            return RowRole.Ad;
        var row = rows[index];
        _lastAd ??= Array.LastIndexOf(_isLabelled, false);
        var isAtEnd = index > _lastAd;
        if (Remarks.IsSureTotalLabel(row[Id]) || (row.Text(Bid) is null && (isAtEnd || row[Id].Contains(':'))))
            return RowRole.Total;
        if (_lastAd < 0 || (row.Text(Advertiser) ?? row.Text(Group)) is not null)
            return RowRole.Ad;
        return (isAtEnd, Compare(row, Bid)) switch
        {
            (true, Likeness.Aggregate) when Compare(row, Quality) != Likeness.Unlike => RowRole.Total,
            (true, Likeness.Aggregate or Likeness.Among) => RowRole.Unclear,
            (true, _) or (false, Likeness.Aggregate) => RowRole.AdNamedAsTotal,
            _ => RowRole.Ad,
        };
    }

    private Likeness Compare(TableRow row, int column)
    {
        if (!_valuesOfAds.TryGetValue(column, out var others))
        {
            var values = rows.Where((_, index) => !_isLabelled[index]).Select(ad => ad.Number(column, numbers).Value);
            others = [.. values.OfType<decimal>().Where(value => Math.Abs(value) <= Limits.Amount).Order()];
            _valuesOfAds[column] = others;
        }

        if (
            row.Number(column, numbers).Value is not { } own
            || others.Length == 0
            || Math.Abs(own) > Limits.Amount * Limits.Ads
        )
            return Likeness.Unknown;

        // A report rounds a mean to the digits that it shows. Among equal values a mean tells nothing.
        var sum = others.Sum();
        var lastDigit = new decimal(1, 0, 0, isNegative: false, Math.Max(own.Scale, (byte)2));
        var isMean = others[0] < others[^1] && 2 * Math.Abs(own - sum / others.Length) <= lastDigit;
        if (isMean || (own == sum && sum > others[^1]))
            return Likeness.Aggregate;
        return own >= others[0] && own <= others[^1] ? Likeness.Among : Likeness.Unlike;
    }

    private enum Likeness
    {
        Unknown,
        Aggregate,
        Among,
        Unlike,
    }
}
