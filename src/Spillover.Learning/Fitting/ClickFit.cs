// One click model fitted to some pages. Each row is taken as a coin whose chance is quality × prominence × links, whatever else
// was clicked on its page: that is the rate that an auction needs. The fit is the most likely tree under that and the prior.

namespace Spillover.Learning.Fitting;

internal sealed class ClickFit
{
    private readonly ClickLog _log;
    private readonly Pages _pages;

    // For each row of the pages: its nodes, and how many rows above it have links that count for it.
    private readonly int[] _quality, _link;
    private readonly byte[] _reach;

    // The last is 1, for links that have no node.
    private readonly double[] _chances;

    public ClickFit(ClickLog log, Pages pages, Candidate settings, CancellationToken cancellation)
    {
        (_log, _pages, Settings, Nodes) = (log, pages, settings, new Parameters(log, pages, settings));
        (_quality, _link, _reach) = (new int[pages.Counts.Length], new int[pages.Counts.Length], new byte[pages.Counts.Length]);
        _chances = new double[Nodes.Tree.Count + 1];
        foreach (var (start, length, at) in pages.Distinct)
        {
            for (var i = 0; i < length; i++)
                (_quality[at + i], _link[at + i], _reach[at + i]) = (Nodes.QualityOfItem[log.Item[start + i]], LinkBelow(start + i, start + length), Reach(start + i, start));
        }

        SetChances(Minimizer.Minimize(Cost, Nodes.Tree, cancellation));
    }

    public Candidate Settings { get; }

    public Parameters Nodes { get; }

    public double this[int node] => _chances[node];

    public IEnumerable<(int Row, double Rate)> Rates(int page)
    {
        var (start, end) = (_log.PageStart[page], _log.PageStart[page + 1]);
        double[] links = [.. Enumerable.Range(start, end - start).Select(row => _chances[LinkBelow(row, end)])];
        for (var row = start; row < end; row++)
        {
            var rate = _chances[Nodes.QualityOfItem[_log.Item[row]]] * _chances[Nodes.Prominence[_log.Slot[row]]];
            for (var upper = row - Reach(row, start); upper < row; upper++)
                rate *= links[upper - start];
            yield return (row, rate);
        }
    }

    private int LinkBelow(int row, int end) => Nodes.LinkBelow(row, end) is >= 0 and var node ? node : Nodes.Tree.Count;

    private byte Reach(int row, int start)
    {
        var first = row;
        while (Settings.Type != ClickModelType.Position && first > start && _log.Slot[row] - _log.Slot[first - 1] <= (Settings.Window ?? int.MaxValue)
            && (Settings.EmptySlot != EmptySlot.Resets || _log.HasNeighbour(first - 1, row + 1)))
        {
            first--;
        }

        return (byte)(row - first);
    }

    private void SetChances(double[] logOdds)
    {
        for (var node = 0; node < logOdds.Length; node++)
            _chances[node] = Math.Clamp(Tree.Probability(logOdds[node]), 1e-12, 1 - 1e-12);
        _chances[^1] = 1;
    }

    private double Cost(double[] logOdds, double[] gradient, double[] curvature)
    {
        SetChances(logOdds);
        var (chances, prominence, slots, counts) = (_chances, Nodes.Prominence, _log.Slot, _pages.Counts);

        // Each node's sums over its rows of the slope and the curvature in the log of the rate. A link has those of the rows that it reaches.
        var sums = new (double Slope, double Bend)[chances.Length];
        Span<(double Slope, double Bend)> starting = stackalloc (double, double)[_log.Slots + 1];
        Span<double> above = stackalloc double[_log.Slots + 1];
        var cost = 0.0;
        foreach (var (start, length, at) in _pages.Distinct)
        {
            var once = above[0] = 1;
            starting[..(length + 1)].Clear();
            for (var i = 0; i < length; i++)
            {
                var (quality, slot, first) = (_quality[at + i], prominence[slots[start + i]], i - _reach[at + i]);
                var (views, clicked) = counts[at + i];
                var rate = chances[quality] * chances[slot] * (above[i] / above[first]);
                above[i + 1] = Math.Max(above[i] * chances[_link[at + i]], 1e-250);

                // A page that was seen once takes one logarithm for all its rows.
                if (views == 1 && once > 1e-100 && rate > 1e-100)
                    once *= clicked > 0 ? rate : 1 - rate;
                else
                    cost -= (clicked > 0 ? clicked * Math.Log(rate) : 0) + (views - clicked) * Math.Log(1 - rate);
                var odds = 1 / (1 - rate);
                var (slope, bend) = ((views * rate - clicked) * odds, views * rate * odds);
                Add(ref sums[quality], slope, bend);
                Add(ref sums[slot], slope, bend);
                Add(ref starting[first], slope, bend);
                Add(ref starting[i], -slope, -bend);
            }

            cost -= Math.Log(once);
            for (var (i, reached) = (0, (Slope: 0.0, Bend: 0.0)); i < length - 1 && Settings.Type != ClickModelType.Position; i++)
            {
                Add(ref reached, starting[i].Slope, starting[i].Bend);
                Add(ref sums[_link[at + i]], reached.Slope, reached.Bend);
            }
        }

        for (var node = 0; node < logOdds.Length; node++)
            (gradient[node], curvature[node]) = (sums[node].Slope * (1 - chances[node]), Math.Max(sums[node].Bend, 0) * (1 - chances[node]) * (1 - chances[node]));
        return cost + Nodes.Tree.AddPrior(logOdds, gradient);

        static void Add(ref (double Slope, double Bend) sum, double slope, double bend) => sum = (sum.Slope + slope, sum.Bend + bend);
    }
}
