namespace Spillover.Verification;

/// <summary>
/// An explored page is right if the bill before it was, and each of its ads has kept its price from there.
/// </summary>
internal static class ExploredCheck
{
    public static void Check(Bill bill, Func<Auction, VerificationReport> verify)
    {
        if (bill.Outcome.Optimal == true)
            bill.Add(FaultKind.Slate, "The outcome is called optimal, but its page was randomised.");
        if (bill.Outcome.Unexplored is null)
        {
            bill.Reason = "The page was explored, and the record lacks the slate that its prices come from.";
            return;
        }

        var record = bill.Page.Auction with { Outcome = bill.Outcome.Unexplored };
        var before = verify(record);
        bill.Reason = before.Reason;
        foreach (var fault in before.Faults)
            bill.Add(fault);

        var chosen = RecordedOutcome.Of(record).Slots;
        foreach (var slot in bill.SlotsWithAds)
        {
            var ad = bill.Slate[slot];
            var id = bill.Page.IdOf(ad);
            var won = chosen.FirstOrDefault(placed => placed.Ad == id);
            if (won.Ad is null)
                bill.Add(FaultKind.Slate, $"{bill.Name(ad)} was shown on an explored page, but had not won.", id);
            else if (bill.SlotsWithPrices.Contains(slot) && won.Price is { } price)
                PriceCheck.Hold(bill, slot, (double)price, error: 0, "An ad keeps its price on an explored page.");
            else if (bill.SlotsWithPrices.Contains(slot))
                bill.Reason = $"The page was explored, and the record lacks the price that {bill.Name(ad)} had won at.";
        }
    }
}
