// The nodes that every model has, and what each falls back on:
//     prominence              each slot → the next
//     quality                 all ads → group → ad → the ad under a query
//     scale of predictions    all ads → group
// Organic results have the same apart from the ads.

namespace Spillover.Learning.Fitting;

internal sealed class Qualities
{
    // A prediction of 0 that is clicked would otherwise make every model impossible.
    private const double LeastPrediction = 1e-6;

    public Qualities(Pages pages, Tree tree)
    {
        var log = pages.Log;
        Prominence = new int[log.Slots];
        for (var slot = 0; slot < log.Slots; slot++)
            Prominence[slot] = slot == 0 ? tree.AddRoot(0.9, Level.Loose) : tree.Add(Prominence[slot - 1], Level.Loose);

        var ofAds = Root(pages, tree, ofResults: false);
        var ofResults = log.HasResults ? Root(pages, tree, ofResults: true) : ofAds;
        ByAd = new ByAd(
            log,
            tree,
            ofAds,
            ofResults,
            ad => log.IsPredicted(ad) ? Level.Scale : Level.Broad,
            Level.Quality
        );
        OfItem =
        [
            .. log.Items.Select(item =>
                item.Query < 0 || log.IsPredicted(item.Ad)
                    ? ByAd.OfAd[item.Ad]
                    : tree.Add(ByAd.OfAd[item.Ad], Level.Query)
            ),
        ];
        Count = tree.Count;
    }

    /// <summary>They are the tree's first nodes, and those of prominence are the first of them.</summary>
    public int Count { get; }

    public int[] Prominence { get; }

    public ByAd ByAd { get; }

    public int[] OfItem { get; }

    /// <summary>What a row's node is multiplied by: its prediction, or else 1.</summary>
    public static double Given(ClickLog log, int row) => Math.Max(log.Prediction(row) ?? 1, LeastPrediction);

    private static int Root(Pages pages, Tree tree, bool ofResults)
    {
        var log = pages.Log;
        var clicks = 0.5;
        var expected = 1.0;
        foreach (var (row, at, _, _) in pages.EachRow().Where(place => log.IsResult[log.AdAt(place.Row)] == ofResults))
        {
            clicks += pages.Counts[at].Clicks;
            expected += pages.Counts[at].Views * Given(log, row);
        }

        var isPredicted = ofResults ? log.ResultsArePredicted : log.AdsArePredicted;
        return isPredicted
            ? tree.AddScale((clicks + 0.5) / expected, Level.Loose)
            : tree.AddRoot(clicks / expected, Level.Loose);
    }
}
