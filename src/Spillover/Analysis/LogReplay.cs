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
        var outcome = RecordedOutcome.Of(record);
        if (outcome.PricesPending == true)
            faults.AddText("outcome.pricesPending", "is true; 'spillover price --record' adds the prices");
        var ads = LoggedSlate.Of(record, outcome, faults);
        faults.ThrowIfAny();

        var prices = new decimal[ads.Length];
        foreach (var shown in outcome.Slots.Where(slot => slot.Ad is not null))
            prices[shown.Slot - 1] = shown.Price!.Value;
        return ranked.Showing(ShownPage.Billed(record, ads, prices)) with
        {
            Allocator = Allocator.Logged,
            Optimal = false,
            Guarantee = null,
        };
    }
}
