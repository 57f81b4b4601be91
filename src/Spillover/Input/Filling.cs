namespace Spillover.Input;

/// <summary>An auction before and after a model file filled it in, if that was fitted or scales qualities.</summary>
internal sealed class Filling(FitNotes? fit, Auction before, Auction after)
{
    public FitNotes? Fit => fit;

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
        return [.. (fit?.Refits ?? []).Select(refit => refit.Apply(few))];
    }

    /// <summary>An auction that was made from the filled one, with its qualities unscaled; null if none is.</summary>
    public Auction? WithOwnQualities(Auction auction)
    {
        static bool WasScaled(Ad own, Ad filled) => own.Quality is >= 0 and <= 1 && own.Quality != filled.Quality;
        static Ad Unscaled(Ad own, Ad filled) =>
            WasScaled(own, filled) ? filled with { Quality = own.Quality } : filled;

        var hasScaled = auction.Ads == after.Ads && before.Ads.Zip(after.Ads, WasScaled).Contains(true);
        return hasScaled ? auction with { Ads = [.. before.Ads.Zip(after.Ads, Unscaled)] } : null;
    }
}
