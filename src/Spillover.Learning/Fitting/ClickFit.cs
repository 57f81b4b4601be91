// One click model fitted to some pages. Each row is taken as a coin whose chance is quality × prominence × links,
// whatever else was clicked on its page: that is the rate that an auction needs. The fit is the most likely tree under
// that and the prior.

namespace Spillover.Learning.Fitting;

internal sealed class ClickFit
{
    // Only a scaled prediction can pass it.
    private const double HighestScaledRate = 0.999;

    private readonly ClickLog _log;
    private readonly Prior _prior;
    private readonly double _highestRate;

    // For each row of the pages, how many rows above it have links that count for it.
    private readonly byte[] _reach;

    // The last is 1, for links that have no node.
    private readonly double[] _values;

    // Each node's sums over its rows of the slope and the curvature in the log of the rate. A link has those of the
    // rows that it reaches.
    private readonly (double Slope, double Bend)[] _sums;

    /// <param name="nodes">The tree, and the pages.</param>
    /// <param name="settings">The window, the meaning of an empty slot, and the shrinkage.</param>
    /// <param name="counts">The views and clicks to fit, for each row of the pages.</param>
    /// <param name="start">A point near the answer, of which only the first nodes may be known.</param>
    /// <param name="cancellation">Abandons the work.</param>
    public ClickFit(
        Parameters nodes,
        Candidate settings,
        (double Views, double Clicks)[] counts,
        double[] start,
        CancellationToken cancellation
    )
    {
        _log = nodes.Pages.Log;
        _highestRate = _log.Quality is null ? 1 : HighestScaledRate;
        _prior = new Prior(nodes.Tree, settings);
        _values = new double[nodes.Tree.Count + 1];
        _sums = new (double, double)[_values.Length];
        _reach = new byte[nodes.Pages.Rows];
        Nodes = nodes;
        Settings = settings;
        if (settings.Type != ClickModelType.Position)
            SetReach();

        Point = Minimizer.Minimize(
            (point, gradient, curvature) => Cost(counts, point, gradient, curvature),
            _prior,
            nodes.Tree.Start(start),
            cancellation
        );
        SetValues(Point);
    }

    public Candidate Settings { get; }

    public Parameters Nodes { get; }

    public double[] Point { get; }

    /// <summary>As much of the point as holds in another tree.</summary>
    public double[] StartFor(Parameters other) => Point[..other.SharedWith(Nodes)];

    public double this[int node] => _values[node];

    /// <summary>Writes the click rates of one of the distinct pages.</summary>
    public void Rates(int distinct, Span<double> rates)
    {
        var (start, length, at) = Nodes.Pages.Distinct[distinct];
        for (var i = 0; i < length; i++)
        {
            var rate = _values[Nodes.QualityOfRow[at + i]] * _values[Nodes.Qualities.Prominence[_log.Slot[start + i]]];
            for (var upper = i - _reach[at + i]; upper < i; upper++)
                rate *= _values[Nodes.LinkOfRow[at + upper]];
            rates[i] = Math.Min(rate * (Nodes.GivenOfRow?[at + i] ?? 1), _highestRate);
        }
    }

    /// <summary>For each node, the variance that shrinkage leaves in the log of its value.</summary>
    public double[] Doubts()
    {
        var curvature = new double[Point.Length];
        Cost(Nodes.Pages.Counts, Point, new double[Point.Length], curvature);
        return [.. _prior.Doubts(curvature).Select((doubt, node) => doubt * Math.Pow(SlopeOf(node), 2))];
    }

    private double SlopeOf(int node) => Nodes.Tree.Nodes[node].SlopeAt(_values[node]);

    private void SetReach()
    {
        var window = Settings.Window ?? int.MaxValue;
        var resets = Settings.EmptySlot == EmptySlot.Resets;
        foreach (var (start, length, at) in Nodes.Pages.Distinct)
        {
            var first = start;
            for (var row = start + 1; row < start + length; row++)
            {
                if (resets && !_log.HasNeighbour(row - 1, row + 1))
                    first = row;
                while (_log.Slot[row] - _log.Slot[first] > window)
                    first++;
                _reach[at + row - start] = (byte)(row - first);
            }
        }
    }

    private void SetValues(double[] point)
    {
        var nodes = Nodes.Tree.Nodes;
        for (var node = 0; node < point.Length; node++)
            _values[node] = nodes[node].ValueAt(point[node]);
        _values[^1] = 1;
    }

    private double Cost((double, double)[] counts, double[] point, double[] gradient, double[] curvature)
    {
        SetValues(point);
        Array.Clear(_sums);
        var cost = CostOfRows(counts);
        for (var node = 0; node < point.Length; node++)
        {
            var slope = SlopeOf(node);
            gradient[node] = _sums[node].Slope * slope;
            curvature[node] = Math.Max(_sums[node].Bend, 0) * slope * slope;
        }

        return cost + _prior.AddTo(point, gradient);
    }

    private double CostOfRows((double Views, double Clicks)[] counts)
    {
        var values = _values;
        var sums = _sums;
        var prominence = Nodes.Qualities.Prominence;
        var qualities = Nodes.QualityOfRow;
        var links = Nodes.LinkOfRow;
        var given = Nodes.GivenOfRow;
        var slots = _log.Slot;
        var hasLinks = Settings.Type != ClickModelType.Position;
        Span<(double Slope, double Bend)> starting = stackalloc (double, double)[_log.Slots + 1];
        Span<double> above = stackalloc double[_log.Slots + 1];
        var cost = 0.0;
        foreach (var (start, length, at) in Nodes.Pages.Distinct)
        {
            if (IsUnseen(counts.AsSpan(at, length)))
                continue;
            var once = above[0] = 1;
            starting[..(length + 1)].Clear();
            for (var i = 0; i < length; i++)
            {
                var quality = qualities[at + i];
                var slot = prominence[slots[start + i]];
                var first = i - _reach[at + i];
                var (views, clicked) = counts[at + i];
                var uncapped = values[quality] * (given?[at + i] ?? 1) * values[slot] * (above[i] / above[first]);
                var rate = Math.Min(uncapped, _highestRate);
                above[i + 1] = Math.Max(above[i] * values[links[at + i]], 1e-250);
                if (views == 0)
                    continue;

                // A page that was seen once takes one logarithm for all its rows.
                if (views == 1 && once > 1e-100 && rate > 1e-100)
                    once *= clicked > 0 ? rate : 1 - rate;
                else
                    cost -= (clicked > 0 ? clicked * Math.Log(rate) : 0) + (views - clicked) * Math.Log(1 - rate);
                var odds = uncapped > rate ? 0 : 1 / (1 - rate);
                var slope = (views * rate - clicked) * odds;
                var bend = views * rate * odds;
                Add(ref sums[quality], slope, bend);
                Add(ref sums[slot], slope, bend);
                Add(ref starting[first], slope, bend);
                Add(ref starting[i], -slope, -bend);
            }

            cost -= Math.Log(once);
            var reached = (Slope: 0.0, Bend: 0.0);
            for (var i = 0; hasLinks && i < length - 1; i++)
            {
                Add(ref reached, starting[i].Slope, starting[i].Bend);
                Add(ref sums[links[at + i]], reached.Slope, reached.Bend);
            }
        }

        return cost;

        static void Add(ref (double Slope, double Bend) sum, double slope, double bend) =>
            sum = (sum.Slope + slope, sum.Bend + bend);
    }

    private static bool IsUnseen(ReadOnlySpan<(double Views, double Clicks)> page)
    {
        foreach (var (views, _) in page)
        {
            if (views > 0)
                return false;
        }

        return true;
    }
}
