namespace Spillover.Benchmarks;

/// <summary>Sorts auctions by what makes some of them slow.</summary>
internal static class Kinds
{
    public static string Of(Auction auction)
    {
        var hasSeveralLinks = auction.Model is { Type: not ClickModelType.Position, Window: not 1 };
        return auction.Slots.Length < 16 ? "Up to 12 slots"
            : hasSeveralLinks && auction.Slots.All(seen => seen == auction.Slots[0])
                ? "16 or 20 slots of equal prominence, and a window over 1"
            : auction.Rules?.MaxDuration is not null ? "16 or 20 slots otherwise, with `maxDuration`"
            : "16 or 20 slots otherwise, without";
    }
}
