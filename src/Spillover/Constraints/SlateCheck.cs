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
        foreach (var (slot, objection) in Objections(market, slate.ToArray()))
            faults.AddText($"slate[{slot}]", $"{Wording.Quote(market.Id(slate.Span[slot]))} {objection}");
        faults.ThrowIfAny();
        return slate;
    }

    /// <summary>Each slot whose ad may not stand there, with why not, as in: is shown twice.</summary>
    public static IEnumerable<(int Slot, string Objection)> Objections(Market market, int[] slate)
    {
        var counters = Rules.All.Select(rule => new SlateCounters(new ConstraintSet(market, [rule]))).ToList();
        for (var slot = 0; slot < market.Slots; slot++)
        {
            if (slate[slot] != Market.Empty && Objection(market, slate, slot, counters) is { } objection)
                yield return (slot, objection);
            foreach (var ofRule in counters)
                ofRule.Add(slot, slate[slot]);
        }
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
