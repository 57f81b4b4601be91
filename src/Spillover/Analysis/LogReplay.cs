using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Analysis;

/// <summary>What a replay found of the seller's own system, beside the outcomes that were asked for.</summary>
/// <param name="Logged">The record's outcome, if it may take the place of the baseline's.</param>
/// <param name="Check">Of this auction alone.</param>
internal sealed record LogReplay(Outcome? Logged, RankCheck Check)
{
    /// <summary>A record's slate and prices, whether or not its rules and bids allow them.</summary>
    /// <param name="record">An auction with an outcome.</param>
    /// <param name="ranked">Its outcome under rank, which has all that doesn't depend on the slate.</param>
    /// <exception cref="InvalidAuctionException">It has no outcome, or one that doesn't fit it.</exception>
    public static Outcome OutcomeOf(Auction record, Outcome ranked)
    {
        var faults = new Faults { AuctionId = record.Id };
        var ads = new string?[record.Slots.Length];
        var prices = new decimal[ads.Length];
        foreach (var (place, shown) in RecordedOutcome.Of(record).Slots.Index().Where(each => each.Item.Ad is not null))
        {
            if (FaultOf(shown, record, ads) is var (field, message))
            {
                faults.AddText($"outcome.slots[{place}].{field}", message);
                continue;
            }

            ads[shown.Slot - 1] = shown.Ad;
            prices[shown.Slot - 1] = shown.Price!.Value;
        }

        faults.ThrowIfAny();
        return ranked.Showing(ShownPage.Billed(record, ads, prices)) with
        {
            Allocator = Allocator.Logged,
            Optimal = false,
            Guarantee = null,
        };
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
