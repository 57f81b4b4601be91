namespace Spillover.Verification;

/// <summary>Holds each price to the rule that the outcome names, as docs/prices.md defines it.</summary>
internal static class PriceCheck
{
    public const double Millionth = 1e-6;

    /// <summary>Checks all that needs no search. True if <see cref="OwnerPrices"/> must check the rest.</summary>
    public static bool NeedsSearch(Bill bill)
    {
        var page = bill.Page;
        var isRank = bill.Allocator == "rank";
        foreach (var slot in bill.SlotsWithPrices)
        {
            HoldWithinBid(bill, slot);
            var bid = (double)page.Items[bill.Slate[slot]].Bid;
            var rounding = Goal.Rounding * bid;
            if (bill.Pricing == PricingRule.FirstPrice)
                Hold(bill, slot, bid, rounding, "At first price, an ad pays its bid.");
            else if (isRank && bill.Pricing == PricingRule.Gsp)
                Hold(bill, slot, RankCheck.GspPrice(bill, slot), rounding, "That ties the next ad in the ranking.");
        }

        // Of a slate that the time limit cut short, it is only claimed that the prices are within the bids.
        var isSettled =
            bill.Pricing == PricingRule.FirstPrice
            || (isRank && bill.Pricing == PricingRule.Gsp)
            || (bill.TimedOut && !bill.ClaimsOptimal)
            || (bill.Outcome.PricesPending == true && !bill.SlotsWithPrices.Any());
        if (isSettled)
            return false;
        var choosesAmongAll = bill.TakesBest || (bill.Outcome.Guarantee == 1 && !isRank);
        if (choosesAmongAll && bill.ClaimsOptimal && bill.Pricing is not null)
            return true;
        bill.Reason =
            bill.Allocator is null || bill.Pricing is null
                ? "The record doesn't name its allocator and pricing, so its prices have no rule to be held to."
                : $"The prices of {Wording.Quote(bill.Allocator)} come from slates that only it knows.";
        return false;
    }

    /// <summary>Adds a fault if a slot's price is further from the right one than a millionth and some error.</summary>
    public static void Hold(Bill bill, int slot, double right, double error, string why)
    {
        var ad = bill.Slate[slot];
        var reserve = bill.Page.Reserve(ad);
        var bid = bill.Page.Items[ad].Bid;
        var paid = bill.Prices[slot];
        right = Math.Clamp(right, (double)reserve, (double)bid);
        if (Math.Abs((double)paid - right) <= Millionth + error)
            return;
        var rounded = Math.Clamp(Math.Round((decimal)right, 6, MidpointRounding.AwayFromZero), reserve, bid);
        var verdict = paid > rounded ? "too much" : "too little";
        var message =
            $"{bill.Name(ad)} was charged {Bill.Money(paid)} a click, which is {verdict}. "
            + $"The right price is {Bill.Money(rounded)}. {why}";
        bill.Add(new BillFault(FaultKind.Price, message) { Ad = bill.Page.IdOf(ad), RightPrice = rounded });
    }

    private static void HoldWithinBid(Bill bill, int slot)
    {
        var ad = bill.Slate[slot];
        var reserve = bill.Page.Reserve(ad);
        var bid = bill.Page.Items[ad].Bid;
        var paid = bill.Prices[slot];
        if (paid >= reserve && paid <= bid)
            return;
        var limit = paid > bid ? $"over its bid of {Bill.Money(bid)}" : $"under its reserve of {Bill.Money(reserve)}";
        bill.Add(FaultKind.Price, $"{bill.Name(ad)} was charged {Bill.Money(paid)}, {limit}.", bill.Page.IdOf(ad));
    }
}
