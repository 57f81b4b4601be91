// One click model fitted to some pages. Each row is taken as a coin whose chance is quality × prominence × links,
// whatever else was clicked on its page: that is the rate that an auction needs. The fit is the most likely tree under
// that and the prior. While models are compared, the chance may also have the factor of Presence.

namespace Spillover.Learning.Fitting;

internal sealed class ClickFit
{
    // Only a scaled prediction or the factor of presence can take a rate past it.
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
    private readonly Slopes[] _sums;
    private readonly Range _free;

    /// <param name="nodes">The tree, and the pages.</param>
    /// <param name="settings">The window, the meaning of an empty slot, and the shrinkage.</param>
    /// <param name="counts">The views and clicks to fit, for each row of the pages.</param>
    /// <param name="start">A point near the answer, of which only the first nodes may be known.</param>
    /// <param name="cancellation">Abandons the work.</param>
    /// <param name="free">Whole trees of nodes, if only those may move from the start.</param>
    public ClickFit(
        Parameters nodes,
        Candidate settings,
        (double Views, double Clicks)[] counts,
        double[] start,
        CancellationToken cancellation,
        Range? free = null
    )
    {
        _log = nodes.Pages.Log;
        _highestRate = _log.Quality is null && settings.Presence == PresenceWeight.None ? 1 : HighestScaledRate;
        _prior = new Prior(nodes.Tree, settings);
        _values = new double[nodes.Tree.Count + 1];
        _sums = new Slopes[_values.Length];
        _free = free ?? Range.All;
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

    public double[] Values => _values[..^1];

    /// <summary>
    /// The fit that an auction can use. It keeps the links, and finds the qualities and prominence that go with them
    /// when nothing is known of presence.
    /// </summary>
    public ClickFit WithoutPresence((double Views, double Clicks)[] counts, CancellationToken cancellation) =>
        Settings.Presence == PresenceWeight.None
            ? this
            : new ClickFit(
                Nodes,
                Settings with { Presence = PresenceWeight.None },
                counts,
                Point,
                cancellation,
                free: ..Nodes.Qualities.Count
            );

    /// <summary>Keeps the links and the prominence, and finds the qualities on more pages.</summary>
    public ClickFit WithQualitiesFrom(Pages more, CancellationToken cancellation)
    {
        var nodes = new Parameters(more, Settings, linksFrom: Nodes.Pages);
        var qualities = nodes.Qualities.Prominence.Length..nodes.Qualities.Count;
        return new ClickFit(nodes, Settings, more.Counts, Point, cancellation, free: qualities);
    }

    /// <summary>Writes the click rates of one of the distinct pages.</summary>
    public void Rates(int distinct, Span<double> rates)
    {
        var (_, length, at) = Nodes.Pages.Distinct[distinct];
        RatesWithoutLinks(distinct, rates);
        for (var i = 0; i < length; i++)
        {
            for (var upper = i - _reach[at + i]; upper < i; upper++)
                rates[i] *= _values[Nodes.LinkOfRow[at + upper]];
            rates[i] = Capped(rates[i]);
        }
    }

    /// <summary>The same if every link were 1, and not yet <see cref="Capped"/>.</summary>
    public void RatesWithoutLinks(int distinct, Span<double> rates) => RatesWithoutLinks(distinct, Point, rates);

    public double Capped(double rate) => Math.Min(rate, _highestRate);

    /// <summary>How many rows above a row of the pages have links that count for it.</summary>
    public int Reach(int at) => _reach[at];

    /// <summary>For each node, the variance that shrinkage leaves in the log of its value.</summary>
    public double[] Doubts() =>
        [.. _prior.Doubts(Curvature()).Select((doubt, node) => doubt * Math.Pow(SlopeOf(node), 2))];

    /// <summary>The nodes' values, each moved by some share of <see cref="Prior.DrawErrors"/>.</summary>
    public double[] ValuesInDoubt(double share, double easing, Dice dice)
    {
        var errors = _prior.DrawErrors(Point, Curvature(), easing, dice);
        return [.. Point.Select((own, node) => Nodes.Tree.Nodes[node].ValueAt(own + share * errors[node]))];
    }

    private double[] Curvature()
    {
        var curvature = new double[Point.Length];
        Cost(Nodes.Pages.Counts, Point, new double[Point.Length], curvature);
        return curvature;
    }

    private void RatesWithoutLinks(int distinct, double[] point, Span<double> rates)
    {
        var (start, length, at) = Nodes.Pages.Distinct[distinct];
        var values = _values;
        var prominence = Nodes.Qualities.Prominence;
        var qualities = Nodes.QualityOfRow.AsSpan(at, length);
        var slots = _log.Slot.AsSpan(start, length);
        var given = Nodes.GivenOfRow;
        for (var i = 0; i < length; i++)
            rates[i] = values[qualities[i]] * values[prominence[slots[i]]] * (given?[at + i] ?? 1);

        if (Settings.Presence != PresenceWeight.None)
            Nodes.Presence.Multiply(Settings.Presence, point, at, rates[..length]);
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
        var cost = CostOfRows(counts, point);
        for (var node = 0; node < point.Length; node++)
        {
            var own = _sums[node].Through(SlopeOf(node));
            gradient[node] = own.Slope;
            curvature[node] = Math.Max(own.Bend, 0);
        }

        cost += _prior.AddTo(point, gradient);
        gradient.AsSpan(.._free.Start).Clear();
        gradient.AsSpan(_free.End..).Clear();
        return cost;
    }

    private double CostOfRows((double Views, double Clicks)[] counts, double[] point)
    {
        var allRates = new double[_log.Slots];
        var allSlopes = new Slopes[_log.Slots];
        var above = new double[_log.Slots];
        var starting = new Slopes[_log.Slots];
        var surprise = new Surprise();
        for (var distinct = 0; distinct < Nodes.Pages.Distinct.Count; distinct++)
        {
            var (start, length, at) = Nodes.Pages.Distinct[distinct];
            var ofPage = counts.AsSpan(at, length);
            if (IsUnseen(ofPage))
                continue;

            var rates = allRates.AsSpan(0, length);
            var slopes = allSlopes.AsSpan(0, length);
            RatesWithoutLinks(distinct, point, rates);
            if (Settings.Type != ClickModelType.Position)
                MultiplyByLinks(at, rates, above);

            AddSlopesOfRows(start, at, ofPage, rates, slopes);
            surprise.Add(ofPage, rates);
            if (Settings.Type != ClickModelType.Position)
                AddSlopesOfLinks(at, slopes, starting);
            if (Settings.Presence != PresenceWeight.None)
                Nodes.Presence.AddSlopes(Settings.Presence, at, slopes, _sums);
        }

        return surprise.Nats;
    }

    /// <summary>A row's links are the product of all above it, over that of those beyond its reach.</summary>
    private void MultiplyByLinks(int at, Span<double> rates, double[] above)
    {
        var values = _values;
        var links = Nodes.LinkOfRow.AsSpan(at, rates.Length);
        var reach = _reach.AsSpan(at, rates.Length);
        var product = 1.0;
        for (var i = 0; i < rates.Length; i++)
        {
            above[i] = product;
            rates[i] *= product / above[i - reach[i]];
            product = double.MaxNative(product * values[links[i]], 1e-250);
        }
    }

    /// <summary>
    /// Caps the rates, finds each row's slopes, and adds those to its quality's and its prominence's.
    /// </summary>
    private void AddSlopesOfRows(
        int start,
        int at,
        ReadOnlySpan<(double Views, double Clicks)> counts,
        Span<double> rates,
        Span<Slopes> slopes
    )
    {
        var sums = _sums;
        var prominence = Nodes.Qualities.Prominence;
        var qualities = Nodes.QualityOfRow.AsSpan(at, rates.Length);
        var slots = _log.Slot.AsSpan(start, rates.Length);
        for (var i = 0; i < rates.Length; i++)
        {
            var (views, clicks) = counts[i];
            var odds = rates[i] > _highestRate ? 0 : 1 / (1 - rates[i]);
            var rate = rates[i] = double.MinNative(rates[i], _highestRate);
            var own = slopes[i] = new Slopes((views * rate - clicks) * odds, views * rate * odds);
            sums[qualities[i]] += own;
            sums[prominence[slots[i]]] += own;
        }
    }

    /// <summary>A row's slopes start to count at the highest link that reaches it, and stop at its own.</summary>
    private void AddSlopesOfLinks(int at, ReadOnlySpan<Slopes> slopes, Slopes[] starting)
    {
        var sums = _sums;
        var links = Nodes.LinkOfRow.AsSpan(at, slopes.Length);
        var reach = _reach.AsSpan(at, slopes.Length);
        for (var i = 0; i < slopes.Length; i++)
        {
            starting[i] = default(Slopes) - slopes[i];
            starting[i - reach[i]] += slopes[i];
        }

        var reached = default(Slopes);
        for (var i = 0; i < slopes.Length - 1; i++)
        {
            reached += starting[i];
            sums[links[i]] += reached;
        }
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
