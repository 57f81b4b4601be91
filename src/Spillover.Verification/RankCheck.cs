namespace Spillover.Verification;

/// <summary>Checks the allocator rank. Ads of equal value may come in any order, since the engine draws lots.</summary>
internal static class RankCheck
{
    /// <summary>Whether each slot has the ad of highest value that breaks no rule there.</summary>
    public static bool SlateHolds(Bill bill)
    {
        var page = bill.Page;
        var values = page.Values();
        for (var slot = 0; slot < page.Slots; slot++)
        {
            var allowed = Enumerable.Range(0, page.Ads).Where(ad => bill.Rules.Broken(bill.Slate, slot, ad) is null);
            var best = allowed.GroupBy(ad => values[ad]).MaxBy(tied => tied.Key)?.ToList();
            if (best is null || best.Contains(bill.Slate[slot]))
                continue;

            // Ads at the end of the page are left out if they would get no clicks.
            var isEnd = bill.SlotsWithAds.All(other => other < slot);
            if (isEnd && best.Exists(ad => ClickRateIn(bill, slot, ad) == 0))
                return true;
            var message = $"Ranking gives slot {slot + 1} to {bill.Name(best[0])}, but that was not shown there.";
            bill.Add(FaultKind.Slate, message, page.IdOf(best[0]));
            return false;
        }

        return true;
    }

    /// <summary>
    /// The bid that ties the next ad of another owner. If one has the same value, the ad's own bid is right too.
    /// </summary>
    public static double GspPrice(Bill bill, int slot)
    {
        var page = bill.Page;
        var values = page.Values();
        var ad = bill.Slate[slot];
        var entered = page.Items[ad];
        var rivals = Enumerable
            .Range(0, page.Ads)
            .Where(other => page.IsEligible(other) && !page.ShareOwner(ad, other));
        var rivalValues = rivals.Select(rival => values[rival]).ToList();
        var paysBid = Math.Abs((double)entered.Bid - (double)bill.Prices[slot]) <= PriceCheck.Millionth;
        if (entered.Quality == 0)
            return 0;
        if (paysBid && rivalValues.Contains(values[ad]))
            return (double)entered.Bid;
        var next = rivalValues.Where(value => value < values[ad]).DefaultIfEmpty().Max();
        return (next / (entered.Quality ?? 1) - (double)(entered.Value ?? 0)) / (entered.Weight ?? 1);
    }

    private static double ClickRateIn(Bill bill, int slot, int ad)
    {
        int[] slate = [.. bill.Slate];
        slate[slot] = ad;
        return bill.Page.ClickRates(slate)[slot];
    }
}
