// How surprised some RowRates are by the clicks, and how that changes with each node. Each row is taken as a coin of
// its rate, whatever else was clicked on its page: that is the rate that an auction needs. Threads share the pages in
// parts. The parts depend only on the log and are added in their order, so the number of cores changes no digit.

namespace Spillover.Learning.Fitting;

/// <param name="rowRates">The rates, which the caller moves.</param>
/// <param name="counts">The views and clicks, for each row of the pages.</param>
internal sealed class Likelihood(RowRates rowRates, (double Views, double Clicks)[] counts)
{
    private const int MostParts = 8;
    private const int LeastRowsOfPart = 20_000;

    // Each part has a sum for each node.
    private const int LeastRowsForEachNode = 8;

    private readonly Parameters _nodes = rowRates.Nodes;
    private readonly PresenceWeight _presence = rowRates.Settings.Presence;

    // By part and node: the sums over its rows, in the log of its value. A link has those of the rows that it reaches.
    private readonly Slopes[][] _sums = NewSums(rowRates.Nodes);

    /// <summary>
    /// Returns minus the log of the chance of the clicks, and overwrites its gradient and the diagonal of its expected
    /// curvature.
    /// </summary>
    public double Nats(double[] gradient, double[] curvature)
    {
        var nats = new double[_sums.Length];
        Parallel.For(0, _sums.Length, part => nats[part] = NatsOf(part));

        var sums = _sums[0];
        foreach (var ofPart in _sums.AsSpan(1))
        {
            for (var node = 0; node < sums.Length; node++)
                sums[node] += ofPart[node];
        }

        if (_presence != PresenceWeight.None)
        {
            var ofAllRows = _nodes.Qualities.Prominence.Aggregate(default(Slopes), (sum, node) => sum + sums[node]);
            _nodes.Presence.AddSlopesOfMean(_presence, ofAllRows, sums);
        }

        for (var node = 0; node < gradient.Length; node++)
        {
            var own = sums[node].Through(rowRates.SlopeOf(node));
            gradient[node] = own.Slope;
            curvature[node] = Math.Max(own.Bend, 0);
        }

        return nats.Sum();
    }

    private static Slopes[][] NewSums(Parameters nodes)
    {
        var rowsOfPart = Math.Max(LeastRowsOfPart, LeastRowsForEachNode * (long)nodes.Tree.Count);
        var parts = (int)Math.Clamp(nodes.Pages.Rows / rowsOfPart, 1, MostParts);
        return [.. Enumerable.Range(0, parts).Select(_ => new Slopes[nodes.NoLink + 1])];
    }

    private double NatsOf(int part)
    {
        var pages = _nodes.Pages.Distinct;
        var first = (int)((long)pages.Count * part / _sums.Length);
        var end = (int)((long)pages.Count * (part + 1) / _sums.Length);
        var slots = _nodes.Pages.Log.Slots;
        var allRates = new double[slots];
        var allSlopes = new Slopes[slots];
        var above = new double[slots];
        var starting = new Slopes[slots];
        var surprise = new Surprise();
        var sums = _sums[part];
        Array.Clear(sums);
        for (var distinct = first; distinct < end; distinct++)
        {
            var (start, length, at) = pages[distinct];
            var ofPage = counts.AsSpan(at, length);
            if (IsUnseen(ofPage))
                continue;

            var rates = allRates.AsSpan(0, length);
            var slopes = allSlopes.AsSpan(0, length);
            rowRates.WithoutLinks(distinct, rates);
            rowRates.MultiplyByLinks(at, rates, above);

            AddSlopesOfRows(start, at, rates, slopes, sums);
            surprise.Add(ofPage, rates);
            if (_nodes.Grid is { } grid)
                grid.AddSlopes(rowRates.Values, at, slopes, sums);
            else if (_nodes.Type != ClickModelType.Position)
                AddSlopesOfLinks(at, slopes, starting, sums);
            if (_presence != PresenceWeight.None)
                _nodes.Presence.AddSlopes(_presence, at, slopes, sums);
        }

        return surprise.Nats;
    }

    /// <summary>Caps the rates, finds each row's slopes, and adds those to its quality's and prominence's.</summary>
    private void AddSlopesOfRows(int start, int at, Span<double> rates, Span<Slopes> slopes, Slopes[] sums)
    {
        var highest = rowRates.Highest;
        var prominence = _nodes.Qualities.Prominence;
        var qualities = _nodes.QualityOfRow.AsSpan(at, rates.Length);
        var slots = _nodes.Pages.Log.Slot.AsSpan(start, rates.Length);
        var ofPage = counts.AsSpan(at, rates.Length);
        for (var i = 0; i < rates.Length; i++)
        {
            var (views, clicks) = ofPage[i];
            var odds = rates[i] > highest ? 0 : 1 / (1 - rates[i]);
            var rate = rates[i] = double.MinNative(rates[i], highest);
            var own = slopes[i] = new Slopes((views * rate - clicks) * odds, views * rate * odds);
            sums[qualities[i]] += own;
            sums[prominence[slots[i]]] += own;
        }
    }

    /// <summary>A row's slopes start to count at the highest link that reaches it, and stop at its own.</summary>
    private void AddSlopesOfLinks(int at, ReadOnlySpan<Slopes> slopes, Slopes[] starting, Slopes[] sums)
    {
        var links = _nodes.LinkOfRow.AsSpan(at, slopes.Length);
        var reach = rowRates.Reach.AsSpan(at, slopes.Length);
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
