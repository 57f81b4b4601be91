namespace Spillover.Verification;

/// <summary>
/// Click rates and scores, as docs/model.md defines them. Items are the ads and then the organic results, by number. A
/// slate has an ad or <see cref="Empty"/> for each slot, from 0. What it shows has the results filled in as well.
/// </summary>
internal sealed class Page
{
    public const int Empty = -1;

    /// <summary>
    /// An item whose links are as high as any. It stands above the first slot, and for an ad that isn't known.
    /// </summary>
    public const int Ideal = -2;

    private readonly ClickModel _model;
    private readonly int[] _groups;

    // By item: the first item of its id. An ad and a result that share one are one product.
    private readonly int[] _products;
    private readonly double?[]?[] _groupFactors;
    private readonly Dictionary<(int Above, int Below), double> _pairFactors = [];
    private readonly Dictionary<string, int> _numbers = [];

    /// <param name="auction">A valid one.</param>
    /// <param name="isListed">Whether the click rates are those of its slates, and not of its model.</param>
    public Page(Auction auction, bool isListed = false)
    {
        Auction = auction;
        Ads = auction.Ads.Length;
        Slots = auction.Slots.Length;
        _model = auction.Model ?? new ClickModel();
        Window = _model.Window ?? Slots;
        Items = [.. auction.Ads, .. auction.Organic.Select(AsAd)];
        foreach (var (number, item) in Items.Index())
            _numbers.TryAdd(item.Id, number);
        _products = [.. Items.Select(item => _numbers[item.Id])];
        ShowsOnce = auction.Rules?.ShowOnce == true && _numbers.Count < Items.Length;
        List = isListed ? new RateList(auction, FindAd) : null;
        Grid = _model.Type == ClickModelType.Neighbours ? new Grid(_model, Slots) : null;
        foreach (var pair in _model.Pairs.AsSpan())
            _pairFactors[(_numbers[pair.Above], _numbers[pair.Below])] = pair.Factor;

        // Group 0 is that of the items without one.
        var groups = Items.Select(item => item.Group).OfType<string>().Distinct().Index();
        var groupNumbers = groups.ToDictionary(group => group.Item, group => group.Index + 1);
        _groups = [.. Items.Select(item => item.Group is null ? 0 : groupNumbers[item.Group])];
        _groupFactors = new double?[groupNumbers.Count + 1][];
        foreach (var link in _model.Groups.AsSpan())
        {
            if (
                groupNumbers.TryGetValue(link.Above, out var above)
                && groupNumbers.TryGetValue(link.Below, out var below)
            )
                (_groupFactors[above] ??= new double?[_groupFactors.Length])[below] = link.Factor;
        }
    }

    public Auction Auction { get; }

    public Ad[] Items { get; }

    public int Ads { get; }

    public int Slots { get; }

    /// <summary>How many links above a slot count for it.</summary>
    public int Window { get; }

    /// <summary>Null unless the model is neighbours.</summary>
    public Grid? Grid { get; }

    /// <summary>Null unless the click rates are listed.</summary>
    public RateList? List { get; }

    /// <summary>Whether some ad takes its own result off the page.</summary>
    public bool ShowsOnce { get; }

    /// <summary>The ad that takes an item off the page when it is shown, if there is one.</summary>
    public int? PromoterOf(int item) => ShowsOnce && item >= Ads && _products[item] < Ads ? _products[item] : null;

    /// <summary>The ad of an id, if there is one.</summary>
    public int? FindAd(string id) => _numbers.TryGetValue(id, out var item) && item < Ads ? item : null;

    public string? IdOf(int item) => item == Empty ? null : Items[item].Id;

    public bool ShareGroup(int item, int other) => _groups[item] != 0 && _groups[item] == _groups[other];

    public bool ShareOwner(int ad, int other) =>
        ad == other || (Items[ad].Advertiser is { } advertiser && advertiser == Items[other].Advertiser);

    public decimal Reserve(int ad) => Items[ad].Reserve ?? Auction.Reserve;

    public bool IsEligible(int ad) => Items[ad].Bid >= Reserve(ad);

    /// <summary>What an item adds to the score when it is seen, at a bid.</summary>
    public double Value(int item, double bid) =>
        (List is null ? Items[item].Quality ?? 1 : 1)
        * ((Items[item].Weight ?? 1) * bid + (double)(Items[item].Value ?? 0));

    /// <summary>Each item's value at its own bid.</summary>
    public double[] Values() => [.. Items.Select((item, number) => Value(number, (double)item.Bid))];

    /// <summary>What a slot without an ad shows, below so many results.</summary>
    public int NextResult(int results) => Ads + results < Items.Length ? Ads + results : Empty;

    /// <summary>What a slate shows, or the top of one.</summary>
    public int[] Show(int[] slate)
    {
        var shown = (int[])slate.Clone();
        var results = 0;
        for (var slot = 0; slot < slate.Length; slot++)
        {
            if (slate[slot] != Empty)
                continue;
            while (PromoterOf(NextResult(results)) is { } ad && slate.AsSpan(0, slot).Contains(ad))
                results++;
            shown[slot] = NextResult(results);
            results++;
        }

        return shown;
    }

    /// <summary>Whether the links above an item stop counting below it.</summary>
    public bool Resets(int item) => item == Empty && _model.EmptySlot == EmptySlot.Resets;

    /// <summary>The link into a slot from the item above it.</summary>
    public double Link(int slot, int above, int item)
    {
        if (above == Ideal || _model.Type == ClickModelType.Position)
            return 1;
        if (above == Empty || (item == Empty && _model.Type == ClickModelType.AdAd))
            return _model.EmptySlot == EmptySlot.Blocks ? 0 : 1;
        return _model.Type switch
        {
            ClickModelType.Cascade => Items[above].Continuation ?? 1,
            ClickModelType.SlotAd => Items[above].SlotContinuation[slot - 1],
            ClickModelType.AdAd => item == Ideal ? 1 : Factor(above, item),
            _ => throw new InvalidAuctionException(Auction.Id, "model.type", "is unknown to the verifier"),
        };
    }

    /// <summary>
    /// A slot's prominence × the links or the neighbours that count for it. Only in a grid must the slots below it be
    /// filled.
    /// </summary>
    public double Seen(int[] shown, int slot)
    {
        var seen = Auction.Slots[slot];
        if (Grid is not null)
        {
            foreach (var (other, strength) in Grid.Around[slot])
            {
                if (shown[other] == Empty)
                    continue;
                var isKnown = shown[other] != Ideal && shown[slot] != Ideal;
                var factor = isKnown ? Factor(shown[other], shown[slot]) : Grid.HighestFactor;
                seen *= 1 + strength * (factor - 1);
            }

            return seen;
        }

        for (var lower = slot; lower > 0 && slot - lower < Window && !Resets(shown[lower - 1]); lower--)
            seen *= Link(lower, shown[lower - 1], shown[lower]);
        return seen;
    }

    public double[] ClickRates(int[] slate)
    {
        var shown = Show(slate);
        if (List?.RatesOf(slate) is { } listed)
            return [.. shown.Select((item, slot) => item == Empty ? 0 : listed[slot])];
        return [.. shown.Select((item, slot) => item == Empty ? 0 : (Items[item].Quality ?? 1) * Seen(shown, slot))];
    }

    public double Score(int[] slate, double[] values)
    {
        var shown = Show(slate);
        var listed = List?.RatesOf(slate);
        return shown
            .Select((item, slot) => item == Empty ? 0 : values[item] * (listed?[slot] ?? Seen(shown, slot)))
            .Sum();
    }

    private static Ad AsAd(OrganicResult result) =>
        new(result.Id, 0)
        {
            Quality = result.Quality,
            Value = result.Value,
            Group = result.Group,
            Continuation = result.Continuation,
            SlotContinuation = result.SlotContinuation,
        };

    private double Factor(int above, int below)
    {
        if (!_model.Matrix.IsDefault)
            return _model.Matrix[above][below];
        if (_pairFactors.Count > 0 && _pairFactors.TryGetValue((_products[above], _products[below]), out var ofPair))
            return ofPair;
        var withResult = (above < Ads, below < Ads) switch
        {
            (true, true) => null,
            (true, false) => _model.AdAboveResult,
            (false, true) => _model.ResultAboveAd,
            (false, false) => _model.ResultAboveResult,
        };
        var ofSameGroup = ShareGroup(above, below) ? _model.SameGroup : null;
        return _groupFactors[_groups[above]]?[_groups[below]] ?? ofSameGroup ?? withResult ?? _model.Default ?? 1;
    }
}
