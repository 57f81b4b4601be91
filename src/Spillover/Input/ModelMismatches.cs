using System.Collections.Immutable;

namespace Spillover.Input;

/// <summary>Finds where an auction and a model file don't speak of the same ads, groups or queries.</summary>
internal static class ModelMismatches
{
    /// <summary>Results are mostly new, so with entries of their own they get a fallback without a warning.</summary>
    public static ImmutableArray<AuctionWarning> Find(Auction auction, ModelIndex model, ModelIndex? ofResults)
    {
        var ads = auction.Ads.IsDefault ? [] : auction.Ads;
        var warnings = OfNames(auction, ofResults is null ? new Items(auction).All : ads, model);
        if (model.GivesScale && ads.Where(ad => ad is { Quality: null }).ToList() is [_, ..] unrated)
        {
            var message =
                $"the model file scales your own predictions, but there is no quality on "
                + $"{WarningSearch.SomeAds(unrated)}; only its fallbacks apply there";
            warnings = warnings.Add(new AuctionWarning(WarningKind.MissingValue, "ads[].quality", message));
        }

        if (ofResults is not null && auction.Organic.IsEmpty && !ads.IsEmpty)
        {
            const string Message =
                "the model file is of pages with organic results, but the auction has none, "
                + "so its slots without ads are empty";
            warnings = warnings.Add(new AuctionWarning(WarningKind.MissingValue, "organic", Message));
        }

        return warnings;
    }

    private static ImmutableArray<AuctionWarning> OfNames(Auction auction, ImmutableArray<Ad> items, ModelIndex model)
    {
        var unknownAds = new List<Ad>();
        var unknownGroups = new HashSet<string>();
        foreach (var ad in items)
        {
            if (ad is null)
                continue;
            if (model.Ids.Count > 0 && model.Ids.Find(ad.Id) == KnownNames.Unknown)
                unknownAds.Add(ad);
            if (model.Groups.Count > 0 && model.Groups.Find(ad.Group) == KnownNames.Unknown)
                unknownGroups.Add(ad.Group!);
        }

        var queryIsUnknown = model.Queries.Find(auction.Query) == KnownNames.Unknown;
        if (unknownAds.Count == 0 && unknownGroups.Count == 0 && !queryIsUnknown)
            return [];
        return
        [
            .. Unknown(unknownAds, items.Length, model),
            .. LookAlikes(unknownAds.Select(ad => ad.Id), model.Ids, "ads[].id"),
            .. LookAlikes(unknownGroups, model.Groups, "ads[].group"),
            .. LookAlikes(queryIsUnknown ? [auction.Query!] : [], model.Queries, "query"),
        ];
    }

    /// <summary>
    /// A new ad that brings all its own values needs no entry, as long as the file knows some other ad.
    /// </summary>
    private static IEnumerable<AuctionWarning> Unknown(List<Ad> unknown, int ads, ModelIndex model)
    {
        var knowsNone = unknown.Count == ads;
        var missed = knowsNone
            ? unknown
            : unknown.FindAll(ad =>
                (model.GivesQuality && ad.Quality is null)
                || (model.GivesContinuation && !ad.HasContinuation)
                || (model.GivesGroup && ad.Group is null)
            );
        if (missed.Count == 0)
            yield break;
        var some = WarningSearch.SomeAds(missed);
        var message = knowsNone
            ? $"the model file knows none of the ads: it has ids like {Wording.Quote(model.Ids[0])}, but not {some}"
            : $"the model file doesn't know {some}; only its fallbacks apply there";
        yield return new AuctionWarning(WarningKind.UnknownAds, "ads[].id", message);
    }

    private static IEnumerable<AuctionWarning> LookAlikes(IEnumerable<string> unknown, KnownNames known, string path) =>
        unknown
            .Select(name => (Name: name, Known: known.LookAlike(name)))
            .Where(pair => pair.Known is not null)
            .OrderBy(pair => pair.Name, StringComparer.Ordinal)
            .Take(WarningSearch.MostLookAlikes)
            .Select(pair => $"{Wording.Quote(pair.Name)} looks like the model file's {Wording.Quote(pair.Known)}")
            .Select(message => new AuctionWarning(
                WarningKind.LookAlike,
                path,
                $"{message}, but doesn't get its values"
            ));
}
