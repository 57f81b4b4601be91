using System.Collections.Immutable;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spillover.Input;
using Spillover.Json;
using Spillover.Runtime;

namespace Spillover;

/// <summary>
/// What is known of clicks apart from any one auction, typed by a person or fitted from a log. Immutable.
/// </summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed class ModelFile
{
    private readonly ModelIndex _index;
    private readonly FitNotes? _fit;

    // Null where results take the entries of ads.
    private readonly ModelIndex? _results;

    /// <summary>Checks and indexes the parts, each of which may be left out.</summary>
    /// <param name="slots">The prominence of each slot.</param>
    /// <param name="model">The click model. A matrix is in the order of <paramref name="ads"/>.</param>
    /// <param name="ads">The values of ads, and of ads that aren't listed.</param>
    /// <param name="meta">Any JSON.</param>
    /// <exception cref="InvalidAuctionException">A value is out of range or given twice.</exception>
    public ModelFile(
        ImmutableArray<double> slots,
        ClickModel? model,
        ImmutableArray<AdValues> ads,
        JsonElement? meta = null
    )
        : this(slots, model, ads, meta, new Faults()) { }

    internal ModelFile(
        ImmutableArray<double> slots,
        ClickModel? model,
        ImmutableArray<AdValues> ads,
        JsonElement? meta,
        Faults faults
    )
    {
        Slots = slots;
        Model = model;
        Ads = ads.IsDefault ? [] : ads;
        Meta = meta;
        _fit = FitNotes.Of(meta);
        Validator.CheckModelFile(this, faults);
        _index = new ModelIndex(Ads, model, ofResults: false, faults);
        if (Ads.Any(entry => entry is { IsOrganic: true }))
            _results = new ModelIndex(Ads, model, ofResults: true, faults);
        faults.ThrowIfAny();
    }

    /// <summary>The prominence of each slot, or the default array if the file has none.</summary>
    public ImmutableArray<double> Slots { get; }

    /// <summary>
    /// The only slots that hold ads, from 1, or the default array. It becomes <see cref="Rules.AdSlots"/> of an auction
    /// that has none, unless that auction's page is of another length than <see cref="Slots"/>.
    /// </summary>
    /// <exception cref="InvalidAuctionException">A slot is out of range.</exception>
    public ImmutableArray<int> AdSlots
    {
        get;
        init
        {
            var faults = new Faults();
            ItemChecks.CheckSlotList(value, "adSlots", faults);
            faults.ThrowIfAny();
            field = value;
        }
    }

    /// <summary>The click model, if the file has one.</summary>
    public ClickModel? Model { get; }

    /// <summary>The values of ads.</summary>
    public ImmutableArray<AdValues> Ads { get; }

    /// <summary>Any JSON. A fitted model has its evidence and its error here.</summary>
    public JsonElement? Meta { get; }

    /// <summary>
    /// The first 12 hex digits of the SHA-256 of the file's bytes, by which outcomes name it. For a model that was read
    /// from no file, those are the bytes of <see cref="Serialize"/>.
    /// </summary>
    public string Hash
    {
        get => field ??= HashOf(Encoding.UTF8.GetBytes(Serialize()));
        private set;
    }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InvalidAuctionException">
    /// The text is not a model file of a version that this release knows.
    /// </exception>
    public static ModelFile Parse(ReadOnlySpan<byte> json) => Parse(json, stored: json);

    /// <summary>Reads a model file that was stored in another form, such as compressed.</summary>
    /// <param name="json">Its text.</param>
    /// <param name="stored">Its bytes as they were stored, which give the <see cref="Hash"/>.</param>
    /// <exception cref="InvalidAuctionException">
    /// The text is not a model file of a version that this release knows.
    /// </exception>
    public static ModelFile Parse(ReadOnlySpan<byte> json, ReadOnlySpan<byte> stored)
    {
        var file = ModelFileJson.Read(json);
        file.Hash = HashOf(stored);
        return file;
    }

    /// <summary>The file's text.</summary>
    public string Serialize() => ModelFileJson.Write(this);

    /// <summary>
    /// The values for one ad. Each comes from the first entry that has it, of those for: its id and the query, its id,
    /// its group and the query, its group, the query, and every ad. Names match exactly, except that 103.0 is 103.
    /// </summary>
    /// <param name="id">The ad's id.</param>
    /// <param name="query">The auction's query.</param>
    /// <param name="group">The ad's group, if it is known without this file.</param>
    public AdValues Find(string id, string? query = null, string? group = null) => _index.Find(id, query, group);

    /// <summary>
    /// As <see cref="Find"/>, for an organic result. In a file with entries for results, the group that is found is the
    /// one that its links name, which begins with <c>organic:</c>.
    /// </summary>
    public AdValues FindResult(string id, string? query = null, string? group = null)
    {
        if (_results is null)
            return Find(id, query, group);
        group ??= _results.Find(id, query, null).Group;
        return _results.Find(id, query, ResultGroups.NameOf(group)) with { IsOrganic = true };
    }

    /// <summary>
    /// Fills in what the auction leaves out, for its organic results as for its ads, and scales the qualities that it
    /// brings. Ads and pairs that it doesn't have are passed over. Its <see cref="Auction.Warnings"/> then tell of ads
    /// that this file doesn't know, and of names that only look like its.
    /// </summary>
    /// <exception cref="InvalidAuctionException">
    /// The auction needs this file's matrix, and has an ad that the file doesn't.
    /// </exception>
    public Auction Apply(Auction auction)
    {
        ArgumentNullException.ThrowIfNull(auction);
        var slots = auction.Slots.IsDefault ? Slots : auction.Slots;
        var items = new Items(auction);
        var filled = items.All.Select((item, at) => Fill(item, isResult: at >= items.Ads, auction, slots)).ToList();
        var after = auction with
        {
            Slots = slots,
            ModelHash = Hash,
            Model = Merge(auction, items),
            Rules = WithAdSlots(auction.Rules, slots),
            Calibrated = auction.Calibrated || _index.GivesScale || _results is { GivesScale: true },
            Ads = auction.Ads.IsDefault ? default : [.. filled.Take(items.Ads)],
            Organic = [.. filled.Skip(items.Ads).Select(item => item is null ? null! : OrganicResult.Of(item))],
            Warnings = auction.Warnings.AddRange(Mismatches(auction)),
        };
        var isPlain = _fit is null && !_index.GivesScale;
        return isPlain ? after : after with { Filling = new Filling(_fit, auction, after) };
    }

    /// <summary>The warnings that <see cref="Apply"/> would add to the auction.</summary>
    public ImmutableArray<AuctionWarning> Mismatches(Auction auction)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return ModelMismatches.Find(auction, _index, _results);
    }

    private static string HashOf(ReadOnlySpan<byte> bytes) => Sha256.Of(bytes)[..12];

    private Rules? WithAdSlots(Rules? rules, ImmutableArray<double> slots)
    {
        var isThisPage = Slots.IsDefault || slots.Length == Slots.Length;
        return AdSlots.IsDefault || !isThisPage || rules is { AdSlots.IsDefault: false }
            ? rules
            : (rules ?? new Rules()) with
            {
                AdSlots = AdSlots,
            };
    }

    private Ad Fill(Ad ad, bool isResult, Auction auction, ImmutableArray<double> slots)
    {
        // A missing ad or id is a fault, which is reported when the auction runs.
        if (ad?.Id is null)
            return ad!;
        var values = isResult ? FindResult(ad.Id, auction.Query, ad.Group) : Find(ad.Id, auction.Query, ad.Group);
        var keepsGroup = values.IsOrganic && auction.Model is { Groups.IsDefault: false } or { SameGroup: not null };
        var slotCount = slots.AsSpan().Length;
        var bySlot = values.SlotContinuation;
        if (bySlot.AsSpan().Length > slotCount)
            bySlot = bySlot[..slotCount];
        return ad with
        {
            Quality = auction.Calibrated ? ad.Quality ?? values.Quality : values.QualityFor(ad.Quality),
            Group = keepsGroup ? ad.Group ?? values.Group : values.Group,
            Continuation = ad.HasContinuation ? ad.Continuation : values.Continuation,
            SlotContinuation = ad.HasContinuation ? ad.SlotContinuation : bySlot,
        };
    }

    /// <summary>A model of another type than this file's takes nothing from it.</summary>
    private ClickModel? Merge(Auction auction, Items items)
    {
        if (Model is null || (auction.Model?.GivenType ?? Model.Type) != Model.Type)
            return auction.Model;
        var own = auction.Model ?? new ClickModel();
        own = own with
        {
            Type = Model.Type,
            Window = own.Window ?? Model.Window,
            Columns = own.Columns ?? Model.Columns,
            Reach = own.Reach.IsDefault ? Model.Reach : own.Reach,
        };
        if (Model.Type != ClickModelType.Neighbours)
            own = own with { EmptySlot = own.GivenEmptySlot ?? Model.EmptySlot };
        if (!own.Matrix.IsDefault || auction.Ads.IsDefault || items.All.Any(item => item?.Id is null))
            return own;
        if (Model.Matrix.IsDefault)
        {
            return own with
            {
                Pairs = own.Pairs.IsDefault ? _index.PairsAmong(_results is null ? items.All : auction.Ads) : own.Pairs,
                Groups = own.Groups.IsDefault ? Model.Groups : own.Groups,
                SameGroup = own.SameGroup ?? Model.SameGroup,
                Default = own.Default ?? Model.Default,
                AdAboveResult = own.AdAboveResult ?? Model.AdAboveResult,
                ResultAboveAd = own.ResultAboveAd ?? Model.ResultAboveAd,
                ResultAboveResult = own.ResultAboveResult ?? Model.ResultAboveResult,
            };
        }

        var hasOwnFactors =
            own
            is not
            {
                Pairs.IsDefault: true,
                Groups.IsDefault: true,
                SameGroup: null,
                Default: null,
                HasResultLinks: false
            };
        return hasOwnFactors ? own : own with { Matrix = MatrixFor(auction, items) };
    }

    private ImmutableArray<ImmutableArray<double>> MatrixFor(Auction auction, Items items)
    {
        if (items.All.Length > Limits.AdsWithMatrix)
            throw new InvalidAuctionException(auction.Id, "model.matrix", Limits.MatrixTooLarge);
        var faults = new Faults { AuctionId = auction.Id };
        int[] rows =
        [
            .. items.All.Select(
                (ad, at) => (at < items.Ads ? _index : _results ?? _index).MatrixRow(ad.Id, auction.Query)
            ),
        ];
        foreach (var (index, ad) in items.All.Index())
        {
            if (rows[index] < 0)
                faults.Add(
                    $"{items.PathOf(index)}.id",
                    $"{Wording.Quote(ad.Id)} has no row in the model file's matrix"
                );
        }

        faults.ThrowIfAny();
        return [.. rows.Select(above => rows.Select(below => Model!.Matrix[above][below]).ToImmutableArray())];
    }
}
