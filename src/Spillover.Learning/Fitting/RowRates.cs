namespace Spillover.Learning.Fitting;

/// <summary>
/// The click rate of each row at a point of the tree: quality × prominence × links, and while models are compared
/// perhaps the factor of <see cref="Presence"/>.
/// </summary>
internal sealed class RowRates
{
    // Only a scaled prediction, the factor of presence or a neighbour's help can take a rate past it.
    public const double HighestScaledRate = 0.999;

    private readonly ClickLog _log;
    private double[] _point = [];
    private double _meanOfPresence;

    /// <param name="nodes">The tree, and the pages.</param>
    /// <param name="settings">The window, the meaning of an empty slot, and the weight of presence.</param>
    public RowRates(Parameters nodes, Candidate settings)
    {
        _log = nodes.Pages.Log;
        Nodes = nodes;
        Settings = settings;
        var hasScales = _log.Quality is not null || settings.Presence != PresenceWeight.None || nodes.Grid is not null;
        Highest = hasScales ? HighestScaledRate : 1;
        Values = new double[nodes.Tree.Count + 1];
        Values[nodes.NoLink] = 1;
        Reach = new byte[nodes.Pages.Rows];
        if (settings.Type is not (ClickModelType.Position or ClickModelType.Neighbours))
            SetReach();
    }

    public Parameters Nodes { get; }

    public Candidate Settings { get; }

    /// <summary>A rate above it counts as it.</summary>
    public double Highest { get; }

    /// <summary>By node. The last is 1, for links that have no node.</summary>
    public double[] Values { get; }

    /// <summary>For each row of the pages, how many rows above it have links that count for it.</summary>
    public byte[] Reach { get; }

    /// <summary>The slope of the log of a node's value.</summary>
    public double SlopeOf(int node) => Nodes.Tree.Nodes[node].SlopeAt(Values[node]);

    public void MoveTo(double[] point)
    {
        var nodes = Nodes.Tree.Nodes;
        _point = point;
        _meanOfPresence = Nodes.Presence.Mean(Settings.Presence, point);
        for (var node = 0; node < point.Length; node++)
            Values[node] = nodes[node].ValueAt(point[node]);
    }

    /// <summary>Writes the rates of one of the distinct pages, as if every link were 1.</summary>
    public void WithoutLinks(int distinct, Span<double> rates)
    {
        var (start, length, at) = Nodes.Pages.Distinct[distinct];
        var values = Values;
        var prominence = Nodes.Qualities.Prominence;
        var qualities = Nodes.QualityOfRow.AsSpan(at, length);
        var slots = _log.Slot.AsSpan(start, length);
        var given = Nodes.GivenOfRow;
        for (var i = 0; i < length; i++)
            rates[i] = values[qualities[i]] * values[prominence[slots[i]]] * (given?[at + i] ?? 1);

        if (Settings.Presence != PresenceWeight.None)
            Nodes.Presence.Multiply(Settings.Presence, _point, _meanOfPresence, at, rates[..length]);
    }

    /// <summary>
    /// Multiplies by its links each rate of the page whose first row is at a place. A row's links are the product of
    /// all above it, over that of those beyond its reach.
    /// </summary>
    public void MultiplyByLinks(int at, Span<double> rates, Span<double> scratch)
    {
        Nodes.Grid?.Multiply(Values, at, rates);
        if (Settings.Type is ClickModelType.Position or ClickModelType.Neighbours)
            return;

        var values = Values;
        var links = Nodes.LinkOfRow.AsSpan(at, rates.Length);
        var reach = Reach.AsSpan(at, rates.Length);
        var product = 1.0;
        for (var i = 0; i < rates.Length; i++)
        {
            scratch[i] = product;
            rates[i] *= product / scratch[i - reach[i]];
            product = double.MaxNative(product * values[links[i]], 1e-250);
        }
    }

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
                Reach[at + row - start] = (byte)(row - first);
            }
        }
    }
}
