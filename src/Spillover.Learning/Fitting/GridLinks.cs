// The links of the neighbours model on some pages. Each row has one for each of the four directions, and each of those
// multiplies its rate by 1 + strength × (factor − 1). The strengths are drawn to a common one.

using System.Collections.Immutable;

namespace Spillover.Learning.Fitting;

internal sealed class GridLinks
{
    private const int Directions = 4;
    private const int None = -1;

    private static readonly GridStep[] Steps = [new(-1, 0), new(1, 0), new(0, -1), new(0, 1)];

    private readonly Pages _pages;
    private readonly int _columns;
    private readonly int[] _strengths;

    // By row of the pages and direction: the node of its link.
    private int[] _links = [];

    public GridLinks(Pages pages, Tree tree, int columns)
    {
        var common = tree.AddRoot(0.8, Level.Broad);
        _pages = pages;
        _columns = columns;
        _strengths = [.. Steps.Select(_ => tree.Add(common, Level.Broad))];
    }

    /// <summary>A page of one row has nothing above or below, and one of one column nothing beside.</summary>
    private IEnumerable<int> DirectionsInUse =>
        Enumerable
            .Range(0, Directions)
            .Where(direction => Steps[direction].Rows == 0 ? _columns > 1 : _pages.Log.Slots > _columns);

    /// <summary>Each row of some pages with each that it affects.</summary>
    public IEnumerable<RowPair> PairsOn(Pages pages) =>
        from page in pages.Distinct
        from place in Enumerable.Range(0, page.Length)
        from direction in Enumerable.Range(0, Directions)
        let other = NeighbourOf(page.Start, page.Length, place, direction)
        where other != None
        select new RowPair(page.Start + other, page.At + other, place - other);

    /// <summary>Call once the tree is whole.</summary>
    /// <param name="between">Gives the node of the link from one ad to another.</param>
    /// <param name="noLink">Stands where a row has no neighbour.</param>
    public void FindLinks(Func<int, int, int> between, int noLink)
    {
        var log = _pages.Log;
        _links = new int[Directions * _pages.Rows];
        foreach (var (start, length, at) in _pages.Distinct)
        {
            for (var link = 0; link < Directions * length; link++)
            {
                var (place, direction) = Math.DivRem(link, Directions);
                var other = NeighbourOf(start, length, place, direction);
                _links[Directions * at + link] =
                    other == None ? noLink : between(log.AdAt(start + other), log.AdAt(start + place));
            }
        }
    }

    public ReadOnlySpan<int> LinksOf(int at) => _links.AsSpan(Directions * at, Directions);

    /// <summary>Multiplies by its neighbours' effects each rate of the page whose first row is at a place.</summary>
    public void Multiply(double[] values, int at, Span<double> rates)
    {
        for (var i = 0; i < rates.Length; i++)
        {
            var links = LinksOf(at + i);
            for (var direction = 0; direction < Directions; direction++)
                rates[i] *= Effect(values[_strengths[direction]], values[links[direction]]);
        }
    }

    /// <summary>The same for one row of the log's page, if other ads stood around it.</summary>
    /// <param name="fit">The model.</param>
    /// <param name="start">The page's first row.</param>
    /// <param name="ads">The ad in each of its places.</param>
    /// <param name="place">The row's.</param>
    public double Attention(ClickFit fit, int start, ReadOnlySpan<int> ads, int place)
    {
        var attention = 1.0;
        for (var direction = 0; direction < Directions; direction++)
        {
            var other = NeighbourOf(start, ads.Length, place, direction);
            if (other != None)
                attention *= Effect(fit[_strengths[direction]], fit[fit.Nodes.Between(ads[other], ads[place])]);
        }

        return attention;
    }

    /// <summary>
    /// Adds each row's slopes to its factors' and its strengths', at the pace at which those move its rate.
    /// </summary>
    public void AddSlopes(double[] values, int at, ReadOnlySpan<Slopes> slopes, Slopes[] sums)
    {
        for (var i = 0; i < slopes.Length; i++)
        {
            var links = LinksOf(at + i);
            for (var direction = 0; direction < Directions; direction++)
            {
                var strength = values[_strengths[direction]];
                var factor = values[links[direction]];
                var pace = strength / Effect(strength, factor);
                sums[links[direction]] += slopes[i].Through(pace * factor);
                sums[_strengths[direction]] += slopes[i].Through(pace * (factor - 1));
            }
        }
    }

    /// <summary>Clicks show only strength × (factor − 1), so the strongest direction is given the strength 1.</summary>
    public ImmutableArray<GridStep> Reach(double[] values) =>
        [
            .. DirectionsInUse.Select(each =>
                Steps[each] with
                {
                    Strength = values[_strengths[each]] / Strongest(values),
                }
            ),
        ];

    /// <summary>The factor that goes with <see cref="Reach"/>, within the model's limit.</summary>
    public double Factor(double[] values, int node) =>
        Math.Min(Effect(Strongest(values), values[node]), Limits.NeighbourFactor);

    private static double Effect(double strength, double factor) => 1 + strength * (factor - 1);

    private double Strongest(double[] values) =>
        DirectionsInUse.Select(direction => values[_strengths[direction]]).DefaultIfEmpty(1).Max();

    /// <summary>The place on a page of the row in some direction from another, or <see cref="None"/>.</summary>
    private int NeighbourOf(int start, int length, int place, int direction)
    {
        var slots = _pages.Log.Slot.AsSpan(start, length);
        var step = Steps[direction];
        var column = slots[place] % _columns + step.Columns;
        var slot = slots[place] + step.Rows * _columns + step.Columns;
        var isOnPage = column >= 0 && column < _columns && slot >= 0 && slot < Limits.Slots;
        return isOnPage ? slots.IndexOf((byte)slot) : None;
    }
}
