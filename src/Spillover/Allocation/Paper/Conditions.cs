using Spillover.Compilation;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Allocation.Paper;

/// <summary>
/// What an allocator needs of an auction. One that falls short is refused with every unmet condition, and what to use
/// instead.
/// </summary>
internal sealed class Conditions(Market market)
{
    private readonly Faults _faults = new() { AuctionId = market.Auction.Id };

    private bool HasWindow => Is(ClickModelType.Cascade, ClickModelType.SlotAd, ClickModelType.AdAd);

    private bool Blocks => market.Links.EmptySlot == EmptySlot.Blocks;

    public Conditions Need(bool met, string path, string condition, string instead = "'exact' takes any auction")
    {
        var allocator = market.Auction.ChosenAllocator;
        if (!met)
            _faults.AddText(path, $"'{allocator}' needs {condition}; {instead}", conditionOf: allocator);
        return this;
    }

    public Conditions NoRules() =>
        Need(Rules.AreNone(market.Auction.Rules), "rules", "an auction without rules", "'exact' and 'rank' obey them")
            .Need(
                !market.Names.HasOwnSlots,
                "ads",
                "ads that may take any slot",
                "'exact' and 'rank' obey an ad's slots"
            )
            .Need(market.Results == 0, "organic", "a page without organic results", "'exact' and 'rank' take them");

    public Conditions EffectsGoDown() =>
        Need(
            HasWindow || Is(ClickModelType.Position),
            "model.type",
            "a model in which an ad affects only those below it",
            "'exact' and 'rank' take neighbours"
        );

    public Conditions FallingProminence() =>
        Need(market.ProminenceFalls, "slots", "prominence that never rises down the page");

    public Conditions FullWindow() =>
        Need(!HasWindow || market.Links.FullWindow, "model.window", "a window that covers all slots");

    /// <summary>Cascade and position are special cases of this model.</summary>
    public Conditions AdAdWithoutReset() =>
        Need(
                Is(ClickModelType.AdAd, ClickModelType.Cascade, ClickModelType.Position),
                "model.type",
                "the ad-ad, cascade or position model"
            )
            .Need(
                !HasWindow || Blocks,
                "model.emptySlot",
                "empty slots that block",
                "'exact' takes any auction, and 'alternate' takes ad-ad with reset"
            );

    public Conditions AdAdWithReset() =>
        Need(Is(ClickModelType.AdAd, ClickModelType.Position), "model.type", "the ad-ad or position model")
            .Need(
                !Blocks,
                "model.emptySlot",
                "empty slots that are neutral or reset",
                "'exact' takes any auction, and 'single-slot' any model but neighbours"
            );

    /// <summary>
    /// Refuses what is clearly too long for the time limit, at a step a nanosecond. A short limit is no reason to
    /// refuse: that gets the best slate so far. <paramref name="steps"/> are those of one solve, and VCG takes one for
    /// each winner too, and GSP about three.
    /// </summary>
    public Conditions Work(double steps, int winners, double stepsOnce = 0)
    {
        var auction = market.Auction;
        var solves =
            1
            + Math.Min(winners, market.Count)
                * auction.ChosenPricing switch
                {
                    PricingRule.Vcg => 1,
                    PricingRule.Gsp => 3,
                    _ => 0,
                };
        var seconds = (stepsOnce + steps * solves) / 1e9;
        var allowed = Math.Max(Deadline.DefaultLimit.TotalSeconds, auction.TimeLimit?.TotalSeconds ?? 0);
        return Need(
            seconds <= 2 * allowed,
            "allocator",
            FormattableString.Invariant(
                $"more work than it can finish, roughly {seconds:g2} s for {market.Count} ads on {market.Slots} slots"
            ),
            "'exact' is far faster, or raise timeLimitMs"
        );
    }

    /// <summary>Refuses tables of more than some hundred megabytes.</summary>
    public Conditions Room(double cells) =>
        Need(
            cells <= 1 << 24,
            "allocator",
            FormattableString.Invariant($"more work than it can finish, with tables of {cells:g2} entries"),
            "'exact' needs far less"
        );

    public void Check() => _faults.ThrowIfAny();

    private bool Is(params ReadOnlySpan<ClickModelType> types) => types.Contains(market.Links.Type);
}
