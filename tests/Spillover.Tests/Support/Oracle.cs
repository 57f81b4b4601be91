namespace Spillover.Tests.Support;

/// <summary>The definitions of docs/model.md by exhaustive search. It shares no code with the engine. −1 is an empty slot.</summary>
internal sealed class Oracle
{
    private readonly Auction _auction;
    private readonly ClickModel _model;
    private readonly double[,] _factors;

    public Oracle(Auction auction)
    {
        (_auction, _model) = (auction, auction.Model ?? new ClickModel());
        _factors = new double[auction.Ads.Length, auction.Ads.Length];
        for (var a = 0; a < auction.Ads.Length && _model.Type == ClickModelType.AdAd; a++)
        {
            for (var b = 0; b < auction.Ads.Length; b++)
            {
                var (above, below) = (auction.Ads[a], auction.Ads[b]);
                _factors[a, b] = !_model.Matrix.IsDefault
                    ? _model.Matrix[a][b]
                    : Find(_model.Pairs.AsSpan(), above.Id, below.Id) ?? Find(_model.Groups.AsSpan(), above.Group, below.Group) ?? _model.Default ?? 1;
            }
        }
    }

    public static string Owner(Ad ad) => ad.Advertiser is null ? $"ad {ad.Id}" : $"advertiser {ad.Advertiser}";

    public decimal Reserve(Ad ad) => ad.Reserve ?? _auction.Reserve;

    public int[] SlateOf(Outcome outcome) => [.. outcome.Slots.Select(slot => _auction.Ads.Select(ad => ad.Id).ToList().IndexOf(slot.Ad))];

    public double Factor(int above, int below) => _factors[above, below];

    public double Rate(int[] slate, int slot) => slate[slot] < 0 ? 0 : Weight(slate, slot, _auction.Ads[slate[slot]].Quality ?? 1);

    /// <summary>The welfare if each ad's bid × quality were as given.</summary>
    public double Welfare(int[] slate, double[] values)
    {
        var welfare = 0.0;
        for (var slot = 0; slot < slate.Length; slot++)
            welfare += slate[slot] < 0 ? 0 : Weight(slate, slot, values[slate[slot]]);
        return welfare;
    }

    private double Weight(int[] slate, int slot, double scale)
    {
        var rate = scale * _auction.Slots[slot];
        for (var upper = slot - 1; upper >= 0 && slot - upper <= (_model.Window ?? slot); upper--)
        {
            if (_model.EmptySlot == EmptySlot.Resets && slate[upper] < 0)
                break;
            rate *= Link(upper, slate[upper], slate[upper + 1]);
        }

        return rate;
    }

    public double Welfare(int[] slate)
    {
        var welfare = 0.0;
        for (var slot = 0; slot < slate.Length; slot++)
            welfare += slate[slot] < 0 ? 0 : Rate(slate, slot) * (double)_auction.Ads[slate[slot]].Bid;
        return welfare;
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

    public double Best(Func<int[], bool> inRange = null) => Slates().Where(inRange ?? (_ => true)).Max(Welfare);

    /// <summary>The VCG price of each slot of a best slate in the range.</summary>
    public double[] Prices(int[] chosen, Func<int[], bool> inRange = null)
    {
        var owners = _auction.Ads.Select(Owner).ToList();
        int[] owner = [.. owners.Select(name => owners.IndexOf(name))];
        double[] margin = [.. _auction.Ads.Select(ad => (double)(ad.Bid - Reserve(ad)))];
        var (pivots, surplus) = (new double[owner.Length], new double[owner.Length]);
        foreach (var slate in Slates().Where(inRange ?? (_ => true)))
        {
            var welfare = Welfare(slate);
            FindSurplus(slate);
            for (var i = 0; i < owner.Length; i++)
                pivots[i] = Math.Max(pivots[i], welfare - surplus[i]);
        }

        FindSurplus(chosen);
        return [.. chosen.Select((ad, slot) => ad < 0 ? 0 : (double)_auction.Ads[ad].Bid - margin[ad]
            * (surplus[owner[ad]] > 0 && Rate(chosen, slot) > 0 ? (Welfare(chosen) - pivots[owner[ad]]) / surplus[owner[ad]] : 1))];

        void FindSurplus(int[] slate)
        {
            Array.Clear(surplus);
            for (var slot = 0; slot < slate.Length; slot++)
            {
                if (slate[slot] >= 0)
                    surplus[owner[slate[slot]]] += Rate(slate, slot) * margin[slate[slot]];
            }
        }
    }

    /// <summary>Asserts all that holds of an outcome whichever allocator made it.</summary>
    public void AssertSound(Outcome outcome)
    {
        var slate = SlateOf(outcome);
        Assert.Equal(_auction.Slots.Length, slate.Length);
        Assert.True(IsValid(slate), "the slate breaks a rule");
        Near(Welfare(slate), outcome.Welfare);
        Near(outcome.Slots.Sum(slot => slot.ClickRate * (double)slot.Price), outcome.Revenue);
        Assert.True(outcome.Slots.LastOrDefault(slot => slot.Ad is not null) is { Ad: null } or { ClickRate: > 0 }, "the last ad has no clicks");
        foreach (var slot in outcome.Slots.Where(slot => slot.Ad is not null))
        {
            var ad = _auction.Ads[slate[slot.Slot - 1]];
            Near(Rate(slate, slot.Slot - 1), slot.ClickRate);
            Assert.InRange(slot.Price, Reserve(ad), ad.Bid);
        }
    }

    /// <summary>Asserts that the outcome is the best slate of the range, at VCG prices.</summary>
    public void AssertBestWithVcg(Outcome outcome, Func<int[], bool> inRange = null)
    {
        AssertSound(outcome);
        Near(Best(inRange), outcome.Welfare);
        foreach (var (slot, price) in outcome.Slots.Zip(Prices(SlateOf(outcome), inRange)))
            Assert.Equal(price, (double)slot.Price, 1e-6 + (slot.ClickRate > 0 ? 4e-9 * outcome.Welfare / slot.ClickRate : 0));
    }

    /// <summary>Asserts that no empty slot at the end of the page could give an ad clicks.</summary>
    public void AssertNoSpareSlot(Outcome outcome)
    {
        var slate = SlateOf(outcome);
        for (var slot = slate.Length - 1; slot >= 0 && slate[slot] < 0; slate[slot--] = -1)
        {
            for (slate[slot] = 0; slate[slot] < _auction.Ads.Length; slate[slot]++)
                Assert.False(Fits(slate, slot) && Rate(slate, slot) > 0, $"slot {slot + 1} could take an ad");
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

    private double Link(int slot, int above, int below) => _model.Type switch
    {
        ClickModelType.Position => 1,
        _ when above < 0 || (below < 0 && _model.Type == ClickModelType.AdAd) => _model.EmptySlot == EmptySlot.Blocks ? 0 : 1,
        ClickModelType.Cascade => _auction.Ads[above].Continuation.Value,
        ClickModelType.SlotAd => _auction.Ads[above].SlotContinuation[slot],
        _ => _factors[above, below],
    };

    private bool Fits(int[] slate, int slot)
    {
        if (slate[slot] < 0)
            return true;
        var (ad, rules) = (_auction.Ads[slate[slot]], _auction.Rules);
        var (ofAdvertiser, ofGroup, duration) = (1, 1, ad.Duration ?? 0);
        for (var upper = 0; upper < slot; upper++)
        {
            if (slate[upper] == slate[slot])
                return false;
            if (slate[upper] < 0 || rules is null)
                continue;
            var other = _auction.Ads[slate[upper]];
            var sameGroup = ad.Group is not null && other.Group == ad.Group;
            if (sameGroup && slot - upper < rules.MinGroupDistance)
                return false;
            ofAdvertiser += ad.Advertiser is not null && other.Advertiser == ad.Advertiser ? 1 : 0;
            ofGroup += sameGroup ? 1 : 0;
            duration += other.Duration ?? 0;
        }

        return ad.Bid >= Reserve(ad) && !(ofAdvertiser > rules?.MaxPerAdvertiser || ofGroup > rules?.MaxPerGroup || duration > rules?.MaxDuration);
    }
}
