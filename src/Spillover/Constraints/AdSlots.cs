using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.AdSlots"/>
internal sealed class AdSlots() : Rule("adSlots", ReasonKind.AdSlots)
{
    public override void Check(Rules rules, Faults faults) => ItemChecks.CheckSlotList(rules.AdSlots, Path, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        SlotMask.IsPastPage(rules.AdSlots, auction)
            ? NoEffect($"past slot {auction.Slots.Length}, where the page ends")
            : null;

    public override Constraint? Compile(Rules rules, Market market)
    {
        if (rules.AdSlots.IsDefault)
            return null;
        var slots = SlotMask.Of(rules.AdSlots);
        return new SlotMask(_ => slots);
    }
}
