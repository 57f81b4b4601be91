using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <summary>
/// Each ad's own <see cref="Ad.Slots"/>. They are checked with the ad, and need no <see cref="Rules"/>.
/// </summary>
internal sealed class OwnSlots() : Rule(ReasonKind.Slots)
{
    public override RuleField? Field => null;

    public override string Path => "ads[].slots";

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names)
    {
        if (!names.HasOwnSlots)
            return null;
        var past = auction.Ads.RemoveAll(ad => !SlotMask.IsPastPage(ad.Slots, auction));
        if (past.IsEmpty)
            return null;
        var cause = $"past slot {auction.Slots.Length}, where the page ends: see {WarningSearch.SomeAds(past)}";
        return NoEffect(cause);
    }

    public override Constraint? Compile(Rules rules, Market market) =>
        market.Names.HasOwnSlots ? new SlotMask(ad => SlotMask.Of(market.Auction.Ads[ad].Slots)) : null;

    public override string Explain(Ad ad, string others) =>
        others == "" ? "none of its own slots is open to ads." : $"its own slots hold {others}.";
}
