using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

/// <summary>
/// For each number of ads, a grid over the product of their continuations. It spans every product that so many can
/// have, and is densest around that of a good slate.
/// </summary>
internal sealed class CarryGrids(Problem problem, int mostAds)
{
    /// <summary>Dividing by a point under this would lose its digits.</summary>
    public const double LeastCarry = 1e-100;

    // At level 0, the good slate's point has one on each side, so far from it as a share. Each level has one more. The
    // second lies twice as far beyond the first, the third three times, and so on.
    private const double NearestPoint = 0.03;

    // Two points differ by at least this ratio.
    private const double LeastRatio = 1.001;

    private readonly int[] _counts = problem.Market.Scratch.Dirty<int>(mostAds + 1);
    private double[] _points = [];

    /// <summary>No grid has more.</summary>
    public int MostPoints { get; private set; } = PointsAt(level: 0);

    /// <summary>Its rising points.</summary>
    public ReadOnlySpan<double> this[int ads] => _points.AsSpan(ads * MostPoints, _counts[ads]);

    public void LayOut(int level, ReadOnlySpan<int> good)
    {
        var candidates = problem.Candidates;
        var links = problem.Links.ContinuationBounds(0)[..candidates.AdClasses];
        var leastLink = 1.0;
        var largestLink = 0.0;
        foreach (var link in links)
        {
            leastLink = Math.Min(leastLink, link);
            largestLink = Math.Max(largestLink, link);
        }

        MostPoints = PointsAt(level);
        problem.Market.Scratch.Grow(ref _points, (mostAds + 1) * MostPoints);
        var least = 1.0;
        var usual = 1.0;
        var most = 1.0;
        for (var ads = 0; ads <= mostAds; ads++)
        {
            var points = _points.AsSpan(ads * MostPoints, MostPoints);
            Spread(points[1..^1], usual, ratio: 1 + NearestPoint / (level + 1));
            _counts[ads] = KeepBetween(least, most, points);

            var next = good.IndexOfAnyExcept(candidates.EmptySlot);
            usual *= next < 0 ? largestLink : links[candidates.Class[good[next]]];
            good = good[(next + 1)..];
            least *= leastLink;
            most *= largestLink;
        }
    }

    private static int PointsAt(int level) => 5 + 2 * level;

    private static void Spread(Span<double> points, double centre, double ratio)
    {
        var middle = points.Length / 2;
        var step = 1.0;
        points[middle] = centre;
        for (var away = 1; away <= middle; away++)
        {
            step *= ratio;
            points[middle + away] = points[middle + away - 1] * step;
            points[middle - away] = points[middle - away + 1] / step;
        }
    }

    /// <summary>
    /// Keeps the inner points that lie between two ends, adds those, and counts all. The lower end is left out where
    /// it is nearly the upper one, which then bounds every product.
    /// </summary>
    private static int KeepBetween(double least, double most, Span<double> points)
    {
        points[0] = least;
        var count = least * LeastRatio < most && most > LeastCarry ? 1 : 0;
        foreach (var point in points[1..^1])
        {
            if (point > least * LeastRatio && point * LeastRatio < most && point > LeastCarry)
                points[count++] = point;
        }

        points[count] = most;
        return count + 1;
    }
}
