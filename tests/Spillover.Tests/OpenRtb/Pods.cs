using System.Text;
using Spillover.OpenRtb;

namespace Spillover.Tests.OpenRtb;

/// <summary>Short ways to write and read pods. Single quotes stand for double ones.</summary>
internal static class Pods
{
    public static string Envelope(string imps, string[] responses, string more = "") =>
        $"{{'request':{{'id':'r','imp':[{imps}]{more}}},'responses':[{string.Join(',', responses)}]}}".Replace(
            '\'',
            '"'
        );

    /// <summary>A response with one seat. Bids are for the imp 1 unless they say otherwise.</summary>
    public static string Response(string bids, string more = "")
    {
        var objects = bids.Split(';')
            .Select(bid => bid.Contains("impid", StringComparison.Ordinal) ? $"{{{bid}}}" : $"{{{bid},'impid':'1'}}");
        return $"{{'id':'r'{more},'seatbid':[{{'seat':'s','bid':[{string.Join(',', objects)}]}}]}}";
    }

    /// <summary>Each bid in a response of its own.</summary>
    public static string[] Each(params string[] bids) => [.. bids.Select(bid => Response(bid))];

    public static PodResult Fill(string json, PodOptions options = null) =>
        PodAuctioneer.Run(Encoding.UTF8.GetBytes(json), options, Cancellation);

    /// <summary>As in "a=2 b=1 | 102 100": the winners with their prices, and the losers' codes.</summary>
    public static string Brief(PodResult result)
    {
        var winners = result.Pods.SelectMany(pod => pod.Ads);
        var prices = winners.Select(ad => FormattableString.Invariant($"{ad.Bid.Id}={ad.Price}"));
        var codes = result.Losses.Select(loss => (int)loss.Code);
        return $"{string.Join(' ', prices)} | {string.Join(' ', codes)}".Trim();
    }
}
