using Spillover.Compilation;

namespace Spillover.Pricing;

/// <summary>
/// Generalised second price under rank: an ad pays what keeps it level with the next eligible ad of another owner.
/// </summary>
internal static class RankGsp
{
    public static void Price(Market market, ReadOnlySpan<int> slate, Span<decimal> prices)
    {
        for (var slot = 0; slot < slate.Length; slot++)
        {
            var ad = slate[slot];
            if (ad == Market.Empty)
                continue;
            var rival = Rival(market, ad);
            prices[slot] =
                rival == Market.Empty || market.Quality(ad) == 0
                    ? market.Reserve(ad)
                    : (decimal)Math.Clamp(market.Items[ad].BidFor(market.Values[rival]), 0, 2 * (double)Limits.Amount);
        }
    }

    /// <summary>The ad that sets the price of <paramref name="ad"/>, or <see cref="Market.Empty"/>.</summary>
    public static int Rival(Market market, int ad)
    {
        foreach (var next in market.Ranking[market.Ranking.IndexOf(ad)..])
        {
            if (market.Names.Owner[next] != market.Names.Owner[ad])
                return next;
        }

        return Market.Empty;
    }
}
