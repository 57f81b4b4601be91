namespace Spillover.Learning.Fitting;

/// <summary>
/// One click model fitted to some pages: the most likely tree under the <see cref="Likelihood"/> and the
/// <see cref="Prior"/>.
/// </summary>
internal sealed class ClickFit
{
    private readonly RowRates _rates;
    private readonly Prior _prior;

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
        _rates = new RowRates(nodes, settings);
        _prior = new Prior(nodes.Tree, settings);
        var likelihood = new Likelihood(_rates, counts);
        var moving = free ?? Range.All;
        double Cost(double[] point, double[] gradient, double[] curvature)
        {
            _rates.MoveTo(point);
            var cost = likelihood.Nats(gradient, curvature);
            cost += _prior.AddTo(point, gradient);
            gradient.AsSpan(..moving.Start).Clear();
            gradient.AsSpan(moving.End..).Clear();
            return cost;
        }

        Point = Minimizer.Minimize(Cost, _prior, nodes.Tree.Start(start), cancellation);
        _rates.MoveTo(Point);
    }

    public Candidate Settings => _rates.Settings;

    public Parameters Nodes => _rates.Nodes;

    public double[] Point { get; }

    public double[] Values => _rates.Values[..^1];

    public double this[int node] => _rates.Values[node];

    /// <summary>As much of the point as holds in another tree.</summary>
    public double[] StartFor(Parameters other) => Point[..other.SharedWith(Nodes)];

    /// <summary>
    /// The fit that an auction can use. It keeps the links, and finds the qualities and prominence that go with them
    /// when nothing is known of presence.
    /// </summary>
    public ClickFit WithoutPresence((double Views, double Clicks)[] counts, CancellationToken cancellation) =>
        Settings.Presence == PresenceWeight.None
            ? this
            : new ClickFit(
                Nodes,
                Settings with
                {
                    Presence = PresenceWeight.None,
                },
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
        _rates.WithoutLinks(distinct, rates);
        _rates.MultiplyByLinks(at, rates[..length], scratch: stackalloc double[length]);
        foreach (ref var rate in rates[..length])
            rate = Capped(rate);
    }

    /// <summary>The same if every link were 1, and not yet <see cref="Capped"/>.</summary>
    public void RatesWithoutLinks(int distinct, Span<double> rates) => _rates.WithoutLinks(distinct, rates);

    public double Capped(double rate) => Math.Min(rate, _rates.Highest);

    /// <summary>How many rows above a row of the pages have links that count for it.</summary>
    public int Reach(int at) => _rates.Reach[at];

    /// <summary>For each node, the variance that shrinkage leaves in the log of its value.</summary>
    public double[] Doubts() =>
        [.. _prior.Doubts(Curvature()).Select((doubt, node) => doubt * Math.Pow(_rates.SlopeOf(node), 2))];

    /// <summary>The nodes' values, each moved by some share of <see cref="Prior.DrawErrors"/>.</summary>
    public double[] ValuesInDoubt(double share, double easing, Dice dice)
    {
        var errors = _prior.DrawErrors(Point, Curvature(), easing, dice);
        return [.. Point.Select((own, node) => Nodes.Tree.Nodes[node].ValueAt(own + share * errors[node]))];
    }

    private double[] Curvature()
    {
        var curvature = new double[Point.Length];
        new Likelihood(_rates, Nodes.Pages.Counts).Nats(gradient: new double[Point.Length], curvature);
        return curvature;
    }
}
