using Spillover.Allocation;
using Spillover.Compilation;

namespace Spillover.Pricing;

/// <summary>
/// VCG prices by owner, for every allocator that is maximal in range. An owner's pivot is the best score with its
/// ads bidding their reserves: they are not removed, since an ad can be valuable as a spacer. The owner keeps
/// score − pivot, spread over its shown ads in proportion to their bids above reserve.
/// </summary>
internal static class Vcg
{
    /// <summary>Returns whether every pivot was proved.</summary>
    public static bool Price(
        Market market,
        IRangeSolver solver,
        ReadOnlySpan<int> slate,
        ReadOnlySpan<double> rates,
        Span<decimal> prices,
        Action<int, Solution>? onPivot
    )
    {
        var ads = market.Auction.Ads;
        var owners = market.Names.Owner;
        var score = market.Score(slate, market.Values);
        var values = market.Scratch.Dirty<double>(market.Count).AsSpan(0, market.Count);
        Span<bool> priced = stackalloc bool[slate.Length];
        var finished = true;
        for (var first = 0; first < slate.Length; first++)
        {
            if (slate[first] == Market.Empty || priced[first])
                continue;
            var owner = owners[slate[first]];
            var surplus = 0.0;
            for (var slot = first; slot < slate.Length; slot++)
            {
                var ad = slate[slot];
                if (ad != Market.Empty && owners[ad] == owner)
                    surplus += rates[slot] * market.Weight(ad) * (double)(ads[ad].Bid - market.Reserve(ad));
            }

            // The chosen slate is in the range, so the pivot is at least score − surplus, and the share kept at most
            // 1.
            var kept = 1.0;
            if (surplus > 0)
            {
                LowerToReserves(market, owner, values);
                var pivot = solver.Pivot(values);
                finished &= pivot.Finished;
                kept = Math.Clamp((score - market.Score(pivot.Slate.Span, values)) / surplus, 0, 1);
                onPivot?.Invoke(owner, pivot);
            }

            for (var slot = first; slot < slate.Length; slot++)
            {
                var ad = slate[slot];
                if (ad != Market.Empty && owners[ad] == owner)
                {
                    prices[slot] =
                        rates[slot] == 0
                            ? market.Reserve(ad)
                            : ads[ad].Bid - (ads[ad].Bid - market.Reserve(ad)) * (decimal)kept;
                    priced[slot] = true;
                }
            }
        }

        return finished;
    }

    /// <summary>
    /// False where an owner of several ads can withdraw one by bidding under its reserve, or where they differ in
    /// weight.
    /// </summary>
    public static bool IsTruthful(Market market)
    {
        if (!market.HasAdvertisers)
            return true;
        var entered = market.Scratch.Zeroed<int>(market.Names.Owners);
        var weights = market.Scratch.Dirty<double>(market.Names.Owners);
        for (var ad = 0; ad < market.Count; ad++)
        {
            entered[market.Names.Owner[ad]]++;
            weights[market.Names.Owner[ad]] = market.Weight(ad);
        }

        for (var ad = 0; ad < market.Count; ad++)
        {
            var owner = market.Names.Owner[ad];
            if (entered[owner] > 1 && (market.Reserve(ad) > 0 || market.Weight(ad) != weights[owner]))
                return false;
        }

        return true;
    }

    /// <summary>Writes each ad's value in the owner's pivot.</summary>
    public static void LowerToReserves(Market market, int owner, Span<double> values)
    {
        market.Values.CopyTo(values);
        var owners = market.Names.Owner.AsSpan(0, market.Count);
        var ad = owners.IndexOf(owner);
        while (ad >= 0)
        {
            values[ad] = Math.Min(values[ad], market.ValueAt(ad, market.Reserve(ad)));
            var ahead = owners[(ad + 1)..].IndexOf(owner);
            ad = ahead < 0 ? -1 : ad + 1 + ahead;
        }
    }
}
