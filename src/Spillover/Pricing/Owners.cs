using Spillover.Compilation;

namespace Spillover.Pricing;

/// <summary>What pricing needs to know of an auction's owners and their bids.</summary>
internal static class Owners
{
    /// <summary>
    /// False where an owner of several ads can withdraw one by bidding under its reserve, or where they differ in
    /// weight. False too where an ad takes its own result off the page, since its owner may prefer the free clicks.
    /// And false for a list of slates that a bid may have changed.
    /// </summary>
    public static bool VcgIsTruthful(this Market market)
    {
        if (market.Names.HasSharedIds && market.Auction.Rules?.ShowOnce == true)
            return false;
        if (market.List is not null && !market.Auction.SlatesIgnoreBids)
            return false;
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

    /// <summary>An ad's bid with a share of what lies above its reserve taken off.</summary>
    public static decimal LoweredBid(this Market market, int ad, double shareOff) =>
        shareOff == 1
            ? market.Reserve(ad)
            : market.Items[ad].Bid - (market.Items[ad].Bid - market.Reserve(ad)) * (decimal)shareOff;

    /// <summary>
    /// Writes each ad's value once one owner's bids are so lowered. At a share of 1, these are its pivot's.
    /// </summary>
    public static void LowerBids(this Market market, int owner, double shareOff, Span<double> values)
    {
        market.Values.CopyTo(values);
        var owners = market.Names.Owner.AsSpan(0, market.Count);
        var ad = owners.IndexOf(owner);
        while (ad >= 0)
        {
            if (market.IsEligible(ad))
                values[ad] = Math.Min(values[ad], market.ValueAt(ad, market.LoweredBid(ad, shareOff)));
            var ahead = owners[(ad + 1)..].IndexOf(owner);
            ad = ahead < 0 ? -1 : ad + 1 + ahead;
        }
    }
}
