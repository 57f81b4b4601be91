// Was the order of the ads random? If it was, an ad's place on one page says nothing of its place on another, and nor
// does its group or its predicted quality. A place here runs from −½ for a page's first ad to +½ for its last.

namespace Spillover.Learning.Reporting;

internal enum Order
{
    /// <summary>Ads seldom repeat, and nothing else shows it.</summary>
    Unknown,
    LooksRandom,
    NotRandom,
}

internal static class OrderCheck
{
    private const double StandardErrors = 5;

    // Fewer comparisons would miss an order that is plainly fixed.
    private const double LeastComparisons = 500;

    public static Order Of(ClickLog log)
    {
        var ofAd = new Places[log.Ads.Length];
        var ofGroup = new Places[log.Groups.Length];
        var trend = (Sum: 0.0, Squares: 0.0, Pages: 0);
        var rows = new List<int>();
        for (var page = 0; page < log.Pages; page++)
        {
            rows.Clear();
            for (var row = log.PageStart[page]; row < log.PageStart[page + 1]; row++)
            {
                if (!log.IsResult[log.AdAt(row)])
                    rows.Add(row);
            }

            var slope = 0.0;
            for (var i = 0; i < rows.Count && rows.Count > 1; i++)
            {
                var place = (double)i / (rows.Count - 1) - 0.5;
                var ad = log.AdAt(rows[i]);
                ofAd[ad].Add(place);
                if (log.GroupOfAd[ad] >= 0)
                    ofGroup[log.GroupOfAd[ad]].Add(place);
                slope += place * (log.Prediction(rows[i]) ?? 0);
            }

            if (Math.Abs(slope) > 1e-9)
                trend = (trend.Sum + slope, trend.Squares + slope * slope, trend.Pages + 1);
        }

        if (Repeats(ofAd) || Repeats(ofGroup) || Math.Abs(trend.Sum) > StandardErrors * Math.Sqrt(trend.Squares))
            return Order.NotRandom;
        var comparisons = ofAd.Sum(ad => ad.Rows * (ad.Rows - 1.0) / 2) + trend.Pages;
        return comparisons >= LeastComparisons ? Order.LooksRandom : Order.Unknown;
    }

    /// <summary>Whether the products of two places of the same ad or group add up to more than chance would.</summary>
    private static bool Repeats(Places[] all)
    {
        var products = all.Sum(one => one.Sum * one.Sum - one.Squares);
        var variance = 2 * all.Sum(one => one.Squares * one.Squares - one.Fourths);
        return variance > 1e-9 && products > StandardErrors * Math.Sqrt(variance);
    }

    private record struct Places(int Rows, double Sum, double Squares, double Fourths)
    {
        public void Add(double place)
        {
            var square = place * place;
            this = new(Rows + 1, Sum + place, Squares + square, Fourths + square * square);
        }
    }
}
