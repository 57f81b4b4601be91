using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation;

/// <summary>
/// Gives the empty slots at the end of a page to ads that would get clicks there. This is how a house ad that bids 0
/// comes to be shown. The slate stays optimal: an ad changes no click rate above it, or under neighbours, it is put in
/// only if the score doesn't fall.
/// </summary>
internal static class SpareSlots
{
    public static void Fill(Market market, ConstraintSet constraints, Span<int> slate)
    {
        var firstSpare = FirstSpare(market, slate);
        if (firstSpare == market.Slots)
            return;

        slate[firstSpare..].Fill(Market.Empty);
        var filled = market.EmptySlate().Span;
        market.PageOf(slate).CopyTo(filled);
        var counters = new SlateCounters(constraints);
        var shown = market.Scratch.Zeroed<bool>(market.Count);
        for (var slot = 0; slot < market.Slots; slot++)
        {
            if (slot >= firstSpare && filled[slot] == Market.Empty)
            {
                slate[slot] = BestFor(slot, slate, filled, market, counters, shown);
                filled[slot] = slate[slot];
            }

            counters.Add(slot, slate[slot]);
            if (slate[slot] != Market.Empty)
                shown[slate[slot]] = true;
        }
    }

    private static int FirstSpare(Market market, Span<int> slate)
    {
        if (market.Links.Type == ClickModelType.Neighbours)
        {
            market.TrimAndRate(slate, stackalloc double[market.Slots]);
            return market.PageOf(slate).LastIndexOfAnyExcept(Market.Empty) + 1;
        }

        var page = market.PageOf(slate);
        var firstSpare = market.Slots;
        while (firstSpare > 0 && market.ClickRate(page, firstSpare - 1) == 0)
            firstSpare--;
        return firstSpare;
    }

    private static bool WouldLowerScore(Market market, Span<int> slate, int slot, int ad)
    {
        if (market.Links.Type != ClickModelType.Neighbours)
            return false;
        var without = market.Score(slate, market.Values);
        slate[slot] = ad;
        var with = market.Score(slate, market.Values);
        slate[slot] = Market.Empty;
        return with < without;
    }

    private static int BestFor(
        int slot,
        Span<int> slate,
        Span<int> page,
        Market market,
        SlateCounters counters,
        bool[] shown
    )
    {
        var isBlocked = slot > 0 && page[slot - 1] == Market.Empty && market.Links.EmptySlot == EmptySlot.Blocks;
        if (market.Prominence[slot] == 0 || isBlocked || !counters.IsOpen(slot))
            return Market.Empty;
        foreach (var ad in market.Ranking)
        {
            page[slot] = ad;
            var getsClicks = !shown[ad] && counters.Allows(slot, ad) && market.ClickRate(page, slot) > 0;
            if (getsClicks && !WouldLowerScore(market, slate, slot, ad))
                return ad;
        }

        return Market.Empty;
    }
}
