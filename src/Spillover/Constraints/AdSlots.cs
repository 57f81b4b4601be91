using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.AdSlots"/>
internal sealed class AdSlots() : Rule(ReasonKind.AdSlots)
{
    public override RuleField Field { get; } =
        new SlotsField(rules => rules.AdSlots, (rules, value) => rules with { AdSlots = value })
        {
            Name = "adSlots",
            Label = "Slots for ads",
            Description = "The only slots that ads may take, as in 1,5,9,13.",
        };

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

    public override string Explain(Ad ad, string others) =>
        others == "" ? "no slot of this page is open to ads." : $"the slots for ads hold {others}.";
}
