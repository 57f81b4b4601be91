using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;

namespace Spillover.Learning.Fitting;

/// <summary>
/// Turns a fit into a model file. Clicks show only products, which leaves two scales free, and these are set so that
/// the file reads well. Quality trades against prominence, so the best slot is 1. On pages without gaps a slot is
/// always reached by the same number of links, so they trade against prominence too, and the most harmless link is 1.
/// Neither changes a click rate.
/// </summary>
internal sealed class ModelWriter
{
    // A refit has entries for so many ads, and none for queries, which keeps the file of a large market small.
    private const int MostAdsOfRefit = 1000;

    // Tuning finds a shrinkage only to within a factor of about 2. These stand for that error in its log.
    private static readonly double[] Easings = [-0.8, -0.4, 0, 0.4, 0.8];

    private readonly ClickLog _log;
    private readonly Parameters _nodes;
    private readonly Candidate _settings;
    private readonly double[] _values;
    private readonly double[] _prominence;
    private readonly double _bestSlot;
    private readonly double _bestLink = 1;

    // For a refit, the ads that it names.
    private readonly HashSet<int>? _onlyAds;

    // By the node of a scale: the predictions that it stands for, or that its children do.
    private readonly Dictionary<int, (double Sum, double Views)> _predictions = [];

    private ModelWriter(ClickFit fit, double[] values, HashSet<int>? onlyAds)
    {
        _log = fit.Nodes.Pages.Log;
        _nodes = fit.Nodes;
        _settings = fit.Settings;
        _values = values;
        _onlyAds = onlyAds;
        if (_settings.Type is not (ClickModelType.Position or ClickModelType.Neighbours) && !_log.HasGaps)
            _bestLink = WrittenLinks().Max(node => values[node]);

        _prominence =
        [
            .. _nodes.Qualities.Prominence.Select(
                (node, slot) => values[node] * Math.Pow(_bestLink, Math.Min(slot, _settings.Window ?? slot))
            ),
        ];
        _bestSlot = _prominence.Max();
        if (_log.Quality is not null)
            AddUpPredictions();
    }

    /// <param name="fit">The model.</param>
    /// <param name="evidence">What its links rest on.</param>
    /// <param name="folds">Its fits without each fold, from which the file's refits are made.</param>
    public static ModelFile Write(ClickFit fit, Evidence evidence, ClickFit[] folds)
    {
        var log = fit.Nodes.Pages.Log;
        var meta = JsonWriting.Line(fit.Settings, (json, settings) =>
        {
            json.WriteStartObject();
            json.WriteString("fittedBy", Auctioneer.Version);
            json.WriteNumber("pages", log.Pages);
            json.WriteNumber("rows", log.Rows);
            json.WriteNumber("qualityShrinkage", settings.QualityShrinkage);
            if (settings.Type != ClickModelType.Position)
                json.WriteNumber("linkShrinkage", settings.LinkShrinkage);
            json.WriteString("evidence", JsonWriting.NameOf(evidence));
            json.WriteNumber("rivalsPresence", Math.Round(fit.Nodes.Presence.PowerOfRivals(fit.Point), 2) + 0.0);
            if (folds.Length > 0)
                json.WriteList("refits", Refits(folds), static (json, refit) => json.WriteRawValue(refit.Serialize()));
            json.WriteEndObject();
        });

        int[] adSlots = [.. log.AdSlots().Select(slot => slot + 1)];
        var areSome = adSlots.Length > 0 && adSlots.Length < log.Slots;
        var writer = new ModelWriter(fit, fit.Values, onlyAds: null);
        return writer.File(JsonElement.Parse(meta.Span), areSome ? [.. adSlots] : default);
    }

    /// <summary>
    /// Models whose jackknife variance is that of the fit's error. The folds show the error that comes of the log's
    /// luck. They all share those of shrinkage and of its tuning, so each is moved by a draw of these, of which the
    /// jackknife makes (folds − 1)² / folds times the variance.
    /// </summary>
    private static IEnumerable<ModelFile> Refits(ClickFit[] folds)
    {
        var pages = folds[0].Nodes.Pages;
        var views = new double[pages.Log.Ads.Length];
        foreach (var (row, at, _, _) in pages.EachRow())
            views[pages.Log.AdAt(row)] += pages.Counts[at].Views;

        var mostSeen = Enumerable.Range(0, views.Length).OrderByDescending(ad => views[ad]).Take(MostAdsOfRefit);
        HashSet<int> ads = [.. mostSeen];
        var share = Math.Sqrt(folds.Length) / (folds.Length - 1);
        var dice = new Dice(0);
        foreach (var (fold, easing) in folds.Zip(Easings))
        {
            var writer = new ModelWriter(fold, fold.ValuesInDoubt(share, easing, dice), ads);
            yield return writer.File(meta: null, adSlots: default);
        }
    }

    private ModelFile File(JsonElement? meta, ImmutableArray<int> adSlots) =>
        new(
            [.. _prominence.Select(prominence => Short(prominence / _bestSlot))],
            Model(),
            [.. OfAds(), .. _onlyAds is null ? OfItems() : [], .. OfGroups(), .. OfAll()],
            meta
        )
        {
            AdSlots = adSlots,
        };

    private bool IsNamed(int ad) => _onlyAds?.Contains(ad) ?? true;

    /// <summary>Six digits are more than any log can tell, and keep the file readable.</summary>
    private static double Short(double chance) =>
        double.Parse(chance.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private double Factor(int node) => Short(_nodes.Grid?.Factor(_values, node) ?? _values[node] / _bestLink);

    private IEnumerable<int> WrittenLinks()
    {
        if (_nodes.Continuation is { } byAd)
            return [byAd.OfAds, byAd.OfResults, .. byAd.OfGroup, .. byAd.OfAd.Distinct(), .. _nodes.InSlots.Values];
        PairKind[] kinds = _log.HasResults
            ? [PairKind.AdAboveResult, PairKind.ResultAboveAd, PairKind.ResultAboveResult]
            : [];
        return
        [
            .. kinds.Append(PairKind.AcrossGroups).Select(_nodes.OfKind),
            .. GroupLinks().Values,
            .. _nodes.AdPairs.Values,
        ];
    }

    /// <summary>Those that the log has, and that of every group of ads with itself.</summary>
    private Dictionary<(int Above, int Below), int> GroupLinks()
    {
        var links = new Dictionary<(int, int), int>(_nodes.GroupPairs);
        foreach (var (group, _) in Groups().Where(group => !group.IsResult))
            links.TryAdd((group, group), _nodes.OfKind(PairKind.WithinGroup));
        return links;
    }

    private IEnumerable<(int Group, bool IsResult)> Groups() =>
        _log.GroupOfAd.Zip(_log.IsResult).Where(ad => ad.First >= 0).DistinctBy(ad => ad.First);

    private ClickModel Model()
    {
        var model = new ClickModel { Type = _settings.Type };
        if (_nodes.Grid is { } grid)
        {
            return WithPairs(model) with
            {
                Columns = _settings.Columns,
                Reach = [.. grid.Reach(_values).Select(step => step with { Strength = Short(step.Strength) })],
                SameGroup = Factor(_nodes.OfKind(PairKind.WithinGroup)),
            };
        }

        if (_settings.Type != ClickModelType.Position)
            model = model with { Window = _settings.Window, EmptySlot = _settings.EmptySlot };
        if (_settings.Type != ClickModelType.AdAd)
            return model;

        double? WithResults(PairKind kind) => _log.HasResults ? Factor(_nodes.OfKind(kind)) : null;
        return WithPairs(model) with
        {
            AdAboveResult = WithResults(PairKind.AdAboveResult),
            ResultAboveAd = WithResults(PairKind.ResultAboveAd),
            ResultAboveResult = WithResults(PairKind.ResultAboveResult),
        };
    }

    private ClickModel WithPairs(ClickModel model) =>
        model with
        {
            Default = Factor(_nodes.OfKind(PairKind.AcrossGroups)),
            Groups = Links(GroupLinks(), _log.Groups),
            Pairs = Links(_nodes.AdPairs.Where(pair => IsNamed(pair.Key.Above) && IsNamed(pair.Key.Below)), _log.Ads),
        };

    private ImmutableArray<Link> Links(IEnumerable<KeyValuePair<(int Above, int Below), int>> nodes, string[] names) =>
        [
            .. nodes
                .OrderBy(link => link.Key)
                .Select(link => new Link(names[link.Key.Above], names[link.Key.Below], Factor(link.Value))),
        ];

    private IEnumerable<AdValues> OfAds() =>
        Enumerable
            .Range(0, _log.Ads.Length)
            .Where(ad => !_log.IsPredicted(ad) && IsNamed(ad))
            .Select(ad =>
                Entry(byAd => byAd.OfAd[ad], _log.IsResult[ad]) with
                {
                    Id = _log.Ads[ad],
                    Group = _log.Groups.ElementAtOrDefault(_log.GroupOfAd[ad]),
                }
            );

    private IEnumerable<AdValues> OfItems() =>
        _log
            .Items.Index()
            .Where(item => item.Item.Query >= 0 && !_log.IsPredicted(item.Item.Ad))
            .Select(item => new AdValues
            {
                Id = _log.Ads[item.Item.Ad],
                IsOrganic = _log.IsResult[item.Item.Ad],
                Query = _log.Queries[item.Item.Query],
                Quality = Short(_values[_nodes.Qualities.OfItem[item.Index]] * _bestSlot),
            });

    private IEnumerable<AdValues> OfGroups() =>
        Groups()
            .Select(group =>
                Entry(byAd => byAd.OfGroup[group.Group], group.IsResult) with
                {
                    Group = _log.Groups[group.Group],
                }
            );

    private IEnumerable<AdValues> OfAll()
    {
        yield return Entry(byAd => byAd.OfAds, isResult: false);
        if (_log.HasResults)
            yield return Entry(byAd => byAd.OfResults, isResult: true);
    }

    /// <summary>An ad that brings no prediction gets the mean of those that the log has for its group.</summary>
    private AdValues Entry(Func<ByAd, int> nodeIn, bool isResult)
    {
        var quality = nodeIn(_nodes.Qualities.ByAd);
        var value = _values[quality] * _bestSlot;
        var isScale = _nodes.Tree.Nodes[quality].IsScale;
        var entry = new AdValues
        {
            IsOrganic = isResult,
            Quality = Math.Min(Short(isScale ? value * MeanPrediction(quality) : value), 0.999999),
            QualityScale = isScale ? Short(value) : null,
        };
        if (_nodes.Continuation is null)
            return entry;
        var link = nodeIn(_nodes.Continuation);
        var bySlot = Enumerable
            .Range(0, _log.Slots)
            .Select(slot => Factor(_nodes.InSlots.GetValueOrDefault((link, slot), link)));
        return _nodes.Type == ClickModelType.Cascade
            ? entry with
            {
                Continuation = Factor(link),
            }
            : entry with
            {
                SlotContinuation = [.. bySlot],
            };
    }

    private double MeanPrediction(int node)
    {
        if (_predictions.TryGetValue(node, out var all))
            return all.Sum / all.Views;
        var parent = _nodes.Tree.Nodes[node].Parent;
        return parent < 0 ? 0 : MeanPrediction(parent);
    }

    private void AddUpPredictions()
    {
        foreach (var (row, at, _, _) in _nodes.Pages.EachRow())
        {
            if (_log.Prediction(row) is not { } prediction)
                continue;
            var views = Math.Max(_nodes.Pages.Counts[at].Views, 1);
            for (var node = _nodes.QualityOfRow[at]; node >= 0; node = _nodes.Tree.Nodes[node].Parent)
            {
                var earlier = _predictions.GetValueOrDefault(node);
                _predictions[node] = (earlier.Sum + views * prediction, earlier.Views + views);
            }
        }
    }
}
