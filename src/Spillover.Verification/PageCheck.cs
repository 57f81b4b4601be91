namespace Spillover.Verification;

/// <summary>The checks that need no search: the rules, the click rates, the sums and the word truthful.</summary>
internal static class PageCheck
{
    private const double Precision = 1e-9;

    /// <summary>Also fills in the bill's slate and prices.</summary>
    public static bool SlateObeysRules(Bill bill)
    {
        var page = bill.Page;
        var listed = new HashSet<int>();
        foreach (var placed in bill.Outcome.Slots)
        {
            if (placed.Slot < 1 || placed.Slot > page.Slots)
                return Breaks(bill, $"The page has no slot {placed.Slot}.");
            if (!listed.Add(placed.Slot))
                return Breaks(bill, $"Slot {placed.Slot} is filled twice.");
            if (placed.Ad is null)
                continue;
            if (page.FindAd(placed.Ad) is not { } ad)
                return Breaks(bill, $"{Wording.Quote(placed.Ad)} was shown, but is not in the auction.", placed.Ad);
            bill.Slate[placed.Slot - 1] = ad;
            bill.Prices[placed.Slot - 1] = placed.Price ?? 0;
        }

        foreach (var slot in bill.SlotsWithAds)
        {
            var ad = bill.Slate[slot];
            if (bill.Rules.Broken(bill.Slate, slot, ad) is { } rule)
                return Breaks(bill, $"{bill.Name(ad)} was shown in slot {slot + 1} against {rule}.", page.IdOf(ad));
        }

        if (page.List?.Has(bill.Slate) == false && bill.SlotsWithAds.Any())
            return Breaks(bill, $"A page with {bill.Describe(bill.Slate)} was shown, but is not among the slates.");
        return true;
    }

    public static bool ClickRatesHold(Bill bill)
    {
        var page = bill.Page;
        var shown = page.Show(bill.Slate);
        var rates = page.ClickRates(bill.Slate);
        var hold = true;
        foreach (var placed in bill.Outcome.Slots)
        {
            var slot = placed.Slot - 1;
            var result = placed.Ad is null ? page.IdOf(shown[slot]) : null;
            if (placed.Organic is not null && placed.Organic != result)
            {
                var right = result is null ? "none" : Wording.Quote(result);
                var message = $"Slot {placed.Slot} has the result {Wording.Quote(placed.Organic)}, but shows {right}.";
                bill.Add(FaultKind.Arithmetic, message);
            }

            hold &= Matches(bill, $"The click rate of slot {placed.Slot}", placed.ClickRate, rates[slot], rates[slot]);
        }

        return hold;
    }

    public static void CheckSums(Bill bill)
    {
        var page = bill.Page;
        var rates = page.ClickRates(bill.Slate);
        var welfare = bill.SlotsWithAds.Sum(slot => rates[slot] * (double)page.Items[bill.Slate[slot]].Bid);
        var revenue = bill.SlotsWithAds.Sum(slot => rates[slot] * (double)bill.Prices[slot]);
        Matches(bill, "The welfare", bill.Outcome.Welfare, welfare, welfare);
        Matches(bill, "The revenue", bill.Outcome.Revenue, revenue, welfare);
        Matches(bill, "The score", bill.Outcome.Score, bill.Score, bill.Score);

        double[] ofResults = [.. page.Values().Select((value, item) => item < page.Ads ? 0 : value)];
        var withoutAds = page.Score([.. bill.Slate.Select(_ => Page.Empty)], ofResults);
        var lost = withoutAds - page.Score(bill.Slate, ofResults);
        Matches(bill, "The organic value lost", bill.Outcome.OrganicValueLost, lost, withoutAds + bill.Score);
    }

    public static void CheckTruthful(Bill bill)
    {
        var page = bill.Page;
        var owners = Enumerable.Range(0, page.Ads).GroupBy(ad => page.Items[ad].Advertiser);
        var ofSeveral = owners.Where(ads => ads.Key is not null && ads.Count() > 1).ToList();
        var objection =
            bill.Pricing is not (null or PricingRule.Vcg) ? "its prices are not VCG's"
            : bill.TimedOut ? "it timed out"
            : bill.Outcome.PricesPending == true ? "its prices are pending"
            : bill.Outcome.Explored == true ? "its page was randomised"
            : page.List is not null && !page.Auction.SlatesIgnoreBids ? "its list of slates may depend on the bids"
            : page.ShowsOnce ? "an advertiser may prefer the free clicks of the result that its ad takes off the page"
            : ofSeveral.Exists(ads => ads.Any(ad => page.Reserve(ad) > 0))
                ? "an advertiser of several ads could withdraw one by bidding under its reserve"
            : ofSeveral.Exists(ads => ads.DistinctBy(ad => page.Items[ad].Weight ?? 1).Count() > 1)
                ? "an advertiser's ads differ in weight"
            : null;
        if (bill.Outcome.Truthful == true && objection is not null)
            bill.Add(FaultKind.Truthful, $"The outcome is called truthful, but {objection}.");
    }

    private static bool Breaks(Bill bill, string message, string? ad = null)
    {
        bill.Add(FaultKind.Rule, message, ad);
        return false;
    }

    /// <summary>Whether a number that the outcome may give is right, to within a share of some scale.</summary>
    private static bool Matches(Bill bill, string what, double? claimed, double right, double scale)
    {
        // Below this, a product of links has lost its digits.
        const double Smallest = 1e-300;
        if (claimed is not { } given || Math.Abs(given - right) <= Precision * scale + Smallest)
            return true;
        bill.Add(FaultKind.Arithmetic, $"{what} is given as {Bill.Number(given)}, but is {Bill.Number(right)}.");
        return false;
    }
}
