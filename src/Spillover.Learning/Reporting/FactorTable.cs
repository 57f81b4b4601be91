// The links of a model against its usual link, with intervals. Clicks show only how links differ, so the usual link,
// their geometric mean over all views, counts as 1. A factor of neighbours is given as the model file has it, against
// no neighbour at all. An interval has two parts: how the estimate varies from fold to
// fold (the jackknife), and what shrinkage may have kept it from showing.

using System.Collections.Immutable;
using Spillover.Learning.Choosing;
using Spillover.Learning.Fitting;

namespace Spillover.Learning.Reporting;

internal sealed class FactorTable
{
    private const string AnyAd = "any ad";
    private const string AnyResult = "any result";
    private const string Anything = "anything";
    private const int MostOfEachKind = 400;

    // For 95%: Student's t with four degrees of freedom, and the normal.
    private const double JackknifeErrors = 2.78;
    private const double NormalErrors = 1.96;

    private readonly double[][] _values;
    private readonly Parameters _nodes;
    private readonly ClickLog _log;

    // For each node, the views right below its links or its children's.
    private readonly double[] _views;
    private readonly double[] _usual;
    private readonly double[] _doubts;

    public FactorTable(Folds folds)
    {
        _values = [.. folds.Fits.Select(fit => fit.Values)];
        _nodes = folds.Fits[0].Nodes;
        _log = _nodes.Pages.Log;
        _doubts = folds.Fits[0].Doubts();
        _views = new double[_nodes.NoLink + 1];
        for (var at = 0; at < _nodes.Pages.Rows; at++)
        {
            foreach (var link in LinksInto(at))
                _views[link] += _nodes.Pages.Counts[at].Views;
        }

        int[] used = [.. Enumerable.Range(0, _nodes.NoLink).Where(node => _views[node] > 0)];
        var all = used.Sum(node => _views[node]);
        _usual = [.. _values.Select(values => used.Sum(node => _views[node] * Math.Log(values[node])) / all)];
        for (var node = _nodes.NoLink - 1; node >= 0; node--)
        {
            var parent = _nodes.Tree.Nodes[node].Parent;
            if (parent >= 0)
                _views[parent] += _views[node];
        }
    }

    /// <summary>Of each kind those that were seen most, with the surest effect first.</summary>
    public ImmutableArray<Factor> Strongest() =>
        [
            .. (_nodes.Continuation is { } byAd ? OfUpper(byAd) : OfPairs())
                .Where(link => _views[link.Node] > 0)
                .GroupBy(link => link.Kind)
                .SelectMany(links => links.OrderByDescending(link => _views[link.Node]).Take(MostOfEachKind))
                .Select(Estimate)
                .OrderByDescending(factor => Math.Max(Math.Log(factor.Low), -Math.Log(factor.High))),
        ];

    private ReadOnlySpan<int> LinksInto(int at) =>
        _nodes.Grid is { } grid ? grid.LinksOf(at) : _nodes.LinkOfRow.AsSpan(Math.Max(0, at - 1)..at);

    private double LogOf(int node, int fold) =>
        _nodes.Grid is { } grid
            ? Math.Log(grid.Factor(_values[fold], node))
            : Math.Log(_values[fold][node]) - _usual[fold];

    private IEnumerable<Named> OfUpper(ByAd byAd)
    {
        if (_log.HasResults)
        {
            yield return new(FactorKind.General, AnyAd, Anything, byAd.OfAds);
            yield return new(FactorKind.General, AnyResult, Anything, byAd.OfResults);
        }

        foreach (var (group, node) in byAd.OfGroup.Index())
            yield return new(FactorKind.Groups, _log.Groups[group], Anything, node);
        foreach (var (ad, node) in byAd.OfAd.Index().Where(ad => !_log.IsPredicted(ad.Index)))
            yield return new(FactorKind.Ads, _log.Ads[ad], Anything, node);
    }

    private IEnumerable<Named> OfPairs()
    {
        yield return new(FactorKind.General, AnyAd, "an ad of its group", _nodes.OfKind(PairKind.WithinGroup));
        if (_log.HasResults && _nodes.Grid is null)
        {
            yield return new(FactorKind.General, AnyAd, "another ad", _nodes.OfKind(PairKind.AcrossGroups));
            yield return new(FactorKind.General, AnyAd, AnyResult, _nodes.OfKind(PairKind.AdAboveResult));
            yield return new(FactorKind.General, AnyResult, AnyAd, _nodes.OfKind(PairKind.ResultAboveAd));
            yield return new(FactorKind.General, AnyResult, AnyResult, _nodes.OfKind(PairKind.ResultAboveResult));
        }

        foreach (var ((above, below), node) in _nodes.GroupPairs)
            yield return new(FactorKind.Groups, _log.Groups[above], _log.Groups[below], node);
        foreach (var ((above, below), node) in _nodes.AdPairs)
            yield return new(FactorKind.Ads, _log.Ads[above], _log.Ads[below], node);
    }

    private Factor Estimate(Named link)
    {
        double[] logs = [.. Enumerable.Range(0, _values.Length).Select(fold => LogOf(link.Node, fold))];
        var mean = logs.Average();
        var jackknife = logs.Sum(log => (log - mean) * (log - mean)) * (logs.Length - 1) / logs.Length;
        var margin = Math.Sqrt(
            JackknifeErrors * JackknifeErrors * jackknife + NormalErrors * NormalErrors * _doubts[link.Node]
        );
        return new Factor
        {
            Kind = link.Kind,
            Model = _nodes.Type,
            Above = link.Above,
            Below = link.Below,
            Value = Math.Exp(mean),
            Low = Math.Exp(mean - margin),
            High = Math.Exp(mean + margin),
            Views = (long)_views[link.Node],
        };
    }

    private readonly record struct Named(FactorKind Kind, string Above, string Below, int Node);
}
