namespace Spillover.Input;

/// <summary>An auction before and after a fitted model filled it in.</summary>
internal sealed class Filling(FitNotes fit, Auction before, Auction after)
{
    public FitNotes Fit => fit;

    /// <summary>Whether an auction that was made from the filled one still has its click rates.</summary>
    public bool Describes(Auction auction) =>
        auction.Ads == after.Ads
        && auction.Organic == after.Organic
        && auction.Slots == after.Slots
        && ReferenceEquals(auction.Model, after.Model);

    /// <summary>The auction as each refit fills it in, with at least some of its ads.</summary>
    public Auction[] UnderRefits(HashSet<string?> ads)
    {
        var namesOtherAds = before.Model is { Matrix.IsDefault: false } or { Pairs.IsDefault: false };
        var few = namesOtherAds ? before : before with { Ads = before.Ads.RemoveAll(ad => !ads.Contains(ad.Id)) };
        return [.. fit.Refits.Select(refit => refit.Apply(few))];
    }
}
