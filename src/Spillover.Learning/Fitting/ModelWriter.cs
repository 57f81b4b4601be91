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
    private readonly ClickLog _log;
    private readonly ClickFit _fit;
    private readonly Parameters _nodes;
    private readonly double[] _prominence;
    private readonly double _bestSlot,
        _bestLink = 1;

    public ModelWriter(ClickLog log, ClickFit fit)
    {
        _log = log;
        _fit = fit;
        _nodes = fit.Nodes;
        if (fit.Settings is { Type: not ClickModelType.Position, EmptySlot: EmptySlot.Blocks })
        {
            IEnumerable<int> shared = _nodes.Continuation is { } byAd
                ? [byAd.Mean, .. byAd.OfGroup, .. byAd.OfAd]
                : GroupPairs.Select(pair => _nodes.BetweenGroupsOf(pair.Above, pair.Below)).Append(_nodes.AcrossGroups);
            _bestLink = shared.Concat(_nodes.Leaves.Values).Max(node => fit[node]);
        }

        _prominence =
        [
            .. _nodes.Prominence.Select(
                (node, slot) => fit[node] * Math.Pow(_bestLink, Math.Min(slot, fit.Settings.Window ?? slot))
            ),
        ];
        _bestSlot = _prominence.Max();
    }

    private IEnumerable<(int Above, int Below)> GroupPairs =>
        _nodes.GroupPairs.Keys.Union(_log.Groups.Select((_, group) => (group, group))).Order();

    public ModelFile Write()
    {
        var settings = _fit.Settings;
        var model =
            settings.Type == ClickModelType.Position
                ? new ClickModel { Type = settings.Type }
                : new ClickModel
                {
                    Type = settings.Type,
                    Window = settings.Window,
                    EmptySlot = settings.EmptySlot,
                };
        var ads = _log.Ads.Select(
            (id, ad) =>
                Entry(_nodes.Quality.OfAd[ad], _nodes.Continuation?.OfAd[ad], ad) with
                {
                    Id = id,
                    Group = _log.Groups.ElementAtOrDefault(_log.GroupOfAd[ad]),
                }
        );
        var items = _log
            .Items.Index()
            .Where(item => item.Item.Query >= 0)
            .Select(item => new AdValues
            {
                Id = _log.Ads[item.Item.Ad],
                Query = _log.Queries[item.Item.Query],
                Quality = Short(_fit[_nodes.QualityOfItem[item.Index]] * _bestSlot),
            });
        var groups = _log.Groups.Select(
            (name, group) =>
                Entry(_nodes.Quality.OfGroup[group], _nodes.Continuation?.OfGroup[group], -1) with
                {
                    Group = name,
                }
        );
        return new ModelFile(
            [.. _prominence.Select(prominence => Short(prominence / _bestSlot))],
            settings.Type == ClickModelType.AdAd ? WithFactors(model) : model,
            [.. ads, .. items, .. groups, Entry(_nodes.Quality.Mean, _nodes.Continuation?.Mean, -1)],
            JsonElement.Parse(JsonWriting.Line(settings, WriteMeta).Span)
        );
    }

    /// <summary>Six digits are more than any log can tell, and keep the file readable.</summary>
    private static double Short(double chance) =>
        double.Parse(chance.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private double Factor(int node) => Short(_fit[node] / _bestLink);

    private AdValues Entry(int quality, int? continuation, int ad) =>
        new()
        {
            Quality = Math.Min(Short(_fit[quality] * _bestSlot), 0.999999),
            Continuation = _fit.Settings.Type == ClickModelType.Cascade ? Factor(continuation!.Value) : null,
            SlotContinuation =
                _fit.Settings.Type == ClickModelType.SlotAd
                    ? Enumerable
                        .Range(0, _log.Slots)
                        .Select(slot => Factor(_nodes.Leaves.GetValueOrDefault((ad, slot), continuation!.Value)))
                        .ToImmutableArray()
                    : default,
        };

    private ClickModel WithFactors(ClickModel model) =>
        model with
        {
            Default = Factor(_nodes.AcrossGroups),
            Groups =
            [
                .. GroupPairs.Select(pair => new Link(
                    _log.Groups[pair.Above],
                    _log.Groups[pair.Below],
                    Factor(_nodes.BetweenGroupsOf(pair.Above, pair.Below))
                )),
            ],
            Pairs =
            [
                .. _nodes.Leaves.Select(leaf => new Link(
                    _log.Ads[leaf.Key.Ad],
                    _log.Ads[leaf.Key.Other],
                    Factor(leaf.Value)
                )),
            ],
        };

    private void WriteMeta(Utf8JsonWriter json, Candidate settings)
    {
        json.WriteStartObject();
        json.WriteString("fittedBy", Auctioneer.Version);
        json.WriteNumber("pages", _log.Pages);
        json.WriteNumber("rows", _log.Rows);
        json.WriteNumber("qualityShrinkage", settings.QualityShrinkage);
        json.WriteIfAny(
            "linkShrinkage",
            settings.Type == ClickModelType.Position ? null : (double?)settings.LinkShrinkage
        );
        json.WriteEndObject();
    }
}
