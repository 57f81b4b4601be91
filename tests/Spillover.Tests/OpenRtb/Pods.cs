using System.Text;
using Spillover.OpenRtb;

namespace Spillover.Tests.OpenRtb;

/// <summary>Short ways to write and read pods. Single quotes stand for double ones.</summary>
internal static class Pods
{
    public static string Envelope(string imps, string[] responses, string more = "") =>
        $"{{'request':{{'id':'r','imp':[{imps}]{more}}},'responses':[{string.Join(',', responses)}]}}".Replace('\'', '"');

    /// <summary>A response with one seat. Bids are for the imp 1 unless they say otherwise.</summary>
    public static string Response(string bids, string more = "") =>
        $"{{'id':'r'{more},'seatbid':[{{'seat':'s','bid':[{string.Join(',', bids.Split(';').Select(bid => $"{{{bid}{(bid.Contains("impid", StringComparison.Ordinal) ? "" : ",'impid':'1'")}}}"))}]}}]}}";

    /// <summary>Each bid in a response of its own.</summary>
    public static string[] Each(params string[] bids) => [.. bids.Select(bid => Response(bid))];

    public static PodResult Fill(string json, PodOptions options = null) => PodAuctioneer.Run(Encoding.UTF8.GetBytes(json), options, Cancellation);

    /// <summary>As in "a=2 b=1 | 102 100": the winners with their prices, and the losers' codes.</summary>
    public static string Brief(PodResult result) => FormattableString.Invariant(
        $"{string.Join(' ', result.Pods.SelectMany(pod => pod.Ads).Select(ad => FormattableString.Invariant($"{ad.Bid.Id}={ad.Price}")))} | {string.Join(' ', result.Losses.Select(loss => (int)loss.Code))}").Trim();
}
