using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using Spillover.Json;

namespace Spillover.Learning.Fitting;

/// <summary>Turns a fit into a model file. Only the product of quality and prominence shows in clicks, so the best slot is scaled to 1.</summary>
internal sealed class ModelWriter(ClickLog log, ClickFit fit)
{
    private readonly Parameters _nodes = fit.Nodes;
    private readonly double _scale = fit.Nodes.Prominence.Max(node => fit[node]);

    public ModelFile Write()
    {
        var settings = fit.Settings;
        var model = settings.Type == ClickModelType.Position ? new ClickModel { Type = settings.Type } : new ClickModel { Type = settings.Type, Window = settings.Window, EmptySlot = settings.EmptySlot };
        var ads = log.Ads.Select((id, ad) => Entry(_nodes.Quality.OfAd[ad], _nodes.Continuation?.OfAd[ad], ad) with { Id = id, Group = log.Groups.ElementAtOrDefault(log.GroupOfAd[ad]) });
        var items = log.Items.Index().Where(item => item.Item.Query >= 0)
            .Select(item => new AdValues { Id = log.Ads[item.Item.Ad], Query = log.Queries[item.Item.Query], Quality = Short(fit[_nodes.QualityOfItem[item.Index]] * _scale) });
        var groups = log.Groups.Select((name, group) => Entry(_nodes.Quality.OfGroup[group], _nodes.Continuation?.OfGroup[group], -1) with { Group = name });
        return new ModelFile(
            [.. _nodes.Prominence.Select(node => Short(fit[node] / _scale))],
            settings.Type == ClickModelType.AdAd ? WithFactors(model) : model,
            [.. ads, .. items, .. groups, Entry(_nodes.Quality.Mean, _nodes.Continuation?.Mean, -1)],
            JsonElement.Parse(JsonWriting.Line(settings, WriteMeta).Span));
    }

    /// <summary>Six digits are more than any log can tell, and keep the file readable.</summary>
    private static double Short(double chance) => double.Parse(chance.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private AdValues Entry(int quality, int? continuation, int ad) => new()
    {
        Quality = Math.Min(Short(fit[quality] * _scale), 0.999999),
        Continuation = fit.Settings.Type == ClickModelType.Cascade ? Short(fit[continuation!.Value]) : null,
        SlotContinuation = fit.Settings.Type == ClickModelType.SlotAd
            ? Enumerable.Range(0, log.Slots).Select(slot => Short(fit[_nodes.Leaves.GetValueOrDefault((ad, slot), continuation!.Value)])).ToImmutableArray()
            : default,
    };

    private ClickModel WithFactors(ClickModel model) => model with
    {
        Default = Short(fit[_nodes.AcrossGroups]),
        Groups = [.. _nodes.GroupPairs.Keys.Union(log.Groups.Select((_, group) => (Above: group, Below: group))).Order()
            .Select(pair => new Link(log.Groups[pair.Above], log.Groups[pair.Below], Short(fit[_nodes.BetweenGroupsOf(pair.Above, pair.Below)])))],
        Pairs = [.. _nodes.Leaves.Select(leaf => new Link(log.Ads[leaf.Key.Ad], log.Ads[leaf.Key.Other], Short(fit[leaf.Value])))],
    };

    private void WriteMeta(Utf8JsonWriter json, Candidate settings)
    {
        json.WriteStartObject();
        json.WriteString("fittedBy", Auctioneer.Version);
        json.WriteNumber("pages", log.Pages);
        json.WriteNumber("rows", log.Rows);
        json.WriteNumber("qualityShrinkage", settings.QualityShrinkage);
        json.WriteIfAny("linkShrinkage", settings.Type == ClickModelType.Position ? null : (double?)settings.LinkShrinkage);
        json.WriteEndObject();
    }
}
