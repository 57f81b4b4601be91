using Spillover.Input;

namespace Spillover.Compilation;

/// <summary>Puts the slots that a record lists in the order of the page.</summary>
internal static class LoggedSlate
{
    /// <summary>The ad in each slot, or null. Notes each listed slot that doesn't fit the auction.</summary>
    public static string?[] Of(Auction record, RecordedOutcome outcome, Faults faults)
    {
        var ads = new string?[record.Slots.Length];
        foreach (var (place, shown) in outcome.Slots.Index().Where(each => each.Item.Ad is not null))
        {
            if (FaultOf(shown, record, ads) is var (field, message))
                faults.AddText($"outcome.slots[{place}].{field}", message);
            else
                ads[shown.Slot - 1] = shown.Ad;
        }

        return ads;
    }

    private static (string Field, string Message)? FaultOf(RecordedSlot shown, Auction record, string?[] earlier)
    {
        var ad = Wording.Quote(shown.Ad);
        if (shown.Slot < 1 || shown.Slot > earlier.Length)
            return ("slot", $"is {shown.Slot} for {ad}, but the page has slots 1 to {earlier.Length}");
        if (earlier[shown.Slot - 1] is { } other)
            return ("slot", $"is {shown.Slot} for both {Wording.Quote(other)} and {ad}");
        if (!record.Ads.Any(each => each.Id == shown.Ad))
            return ("ad", NameIndex.NoSuchAd(shown.Ad!));
        if (earlier.Contains(shown.Ad))
            return ("ad", $"{ad} is shown twice");
        if (shown.Price is < 0 or > Limits.Amount)
            return ("price", $"must be from 0 to {Wording.Number((long)Limits.Amount)} for {ad}");
        return null;
    }
}
