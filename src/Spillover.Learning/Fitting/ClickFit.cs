// One click model fitted to some pages. Each row is taken as a coin whose chance is quality × prominence × links,
// whatever else was clicked on its page: that is the rate that an auction needs. The fit is the most likely tree under
// that and the prior.

namespace Spillover.Learning.Fitting;

internal sealed class ClickFit
{
    private readonly ClickLog _log;
    private readonly Pages _pages;

    // For each row of the pages: its nodes, and how many rows above it have links that count for it.
    private readonly int[] _quality,
        _link;
    private readonly byte[] _reach;

    // The last is 1, for links that have no node.
    private readonly double[] _chances;

    public ClickFit(ClickLog log, Pages pages, Candidate settings, CancellationToken cancellation)
    {
        _log = log;
        _pages = pages;
        Settings = settings;
        Nodes = new Parameters(log, pages, settings);
        _quality = new int[pages.Counts.Length];
        _link = new int[pages.Counts.Length];
        _reach = new byte[pages.Counts.Length];
        _chances = new double[Nodes.Tree.Count + 1];
        foreach (var (start, length, at) in pages.Distinct)
        {
            for (var i = 0; i < length; i++)
            {
                _quality[at + i] = Nodes.QualityOfItem[log.Item[start + i]];
                _link[at + i] = LinkBelow(start + i, start + length);
                _reach[at + i] = Reach(start + i, start);
            }
        }

        SetChances(Minimizer.Minimize(Cost, Nodes.Tree, cancellation));
    }

    public Candidate Settings { get; }

    public Parameters Nodes { get; }

    public double this[int node] => _chances[node];

    public IEnumerable<(int Row, double Rate)> Rates(int page)
    {
        var start = _log.PageStart[page];
        var end = _log.PageStart[page + 1];
        double[] links = [.. Enumerable.Range(start, end - start).Select(row => _chances[LinkBelow(row, end)])];
        for (var row = start; row < end; row++)
        {
            var rate = _chances[Nodes.QualityOfItem[_log.Item[row]]] * _chances[Nodes.Prominence[_log.Slot[row]]];
            for (var upper = row - Reach(row, start); upper < row; upper++)
                rate *= links[upper - start];
            yield return (row, rate);
        }
    }

    private int LinkBelow(int row, int end)
    {
        var node = Nodes.LinkBelow(row, end);
        return node >= 0 ? node : Nodes.Tree.Count;
    }

    private byte Reach(int row, int start)
    {
        var first = row;
        while (
            Settings.Type != ClickModelType.Position
            && first > start
            && _log.Slot[row] - _log.Slot[first - 1] <= (Settings.Window ?? int.MaxValue)
            && (Settings.EmptySlot != EmptySlot.Resets || _log.HasNeighbour(first - 1, row + 1))
        )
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
        var chances = _chances;
        var prominence = Nodes.Prominence;
        var slots = _log.Slot;
        var counts = _pages.Counts;

        // Each node's sums over its rows of the slope and the curvature in the log of the rate. A link has those of the
        // rows that it reaches.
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
                var quality = _quality[at + i];
                var slot = prominence[slots[start + i]];
                var first = i - _reach[at + i];
                var (views, clicked) = counts[at + i];
                var rate = chances[quality] * chances[slot] * (above[i] / above[first]);
                above[i + 1] = Math.Max(above[i] * chances[_link[at + i]], 1e-250);

                // A page that was seen once takes one logarithm for all its rows.
                if (views == 1 && once > 1e-100 && rate > 1e-100)
                    once *= clicked > 0 ? rate : 1 - rate;
                else
                    cost -= (clicked > 0 ? clicked * Math.Log(rate) : 0) + (views - clicked) * Math.Log(1 - rate);
                var odds = 1 / (1 - rate);
                var slope = (views * rate - clicked) * odds;
                var bend = views * rate * odds;
                Add(ref sums[quality], slope, bend);
                Add(ref sums[slot], slope, bend);
                Add(ref starting[first], slope, bend);
                Add(ref starting[i], -slope, -bend);
            }

            cost -= Math.Log(once);
            var reached = (Slope: 0.0, Bend: 0.0);
            for (var i = 0; i < length - 1 && Settings.Type != ClickModelType.Position; i++)
            {
                Add(ref reached, starting[i].Slope, starting[i].Bend);
                Add(ref sums[_link[at + i]], reached.Slope, reached.Bend);
            }
        }

        for (var node = 0; node < logOdds.Length; node++)
        {
            gradient[node] = sums[node].Slope * (1 - chances[node]);
            curvature[node] = Math.Max(sums[node].Bend, 0) * (1 - chances[node]) * (1 - chances[node]);
        }

        return cost + Nodes.Tree.AddPrior(logOdds, gradient);

        static void Add(ref (double Slope, double Bend) sum, double slope, double bend) =>
            sum = (sum.Slope + slope, sum.Bend + bend);
    }
}
