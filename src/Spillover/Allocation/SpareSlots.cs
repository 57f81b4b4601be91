using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation;

/// <summary>
/// Gives the empty slots at the end of a page to ads that would get clicks there. An ad changes no click rate above it,
/// so the slate stays optimal. This is how a house ad that bids 0 comes to be shown.
/// </summary>
internal static class SpareSlots
{
    public static void Fill(Market market, ConstraintSet constraints, Span<int> slate)
    {
        var firstSpare = market.Slots;
        while (firstSpare > 0 && market.ClickRate(slate, firstSpare - 1) == 0)
            firstSpare--;
        if (firstSpare == market.Slots)
            return;

        slate[firstSpare..].Fill(Market.Empty);
        var counters = new SlateCounters(constraints);
        var shown = market.Scratch.Zeroed<bool>(market.Count);
        for (var slot = 0; slot < market.Slots; slot++)
        {
            if (slot >= firstSpare)
                slate[slot] = BestFor(slot, slate, market, counters, shown);
            counters.Add(slot, slate[slot]);
            if (slate[slot] != Market.Empty)
                shown[slate[slot]] = true;
        }
    }

    private static int BestFor(int slot, Span<int> slate, Market market, SlateCounters counters, bool[] shown)
    {
        var belowGap = slot > 0 && slate[slot - 1] == Market.Empty;
        if (market.Prominence[slot] == 0 || (belowGap && market.Links.EmptySlot == EmptySlot.Blocks))
            return Market.Empty;
        foreach (var ad in market.Ranking)
        {
            slate[slot] = ad;
            if (!shown[ad] && counters.Allows(slot, ad) && market.ClickRate(slate, slot) > 0)
                return ad;
        }

        return Market.Empty;
    }
}
