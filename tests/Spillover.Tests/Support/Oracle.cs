using System.Collections.Immutable;

namespace Spillover.Tests.Support;

/// <summary>
/// The definitions of docs/model.md by exhaustive search. It shares no code with the engine. −1 is an empty slot.
/// </summary>
internal sealed class Oracle
{
    private readonly Auction _auction;
    private readonly ClickModel _model;
    private readonly double[,] _factors;

    // The ads, and then the organic results as ads that bid nothing.
    private readonly Ad[] _items;

    public Oracle(Auction auction)
    {
        (_auction, _model) = (auction, auction.Model ?? new ClickModel());
        _items =
        [
            .. auction.Ads,
            .. auction.Organic.Select(result => new Ad(result.Id, 0)
            {
                Quality = result.Quality,
                Value = result.Value,
                Group = result.Group,
                Continuation = result.Continuation,
                SlotContinuation = result.SlotContinuation,
            }),
        ];
        _factors = new double[_items.Length, _items.Length];
        for (var a = 0; a < _items.Length && _model.Type is ClickModelType.AdAd or ClickModelType.Neighbours; a++)
        {
            for (var b = 0; b < _items.Length; b++)
            {
                var (above, below) = (_items[a], _items[b]);
                _factors[a, b] = !_model.Matrix.IsDefault
                    ? _model.Matrix[a][b]
                    : Find(_model.Pairs.AsSpan(), above.Id, below.Id)
                        ?? Find(_model.Groups.AsSpan(), above.Group, below.Group)
                        ?? (above.Group is not null && above.Group == below.Group ? _model.SameGroup : null)
                        ?? (
                            a < auction.Ads.Length ? (b < auction.Ads.Length ? null : _model.AdAboveResult)
                            : b < auction.Ads.Length ? _model.ResultAboveAd
                            : _model.ResultAboveResult
                        )
                        ?? _model.Default
                        ?? 1;
            }
        }
    }

    public static string Owner(Ad ad) => ad.Advertiser is null ? $"ad {ad.Id}" : $"advertiser {ad.Advertiser}";

    public decimal Reserve(Ad ad) => ad.Reserve ?? _auction.Reserve;

    public int[] SlateOf(Outcome outcome) =>
        [.. outcome.Slots.Select(slot => _auction.Ads.Select(ad => ad.Id).ToList().IndexOf(slot.Ad))];

    public double Factor(int above, int below) => _factors[above, below];

    /// <summary>Each slot's ad, or else the next organic result.</summary>
    public int[] Page(int[] slate)
    {
        if (_auction.Organic.IsEmpty)
            return slate;
        var waiting = Enumerable.Range(_auction.Ads.Length, _auction.Organic.Length).ToList();
        var page = (int[])slate.Clone();
        for (var slot = 0; slot < page.Length; slot++)
        {
            var ad = slate[slot];
            if (ad >= 0 && _auction.Rules?.ShowOnce == true)
                waiting.RemoveAll(result => _items[result].Id == _items[ad].Id);
            if (ad >= 0 || waiting.Count == 0)
                continue;
            page[slot] = waiting[0];
            waiting.RemoveAt(0);
        }

        return page;
    }

    public double Rate(int[] slate, int slot)
    {
        var page = Page(slate);
        return page[slot] < 0 ? 0 : Weight(page, slot, _items[page[slot]].Quality ?? 1);
    }

    public double Welfare(int[] slate) =>
        slate.Select((ad, slot) => ad < 0 ? 0 : Rate(slate, slot) * (double)_items[ad].Bid).Sum();

    /// <summary>The score of the first slots, or of all; and if they are given, at other values of the ads.</summary>
    public double Score(int[] slate, double[] values = null, int? slots = null)
    {
        var page = Page(slate);
        var score = 0.0;
        for (var slot = 0; slot < (slots ?? page.Length); slot++)
        {
            if (page[slot] < 0)
                continue;
            var item = _items[page[slot]];
            var own = (item.Quality ?? 1) * ((item.Weight ?? 1) * (double)item.Bid + (double)(item.Value ?? 0));
            score += Weight(page, slot, values is not null && slate[slot] >= 0 ? values[slate[slot]] : own);
        }

        return score;
    }

    public bool IsValid(int[] slate) => Enumerable.Range(0, slate.Length).All(slot => Fits(slate, slot));

    /// <summary>Every slate that obeys the rules. The array is reused.</summary>
    public IEnumerable<int[]> Slates()
    {
        var slate = new int[_auction.Slots.Length];
        slate[0] = -2;
        for (var slot = 0; slot >= 0;)
        {
            if (++slate[slot] == _auction.Ads.Length)
                slot--;
            else if (Fits(slate, slot) && slot == slate.Length - 1)
                yield return slate;
            else if (Fits(slate, slot))
                slate[++slot] = -2;
        }
    }

    public double Best(Func<int[], bool> inRange = null) =>
        Slates().Where(inRange ?? (_ => true)).Max(slate => Score(slate));

    /// <summary>The VCG price of each slot of a best slate in the range.</summary>
    public double[] Prices(int[] chosen, Func<int[], bool> inRange = null)
    {
        var owners = _auction.Ads.Select(Owner).ToList();
        int[] owner = [.. owners.Select(name => owners.IndexOf(name))];
        double[] margin = [.. _auction.Ads.Select(ad => (double)(ad.Bid - Reserve(ad)))];
        var (pivots, surplus) = (new double[owner.Length], new double[owner.Length]);
        foreach (var slate in Slates().Where(inRange ?? (_ => true)))
        {
            var score = Score(slate);
            FindSurplus(slate);
            for (var i = 0; i < owner.Length; i++)
                pivots[i] = Math.Max(pivots[i], score - surplus[i]);
        }

        FindSurplus(chosen);
        return
        [
            .. chosen.Select(
                (ad, slot) =>
                    ad < 0
                        ? 0
                        : (double)_auction.Ads[ad].Bid
                            - margin[ad]
                                * (
                                    surplus[owner[ad]] > 0 && Rate(chosen, slot) > 0
                                        ? (Score(chosen) - pivots[owner[ad]]) / surplus[owner[ad]]
                                        : 1
                                )
            ),
        ];

        void FindSurplus(int[] slate)
        {
            Array.Clear(surplus);
            for (var slot = 0; slot < slate.Length; slot++)
            {
                if (slate[slot] >= 0)
                    surplus[owner[slate[slot]]] +=
                        Rate(slate, slot) * margin[slate[slot]] * (_items[slate[slot]].Weight ?? 1);
            }
        }
    }

    /// <summary>The least prices at which no slate beats the chosen one by more than a share of its score.</summary>
    public double[] GspPrices(int[] chosen, double slack)
    {
        double Surplus(int[] slate, string owner) =>
            slate
                .Select(
                    (ad, slot) =>
                        ad < 0 || Owner(_items[ad]) != owner
                            ? 0
                            : Rate(slate, slot)
                                * (_items[ad].Weight ?? 1)
                                * (double)(_items[ad].Bid - Reserve(_items[ad]))
                )
                .Sum();
        var shares = chosen
            .Where(ad => ad >= 0)
            .Select(ad => Owner(_items[ad]))
            .Distinct()
            .ToDictionary(owner => owner, _ => 0.0);
        var own = shares.Keys.ToDictionary(owner => owner, owner => Surplus(chosen, owner));
        var best = Score(chosen) * (1 + slack);
        foreach (var slate in Slates())
        {
            var behind = best - Score(slate);
            foreach (var (owner, surplus) in own.Where(each => behind < each.Value))
            {
                var lost = surplus - Surplus(slate, owner);
                shares[owner] = lost > 0 ? Math.Clamp(1 - behind / lost, shares[owner], 1) : shares[owner];
            }
        }

        return
        [
            .. chosen.Select(ad =>
                ad < 0
                    ? 0
                    : (double)Reserve(_items[ad])
                        + shares[Owner(_items[ad])] * (double)(_items[ad].Bid - Reserve(_items[ad]))
            ),
        ];
    }

    /// <summary>Asserts all that holds of an outcome whichever allocator made it.</summary>
    public void AssertSound(Outcome outcome)
    {
        var slate = SlateOf(outcome);
        Assert.Equal(_auction.Slots.Length, slate.Length);
        Assert.True(IsValid(slate), "the slate breaks a rule");
        Near(Welfare(slate), outcome.Welfare);
        Near(Score(slate), outcome.Score);
        Assert.Equal(
            Page(slate).Select(item => item < _auction.Ads.Length ? null : _items[item].Id),
            outcome.Slots.Select(slot => slot.Organic)
        );
        Assert.All(outcome.Slots, slot => Near(Rate(slate, slot.Slot - 1), slot.ClickRate));
        Near(outcome.Slots.Sum(slot => slot.ClickRate * (double)slot.Price), outcome.Revenue);
        if (
            outcome.Slots.LastOrDefault(slot => (slot.Ad ?? slot.Organic) is not null) is
            { Ad: not null, ClickRate: 0 } last
        )
        {
            int[] without = [.. slate.Select((ad, slot) => slot == last.Slot - 1 ? -1 : ad)];
            Assert.True(Score(without) < Score(slate), "the last ad has no clicks, and helps no neighbour");
        }

        foreach (var slot in outcome.Slots.Where(slot => slot.Ad is not null))
        {
            var ad = _auction.Ads[slate[slot.Slot - 1]];
            Assert.InRange(slot.Price, Reserve(ad), ad.Bid);
        }
    }

    /// <summary>Asserts that the outcome is the best slate of the range, at VCG prices.</summary>
    public void AssertBestWithVcg(Outcome outcome, Func<int[], bool> inRange = null)
    {
        AssertSound(outcome);
        Near(Best(inRange), outcome.Score);
        foreach (var (slot, price) in outcome.Slots.Zip(Prices(SlateOf(outcome), inRange)))
            Assert.Equal(
                price,
                (double)slot.Price,
                1e-6 + (slot.ClickRate > 0 ? 8e-9 * outcome.Score / slot.ClickRate : 0)
            );
    }

    /// <summary>Asserts that no empty slot at the end of the page could give an ad clicks.</summary>
    public void AssertNoSpareSlot(Outcome outcome)
    {
        var slate = SlateOf(outcome);
        for (var slot = slate.Length - 1; slot >= 0 && Page(slate)[slot] < 0; slate[slot--] = -1)
        {
            for (slate[slot] = 0; slate[slot] < _auction.Ads.Length; slate[slot]++)
            {
                var harmsNone =
                    _model.Type != ClickModelType.Neighbours
                    || Around(slot)
                        .All(other =>
                            Page(slate)[other.Slot] < 0 || _factors[slate[slot], Page(slate)[other.Slot]] >= 1
                        ) && _model.Reach.IsDefault;
                Assert.False(
                    Fits(slate, slot) && Rate(slate, slot) > 0 && harmsNone,
                    $"slot {slot + 1} could take an ad"
                );
            }
        }
    }

    private double Weight(int[] page, int slot, double scale)
    {
        var rate = scale * _auction.Slots[slot];
        if (_model.Type == ClickModelType.Neighbours)
        {
            foreach (var (other, strength) in Around(slot).Where(other => page[other.Slot] >= 0))
                rate *= 1 + strength * (_factors[page[other], page[slot]] - 1);
            return rate;
        }

        for (var upper = slot - 1; upper >= 0 && slot - upper <= (_model.Window ?? slot); upper--)
        {
            if (_model.EmptySlot == EmptySlot.Resets && page[upper] < 0)
                break;
            rate *= Link(upper, page[upper], page[upper + 1]);
        }

        return rate;
    }

    private IEnumerable<(int Slot, double Strength)> Around(int slot)
    {
        var width = _model.Columns ?? 1;
        foreach (var step in _model.Reach.IsDefault ? [new(0, 1), new(0, -1), new(1, 0), new(-1, 0)] : _model.Reach)
        {
            var column = slot % width + step.Columns;
            var other = slot + step.Rows * width + step.Columns;
            if (column >= 0 && column < width && other >= 0 && other < _auction.Slots.Length)
                yield return (other, step.Strength);
        }
    }

    private static double? Find(ReadOnlySpan<Link> links, string above, string below)
    {
        foreach (var link in links)
        {
            if (link.Above == above && link.Below == below)
                return link.Factor;
        }

        return null;
    }

    private double Link(int slot, int above, int below) =>
        _model.Type switch
        {
            ClickModelType.Position => 1,
            _ when above < 0 || (below < 0 && _model.Type == ClickModelType.AdAd) => _model.EmptySlot
            == EmptySlot.Blocks
                ? 0
                : 1,
            ClickModelType.Cascade => _items[above].Continuation.Value,
            ClickModelType.SlotAd => _items[above].SlotContinuation[slot],
            _ => _factors[above, below],
        };

    private static bool IsOutside(ImmutableArray<int> slots, int slot) => !slots.IsDefault && !slots.Contains(slot + 1);

    private static int AdsIn(ReadOnlySpan<int> slots) => slots.Length - slots.Count(-1);

    private bool Fits(int[] slate, int slot)
    {
        if (slate[slot] < 0)
            return true;
        var (ad, rules) = (_auction.Ads[slate[slot]], _auction.Rules);
        var (ofAdvertiser, ofGroup, duration) = (1, 1, ad.Duration ?? 0);
        if (
            IsOutside(ad.Slots, slot)
            || IsOutside(rules?.AdSlots ?? default, slot)
            || AdsIn(slate.AsSpan(0, slot)) >= rules?.MaxAds
        )
            return false;
        if (
            rules?.MaxPerTag is { } most
            && ad.Tags.Any(tag =>
                slate.Take(slot).Count(other => other >= 0 && _items[other].Tags.Contains(tag)) >= most
            )
        )
            return false;
        if (rules?.ShowOnce == true && Page(slate[..slot]).Any(item => item >= 0 && _items[item].Id == ad.Id))
            return false;
        for (var upper = 0; upper < slot; upper++)
        {
            if (slate[upper] == slate[slot])
                return false;
            if (slate[upper] < 0 || rules is null)
                continue;
            var other = _auction.Ads[slate[upper]];
            var sameGroup = ad.Group is not null && other.Group == ad.Group;
            if ((sameGroup && slot - upper < rules.MinGroupDistance) || slot - upper < rules.MinAdDistance)
                return false;
            ofAdvertiser += ad.Advertiser is not null && other.Advertiser == ad.Advertiser ? 1 : 0;
            ofGroup += sameGroup ? 1 : 0;
            duration += other.Duration ?? 0;
        }

        return ad.Bid >= Reserve(ad)
            && !(
                ofAdvertiser > rules?.MaxPerAdvertiser || ofGroup > rules?.MaxPerGroup || duration > rules?.MaxDuration
            );
    }
}
