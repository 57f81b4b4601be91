using System.Collections.Immutable;
using System.Text.Json;
using Spillover.Input;
using Spillover.Json;

namespace Spillover;

/// <summary>What is known of clicks apart from any one auction, typed by a person or fitted from a log. Immutable.</summary>
public sealed class ModelFile
{
    private readonly Dictionary<(string? Id, string? Query, string? Group), int> _entries = [];
    private readonly ILookup<string, Link> _pairs;

    /// <summary>Checks and indexes the parts, each of which may be left out.</summary>
    /// <param name="slots">The prominence of each slot.</param>
    /// <param name="model">The click model. A matrix is in the order of <paramref name="ads"/>.</param>
    /// <param name="ads">The values of ads, and of ads that aren't listed.</param>
    /// <param name="meta">Any JSON.</param>
    /// <exception cref="InvalidAuctionException">A value is out of range or given twice.</exception>
    public ModelFile(ImmutableArray<double> slots, ClickModel? model, ImmutableArray<AdValues> ads, JsonElement? meta = null)
        : this(slots, model, ads, meta, new Faults())
    {
    }

    internal ModelFile(ImmutableArray<double> slots, ClickModel? model, ImmutableArray<AdValues> ads, JsonElement? meta, Faults faults)
    {
        (Slots, Model, Ads, Meta) = (slots, model, ads.IsDefault ? [] : ads, meta);
        Validator.CheckModelFile(this, faults);
        foreach (var (index, ad) in Ads.Index())
        {
            if (ad is not null && !_entries.TryAdd((ad.Id, ad.Query, ad.Id is null ? ad.Group : null), index))
                faults.AddText(ad.Id is null ? "fallbacks" : $"ads[{index}]", ad.Id is null ? "has two entries for one group and query" : "has the id and query of an earlier entry");
        }

        faults.ThrowIfAny(null);
        _pairs = (model is { Pairs.IsDefault: false } ? model.Pairs : []).ToLookup(pair => pair.Above);
    }

    /// <summary>The prominence of each slot, or the default array if the file has none.</summary>
    public ImmutableArray<double> Slots { get; }

    /// <summary>The click model, if the file has one.</summary>
    public ClickModel? Model { get; }

    /// <summary>The values of ads.</summary>
    public ImmutableArray<AdValues> Ads { get; }

    /// <summary>Any JSON.</summary>
    public JsonElement? Meta { get; }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InvalidAuctionException">The text is not a model file of a version that this release knows.</exception>
    public static ModelFile Parse(ReadOnlySpan<byte> json) => ModelFileJson.Read(json);

    /// <summary>The file's text.</summary>
    public string Serialize() => ModelFileJson.Write(this);

    /// <summary>
    /// The values for one ad. Each comes from the first entry that has it, of those for: its id and the query, its id, its
    /// group and the query, its group, the query, and every ad.
    /// </summary>
    /// <param name="id">The ad's id.</param>
    /// <param name="query">The auction's query.</param>
    /// <param name="group">The ad's group, if it is known without this file.</param>
    public AdValues Find(string id, string? query = null, string? group = null)
    {
        var (exact, anyQuery) = (Entry(id, query, null), query is null ? null : Entry(id, null, null));
        var found = new AdValues { Id = id, Query = query, Group = group ?? exact?.Group ?? anyQuery?.Group };
        found = found.Or(exact).Or(anyQuery);
        if (found.Group is not null)
            found = found.Or(Entry(null, query, found.Group)).Or(Entry(null, null, found.Group));
        return found.Or(Entry(null, query, null)).Or(Entry(null, null, null));
    }

    /// <summary>Fills in what the auction leaves out. Ads and pairs that it doesn't have are passed over.</summary>
    /// <exception cref="InvalidAuctionException">The auction needs this file's matrix, and has an ad that the file doesn't.</exception>
    public Auction Apply(Auction auction)
    {
        ArgumentNullException.ThrowIfNull(auction);
        var slots = auction.Slots.IsDefault ? Slots : auction.Slots;
        return auction with
        {
            Slots = slots,
            Model = Merge(auction),
            Ads = auction.Ads.IsDefault ? default : [.. auction.Ads.Select(ad => ad?.Id is null ? ad! : Fill(ad, Find(ad.Id, auction.Query, ad.Group), slots.AsSpan().Length))],
        };
    }

    private static Ad Fill(Ad ad, AdValues values, int slots)
    {
        var hasOwn = ad.Continuation is not null || !ad.SlotContinuation.IsDefault;
        return ad with
        {
            Quality = ad.Quality ?? values.Quality,
            Group = values.Group,
            Continuation = hasOwn ? ad.Continuation : values.Continuation,
            SlotContinuation = hasOwn ? ad.SlotContinuation : values.SlotContinuation.AsSpan().Length > slots ? values.SlotContinuation[..slots] : values.SlotContinuation,
        };
    }

    private AdValues? Entry(string? id, string? query, string? group) => _entries.TryGetValue((id, query, group), out var index) ? Ads[index] : null;

    /// <summary>A model of another type than this file's takes nothing from it.</summary>
    private ClickModel? Merge(Auction auction)
    {
        if (Model is null || (auction.Model?.GivenType ?? Model.Type) != Model.Type)
            return auction.Model;
        var own = auction.Model ?? new ClickModel();
        own = own with { Type = Model.Type, Window = own.Window ?? Model.Window, EmptySlot = own.GivenEmptySlot ?? Model.EmptySlot };
        if (!own.Matrix.IsDefault || auction.Ads.IsDefault || auction.Ads.Any(ad => ad?.Id is null))
            return own;
        if (!Model.Matrix.IsDefault)
            return own is { Pairs.IsDefault: true, Groups.IsDefault: true, Default: null } && auction.Ads.Length <= Limits.AdsWithMatrix ? own with { Matrix = MatrixFor(auction) } : own;

        var ids = own.Pairs.IsDefault && _pairs.Count > 0 ? auction.Ads.Select(ad => ad.Id).ToHashSet() : null;
        return own with
        {
            Pairs = ids is null ? own.Pairs : [.. ids.SelectMany(id => _pairs[id]).Where(pair => ids.Contains(pair.Below))],
            Groups = own.Groups.IsDefault ? Model.Groups : own.Groups,
            Default = own.Default ?? Model.Default,
        };
    }

    private ImmutableArray<ImmutableArray<double>> MatrixFor(Auction auction)
    {
        var faults = new Faults();
        var rows = new int[auction.Ads.Length];
        foreach (var (index, ad) in auction.Ads.Index())
        {
            if (!_entries.TryGetValue((ad.Id, auction.Query, null), out rows[index]) && !_entries.TryGetValue((ad.Id, null, null), out rows[index]))
                faults.Add($"ads[{index}].id", $"{Wording.Quote(ad.Id)} has no row in the model file's matrix");
        }

        faults.ThrowIfAny(auction.Id);
        return [.. rows.Select(above => rows.Select(below => Model!.Matrix[above][below]).ToImmutableArray())];
    }
}
