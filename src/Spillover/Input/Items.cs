using System.Collections.Immutable;

namespace Spillover.Input;

/// <summary>
/// All that a page can show: the ads, and then the organic results. An entry is null where the input's is.
/// </summary>
internal readonly struct Items
{
    public Items(Auction auction)
    {
        All = auction.Ads.IsDefault ? [] : auction.Ads;
        Ads = All.Length;
        if (!auction.Organic.IsEmpty)
            All = [.. All, .. auction.Organic.Select(result => result?.AsItem()!)];
    }

    public ImmutableArray<Ad> All { get; }

    /// <summary>The number of ads, which is also the first result's number.</summary>
    public int Ads { get; }

    public string ListOf(int item) => item < Ads ? "ads" : "organic";

    public int PlaceOf(int item) => item < Ads ? item : item - Ads;

    public string PathOf(int item) => $"{ListOf(item)}[{PlaceOf(item)}]";
}
