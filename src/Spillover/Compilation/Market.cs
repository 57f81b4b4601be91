using Spillover.Clicks;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Compilation;

/// <summary>
/// A checked auction as flat arrays, which lives as long as its scratch memory. Ads go by their index in the input,
/// slots count from 0, and a slate is an ad or <see cref="Empty"/> for each slot.
/// </summary>
internal sealed class Market
{
    public const int Empty = Links.NoAd;

    private readonly double[] _values;
    private readonly int[] _ranking;
    private readonly int _eligible;

    private Market(Auction auction, NameIndex names, Scratch scratch)
    {
        Auction = auction;
        Names = names;
        Scratch = scratch;
        Count = auction.Ads.Length;
        Slots = auction.Slots.Length;
        Salt = Hash.Of(auction.Id, (ulong)auction.Seed);
        _values = scratch.Dirty<double>(Count);
        _ranking = scratch.Dirty<int>(Count);
        var keys = scratch.Dirty<double>(Count);
        for (var i = 0; i < Count; i++)
        {
            var ad = auction.Ads[i];
            _values[i] = Math.Abs((double)ad.Bid * (ad.Quality ?? 1));
            if (!IsEligible(i))
                continue;
            keys[_eligible] = _values[i];
            _ranking[_eligible] = i;
            _eligible++;
        }

        Rank(_ranking.AsSpan(0, _eligible), keys.AsSpan(0, _eligible));
        Links = Links.For(auction, names, scratch);
    }

    public Auction Auction { get; }

    public NameIndex Names { get; }

    public Scratch Scratch { get; }

    public Links Links { get; }

    /// <summary>The number of ads, eligible or not.</summary>
    public int Count { get; }

    public int Slots { get; }

    /// <summary>The hash of the auction's id and seed, from which ties and colourings are drawn.</summary>
    public ulong Salt { get; }

    public ReadOnlySpan<double> Prominence => Auction.Slots.AsSpan();

    /// <summary>Each ad's bid × quality.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>
    /// The eligible ads by falling value, with ties drawn by lot. It doesn't depend on the order of the input.
    /// </summary>
    public ReadOnlySpan<int> Ranking => _ranking.AsSpan(0, _eligible);

    public bool HasAdvertisers => Names.Owners > Count;

    /// <summary>Whether no slot is more prominent than the one above it.</summary>
    public bool ProminenceFalls
    {
        get
        {
            for (var slot = 1; slot < Slots; slot++)
            {
                if (Prominence[slot] > Prominence[slot - 1])
                    return false;
            }

            return true;
        }
    }

    /// <summary>Throws with every fault of the auction, and any that <paramref name="faults"/> already holds.</summary>
    public static Market Compile(Auction auction, Scratch scratch, Faults? faults = null)
    {
        faults ??= new Faults();
        faults.AuctionId = auction.Id;
        Validator.CheckSize(auction, faults);
        Validator.CheckValues(auction, faults);
        var names = new NameIndex(auction, faults, scratch);
        faults.ThrowIfAny();
        return new Market(auction, names, scratch);
    }

    public string? Id(int ad) => ad == Empty ? null : Auction.Ads[ad].Id;

    public decimal Reserve(int ad) => Auction.Ads[ad].Reserve ?? Auction.Reserve;

    public double Quality(int ad) => Auction.Ads[ad].Quality ?? 1;

    public bool IsEligible(int ad) => Auction.Ads[ad].Bid >= Reserve(ad);

    /// <summary>
    /// All ads, eligible or not, in an order that depends neither on the bids nor on the order of the input.
    /// </summary>
    public int[] ByLot()
    {
        int[] ads = [.. Enumerable.Range(0, Count)];
        DrawLots(ads, new double[Count]);
        return ads;
    }

    /// <summary>Sorts ads by falling key, and those of one key by lot.</summary>
    private void Rank(Span<int> ads, Span<double> keys)
    {
        Sorting.Descending(keys, ads, Scratch);
        for (var start = 0; start < ads.Length;)
        {
            var end = start + 1;
            while (end < ads.Length && keys[end] == keys[start])
                end++;
            if (end - start > 1)
                DrawLots(ads[start..end], keys[start..end]);
            start = end;
        }
    }

    /// <summary>
    /// Puts ads in an order that depends on their ids and the salt alone, overwriting <paramref name="keys"/>.
    /// </summary>
    private void DrawLots(Span<int> ads, Span<double> keys)
    {
        for (var i = 0; i < ads.Length; i++)
            keys[i] = Hash.Of(Auction.Ads[ads[i]].Id, Salt) >> 11;
        keys.Sort(ads);
        for (var i = 1; i < ads.Length; i++)
        {
            for (
                var j = i;
                j > 0
                    && keys[j] == keys[j - 1]
                    && string.CompareOrdinal(Auction.Ads[ads[j]].Id, Auction.Ads[ads[j - 1]].Id) < 0;
                j--
            )
                (ads[j], ads[j - 1]) = (ads[j - 1], ads[j]);
        }
    }

    /// <summary>The slate of some ids, of which null is an empty slot.</summary>
    public Memory<int> SlateOf(IReadOnlyList<string?> ids)
    {
        if (ids.Count > Slots)
            throw new InvalidAuctionException(Auction.Id, "slate", $"has {ids.Count} slots, but the page has {Slots}");
        var slate = EmptySlate();
        for (var slot = 0; slot < ids.Count; slot++)
        {
            if (ids[slot] is not { } id)
                continue;
            slate.Span[slot] = Names.IdNames.Find(id);
            if (slate.Span[slot] == NameIndex.None)
                throw new InvalidAuctionException(Auction.Id, $"slate[{slot}]", NameIndex.NoSuchAd(id));
        }

        return slate;
    }

    public double ClickRate(ReadOnlySpan<int> slate, int slot) =>
        slate[slot] == Empty ? 0 : Math.Abs(Quality(slate[slot]) * Prominence[slot] * Links.Attention(slate, slot));

    /// <summary>Finds each slot's click rate.</summary>
    public void Rate(ReadOnlySpan<int> slate, Span<double> rates)
    {
        for (var slot = 0; slot < Slots; slot++)
            rates[slot] = ClickRate(slate, slot);
    }

    /// <summary>Finds each slot's click rate, and takes out the ads at the end of the page that have none.</summary>
    public void TrimAndRate(Span<int> slate, Span<double> rates)
    {
        Rate(slate, rates);
        for (var slot = Slots - 1; slot >= 0 && rates[slot] == 0; slot--)
            slate[slot] = Empty;
    }

    /// <summary>The score of a slate, or of its first slots, when ads are worth <paramref name="values"/>.</summary>
    public double Score(ReadOnlySpan<int> slate, ReadOnlySpan<double> values)
    {
        var score = 0.0;
        for (var slot = 0; slot < slate.Length; slot++)
            score += slate[slot] == Empty ? 0 : values[slate[slot]] * Prominence[slot] * Links.Attention(slate, slot);
        return score;
    }

    /// <summary>
    /// The best score if every link were 1 and there were no rules: the best ads in the best slots.
    /// </summary>
    public double BoundWithoutLinks()
    {
        Span<double> seen = stackalloc double[Slots];
        Prominence.CopyTo(seen);
        seen.Sort();
        var bound = 0.0;
        for (var i = 0; i < Math.Min(Slots, _eligible); i++)
            bound += seen[Slots - 1 - i] * _values[_ranking[i]];
        return bound;
    }

    public Memory<int> EmptySlate() => Scratch.Filled(Slots, Empty).AsMemory(0, Slots);
}
