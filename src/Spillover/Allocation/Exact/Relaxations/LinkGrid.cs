using System.Diagnostics;

namespace Spillover.Allocation.Exact.Relaxations;

/// <summary>
/// Where the points of a grid over links lie. Any points will do for a bound, and these keep it tight.
/// </summary>
internal static class LinkGrid
{
    /// <summary>
    /// Writes rising points from the smallest link to 1, two at least, and returns their number. The inner ones are
    /// quantiles of some likely links, so a grid that has room for each of those is exact for them.
    /// </summary>
    public static int LayOut(Span<double> grid, double smallest, Span<double> likely)
    {
        grid[0] = Math.Min(smallest, 0.999);
        var closest = (1 - grid[0]) / 1000;
        likely.Sort();
        var distinct = 0;
        var last = grid[0];
        foreach (var link in likely)
        {
            if (link - last <= closest || 1 - link <= closest)
                continue;
            likely[distinct++] = link;
            last = link;
        }

        var inner = Math.Min(distinct, grid.Length - 2);
        for (var i = 0; i < inner; i++)
            grid[1 + i] = likely[i * distinct / inner];
        grid[1 + inner] = 1;
        return inner + 2;
    }

    /// <summary>
    /// The last point that is not past a link, and the link's share of the way from there to the next.
    /// </summary>
    public static (int Point, double Share) Locate(ReadOnlySpan<double> grid, double link)
    {
        Debug.Assert(link <= grid[^1], "a link past the grid would be underrated");
        var point = 0;
        foreach (var inner in grid[1..^1])
            point += inner < link ? 1 : 0;
        return (point, Math.Clamp((link - grid[point]) / (grid[point + 1] - grid[point]), 0, 1));
    }
}
