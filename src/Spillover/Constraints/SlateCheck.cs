using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <summary>Holds a slate that came from outside the engine to all that the engine's own slates obey.</summary>
internal static class SlateCheck
{
    /// <summary>The slate of some ads' ids, of which null is a slot without an ad.</summary>
    /// <exception cref="InvalidAuctionException">With a fault for each slot whose ad may not stand there.</exception>
    public static Memory<int> Admit(Market market, IReadOnlyList<string?>? ids)
    {
        var faults = new Faults { AuctionId = market.Auction.Id };
        if (ids is null)
            throw new InvalidAuctionException(market.Auction.Id, "slate", "must be a list of ids, not null");
        var slate = market.SlateOf(ids, faults);
        var counters = Rules.All.Select(rule => new SlateCounters(new ConstraintSet(market, [rule]))).ToList();
        for (var slot = 0; slot < market.Slots; slot++)
        {
            var ad = slate.Span[slot];
            if (ad != Market.Empty && Objection(market, slate.Span, slot, counters) is { } objection)
                faults.AddText($"slate[{slot}]", $"{Wording.Quote(market.Id(ad))} {objection}");
            foreach (var ofRule in counters)
                ofRule.Add(slot, ad);
        }

        faults.ThrowIfAny();
        return slate;
    }

    private static string? Objection(Market market, ReadOnlySpan<int> slate, int slot, List<SlateCounters> counters)
    {
        var ad = slate[slot];
        if (slate[..slot].Contains(ad))
            return "is shown twice";
        if (!market.IsEligible(ad))
            return "bids under its reserve";
        string[] broken = [.. Rules.All.Where((_, rule) => !counters[rule].Allows(slot, ad)).Select(rule => rule.Path)];
        return broken.Length == 0 ? null : $"breaks {Wording.List(broken)} in slot {slot + 1}";
    }
}
