namespace Spillover.Learning.Fitting;

/// <summary>
/// A node for each ad, under one for its group, under one for all ads or all results. An ad whose rows bring their
/// quality shares its group's node, since such ads are mostly new.
/// </summary>
internal sealed class ByAd
{
    public ByAd(ClickLog log, Tree tree, int ofAds, int ofResults, Func<int, Level> levelOfGroupOf, Level levelOfAd)
    {
        OfAds = ofAds;
        OfResults = ofResults;
        OfGroup = [.. log.Groups.Select(_ => -1)];
        OfAd = new int[log.Ads.Length];
        for (var ad = 0; ad < OfAd.Length; ad++)
        {
            var parent = log.IsResult[ad] ? ofResults : ofAds;
            var group = log.GroupOfAd[ad];
            if (group >= 0 && OfGroup[group] < 0)
                OfGroup[group] = tree.Add(parent, levelOfGroupOf(ad));
            parent = group < 0 ? parent : OfGroup[group];
            OfAd[ad] = log.IsPredicted(ad) ? parent : tree.Add(parent, levelOfAd);
        }
    }

    public int OfAds { get; }

    public int OfResults { get; }

    public int[] OfGroup { get; }

    public int[] OfAd { get; }
}
