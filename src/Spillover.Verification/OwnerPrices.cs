// The VCG or GSP prices of one owner, in a slate that is the best of all.
//
// Under both rules, each of the owner's ads pays its reserve and one share of the rest of its bid. Lower the owner's
// bids to that share, and the chosen slate scores just what the best rival does. The rules differ in the rival: under
// GSP it has those same bids, and under VCG the owner's bids are at their reserves. So a share is too low if a rival
// beats the chosen slate there, and too high if none does at a little less.

namespace Spillover.Verification;

internal sealed class OwnerPrices
{
    // A price may be off by a millionth, and by what would move the score by this share.
    private const double Tolerance = 4e-9;

    private readonly Bill _bill;
    private readonly Page _page;
    private readonly Searcher _searcher;
    private readonly int _anyAd;
    private readonly double[] _clickRates;
    private readonly double _score;

    // The owner's slots that get clicks, and whose bids are above their reserves.
    private readonly int[] _slots;

    private OwnerPrices(Bill bill, Searcher searcher, int anyAd, int[] slots)
    {
        _bill = bill;
        _page = bill.Page;
        _searcher = searcher;
        _anyAd = anyAd;
        _slots = slots;
        _clickRates = _page.ClickRates(bill.Slate);
        _score = bill.Score;
    }

    private bool IsGsp => _bill.Pricing == PricingRule.Gsp;

    /// <exception cref="TimeoutException">The time is up.</exception>
    public static void CheckAll(Bill bill, Searcher searcher)
    {
        var page = bill.Page;
        var rates = page.ClickRates(bill.Slate);
        var priced = bill.SlotsWithPrices.ToList();
        var waiting = priced.FindAll(slot => rates[slot] > 0 && Margin(page, bill.Slate[slot]) > 0);
        foreach (var slot in priced.Except(waiting))
            PriceCheck.Hold(
                bill,
                slot,
                right: 0,
                error: 0,
                "An ad without clicks, or that bids its reserve, pays that."
            );
        while (waiting is [var first, ..])
        {
            var ad = bill.Slate[first];
            int[] slots = [.. waiting.Where(slot => page.ShareOwner(ad, bill.Slate[slot]))];
            waiting.RemoveAll(slots.Contains);
            new OwnerPrices(bill, searcher, ad, slots).Check();
        }
    }

    private static double Margin(Page page, int ad) => (double)(page.Items[ad].Bid - page.Reserve(ad));

    /// <summary>After a time-out, an outcome claims only that no price is too high.</summary>
    private void Check()
    {
        var least = _slots.Max(slot => ShareAt(slot, -PriceCheck.Millionth - Error(slot)));
        var most = _slots.Min(slot => ShareAt(slot, PriceCheck.Millionth + Error(slot)));
        var isTooHigh = least >= 1 || (least > 0 && !IsBeaten(least, Goal.Rounding));
        var isTooLow = !isTooHigh && !_bill.TimedOut && most < 1 && IsBeaten(most, IsGsp ? Tolerance : 0);
        if (!isTooHigh && !isTooLow)
            return;
        try
        {
            HoldToRightShare();
        }
        catch (TimeoutException)
        {
            var ad = _bill.Name(_anyAd);
            var message = $"The advertiser of {ad} was charged too {(isTooHigh ? "much" : "little")}.";
            _bill.Add(FaultKind.Price, message, _page.IdOf(_anyAd));
            throw;
        }
    }

    /// <summary>From 0, moves the share to where the best rival ties the chosen slate, until none is ahead.</summary>
    private void HoldToRightShare()
    {
        var share = 0.0;
        var why = "No other page would do better even if it bid its reserve.";
        while (share < 1 && BestRival(share) is { } rival)
        {
            var lead = _page.Score(rival, RivalValues(0)) - ChosenScore(0);
            var deficit = ChosenScore(1) - _page.Score(rival, RivalValues(1));
            share = deficit > 0 ? lead / (lead + deficit) : 1;
            var page = _bill.Describe(rival);
            why = IsGsp
                ? $"At any lower bid, a page with {page} would be better."
                : $"That is what its advertiser's bids cost the others, who would otherwise have {page}.";
        }

        foreach (var slot in _slots)
        {
            var ad = _bill.Slate[slot];
            var right = (double)_page.Reserve(ad) + share * Margin(_page, ad);
            var mayBeLess = _bill.TimedOut && (double)_bill.Prices[slot] < right;
            if (!mayBeLess)
                PriceCheck.Hold(_bill, slot, right, Error(slot), why);
        }
    }

    private double Error(int slot) =>
        Tolerance * _score / (_clickRates[slot] * (_page.Items[_bill.Slate[slot]].Weight ?? 1));

    /// <summary>The share that a slot's price stands for, once some amount is added to it.</summary>
    private double ShareAt(int slot, double added)
    {
        var ad = _bill.Slate[slot];
        return ((double)_bill.Prices[slot] - (double)_page.Reserve(ad) + added) / Margin(_page, ad);
    }

    private bool IsBeaten(double share, double slack)
    {
        var goal = new Goal(floor: ChosenScore(share) + slack * _score, anyWillDo: true);
        return share < 0 || _searcher.Find(RivalValues(share), goal) is not null;
    }

    private int[]? BestRival(double share) =>
        _searcher.Find(RivalValues(share), new Goal(floor: ChosenScore(share) + Goal.Rounding * _score));

    private double ChosenScore(double share) => _page.Score(_bill.Slate, ValuesAt(share));

    private double[] RivalValues(double share) => ValuesAt(IsGsp ? share : 0);

    private double[] ValuesAt(double share)
    {
        var values = _page.Values();
        for (var ad = 0; ad < _page.Ads; ad++)
        {
            if (_page.ShareOwner(_anyAd, ad) && _page.IsEligible(ad))
                values[ad] = _page.Value(ad, (double)_page.Reserve(ad) + share * Margin(_page, ad));
        }

        return values;
    }
}
