using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Pricing.Thresholds;

/// <summary>A slate with one slot left open, and the value that an ad needs there to tie the chosen slate.</summary>
/// <param name="Slate">The other ads.</param>
/// <param name="Slot">The open slot.</param>
/// <param name="Exposure">Its prominence × its links, which is above 0.</param>
/// <param name="NeededAtZero">The value that an ad of continuation 0 needs.</param>
/// <param name="Slope">What each unit of continuation adds to that. It is 0 but in a cascade.</param>
internal sealed record Opening(int[] Slate, int Slot, double Exposure, double NeededAtZero, double Slope)
{
    public double Needed(double continuation) => NeededAtZero + Slope * continuation;

    public int[] With(int ad)
    {
        int[] slate = [.. Slate];
        slate[Slot] = ad;
        return slate;
    }
}

/// <summary>Makes the openings of slates.</summary>
/// <param name="market">The auction.</param>
/// <param name="score">That of the chosen slate.</param>
internal sealed class Openings(Market market, double score)
{
    private readonly (int Lowest, int Highest) _ends = EndsOf(market);

    public double LeastContinuation => ContinuationOf(_ends.Lowest);

    public double MostContinuation => ContinuationOf(_ends.Highest);

    /// <summary>In a cascade, the ad's. Otherwise 0.</summary>
    public double ContinuationOf(int ad) =>
        market.Links.Type == ClickModelType.Cascade ? market.Links.Between(0, ad, ad) : 0;

    /// <summary>Opens the slot that an ad has in a slate. Null if that slot is not seen.</summary>
    public Opening? Of(int[] slate, int slot)
    {
        var ad = slate[slot];
        var exposure = market.Prominence[slot] * market.Links.Attention(market.PageOf(slate), slot);
        if (exposure == 0)
            return null;

        // No other ad takes the same result off the page, so one that promotes a result has no stand-ins.
        var width = Promotes(market, ad) ? 0 : MostContinuation - LeastContinuation;
        var needed = NeededBy(width > 0 ? _ends.Lowest : ad);
        var slope = width > 0 ? (NeededBy(_ends.Highest) - needed) / width : 0;
        slate[slot] = Market.Empty;
        return new Opening(slate, slot, exposure, needed - slope * LeastContinuation, slope);

        double NeededBy(int standIn)
        {
            slate[slot] = standIn;
            return (score - market.Score(slate, market.Values, without: slot)) / exposure;
        }
    }

    private static bool Promotes(Market market, int ad) => market.PromotedBy(ad) != NameIndex.None;

    private static (int, int) EndsOf(Market market)
    {
        var ads = Enumerable.Range(0, market.Count).Where(ad => !Promotes(market, ad));
        if (market.Links.Type != ClickModelType.Cascade || !ads.Any())
            return (0, 0);
        double LinkOf(int ad) => market.Links.Between(0, ad, ad);
        return (ads.MinBy(LinkOf), ads.MaxBy(LinkOf));
    }
}
