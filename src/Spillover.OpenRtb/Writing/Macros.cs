using System.Globalization;
using System.Text;
using Spillover.OpenRtb.Filling;
using Spillover.OpenRtb.Messages;
using Spillover.OpenRtb.Reading;

namespace Spillover.OpenRtb.Writing;

/// <summary>What a bid is told.</summary>
/// <param name="Bid">The bid.</param>
/// <param name="Code">How it ended.</param>
/// <param name="Price">What it pays in its own currency, if it won.</param>
/// <param name="Pod">The pod that it contended for, if any.</param>
internal readonly record struct Ending(Bid Bid, LossCode Code, decimal? Price, PodAuction? Pod);

/// <summary>
/// Fills in the macros that begin with AUCTION_, in one pass, so that no value is read as a macro. All others are some
/// other party's, and stay.
/// </summary>
internal sealed class Macros(string requestId, Warnings warnings)
{
    private const string Opening = "${AUCTION_";
    private const int LongestName = 64;

    // A short text that names a long id again and again must not fill the memory.
    private const int FreeGrowth = 4096;
    private const int MostGrowth = 8;

    private readonly StringBuilder _filled = new();

    public string? Fill(RawText raw, string field, in Ending ending)
    {
        var text = raw.Decode();
        var rest = text.AsSpan();
        var start = rest.IndexOf(Opening);
        if (start < 0)
            return text;
        _filled.Clear();
        while (start >= 0)
        {
            _filled.Append(rest[..start]);
            rest = rest[(start + Opening.Length)..];
            var end = rest[..Math.Min(rest.Length, LongestName)].IndexOfAny('}', ':', '$');
            if (end >= 0 && rest[end] == '}')
            {
                _filled.Append(Uri.EscapeDataString(ValueOf(rest[..end], ending) ?? ""));
                rest = rest[(end + 1)..];
            }
            else
            {
                _filled.Append(Opening);
                warnings.Add(
                    WarningKind.NoEffect,
                    ending.Bid,
                    field,
                    "has a macro that asks for an encoding or has no end, which stays as it is"
                );
            }

            if (_filled.Length > FreeGrowth + MostGrowth * text!.Length)
            {
                warnings.Add(
                    WarningKind.NoEffect,
                    ending.Bid,
                    field,
                    $"is left out, since its macros would make it over {MostGrowth} times as long"
                );
                return null;
            }

            start = rest.IndexOf(Opening);
        }

        return _filled.Append(rest).ToString();
    }

    private static string? Text(decimal? amount) =>
        amount?.ToString("0.############################", CultureInfo.InvariantCulture);

    private string? ValueOf(ReadOnlySpan<char> name, in Ending ending)
    {
        var bid = ending.Bid;
        return name switch
        {
            "ID" => requestId,
            "IMP_ID" => bid.ImpId,
            "SEAT_ID" => bid.SeatBid.Seat,
            "AD_ID" => bid.AdId.Decode(),
            "BID_ID" => bid.Response.BidId,
            "PRICE" => Text(ending.Price),
            "CURRENCY" => bid.Response.Currency,
            "MBR" => ending.Price is { } price && bid.Price > 0 ? Text(Rate.Round(price / bid.Price.Value)) : null,
            "LOSS" => ((int)ending.Code).ToString(CultureInfo.InvariantCulture),
            "MIN_TO_WIN" => Text(ending.Pod?.LeastToWin(bid.Entry!.Value.Place)),
            _ => null,
        };
    }
}
