using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Spillover.Clicks;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Compilation;

/// <summary>
/// A checked auction as flat arrays, which lives as long as its scratch memory. Ads go by their index in the input,
/// slots count from 0, and a slate is an ad or <see cref="Empty"/> for each slot. A page is the same with the organic
/// results in their slots; they are numbered on from the last ad.
/// </summary>
internal sealed class Market
{
    public const int Empty = Links.NoAd;

    private readonly double[] _values;
    private readonly int[] _ranking;
    private readonly int _eligible;

    private Market(Auction auction, Items items, NameIndex names, SlateList? list, Scratch scratch)
    {
        Auction = auction;
        List = auction.ChosenAllocator == Allocator.Listed ? list : null;
        Names = names;
        Items = items.All;
        Results = Math.Min(auction.Organic.Length, auction.Slots.Length);
        HasScore = Results > 0;
        for (var ad = 0; names.HasSharedIds && ad < auction.Ads.Length; ad++)
            HasPromotedResults |= PromotedBy(ad) != NameIndex.None;
        Scratch = scratch;
        Count = auction.Ads.Length;
        Slots = auction.Slots.Length;
        Salt = Hash.Of(auction.Id, (ulong)auction.Seed);
        _values = scratch.Dirty<double>(Count + Results);
        _ranking = scratch.Dirty<int>(Count);
        var keys = scratch.Dirty<double>(Count);
        for (var i = 0; i < Count + Results; i++)
        {
            var item = items.All[i];
            _values[i] = Math.Abs(item.ScoreOfClick(item.Bid) * Quality(i));
            if (item.IsForWholePage)
                HasScore |= item.Weight is not null || item.Value is not null;
            if (i >= Count || !IsEligible(i))
                continue;
            keys[_eligible] = _values[i];
            _ranking[_eligible] = i;
            _eligible++;
        }

        Rank(_ranking.AsSpan(0, _eligible), keys.AsSpan(0, _eligible));
        Links = Links.For(auction, items, names, scratch);
    }

    public Auction Auction { get; }

    /// <summary>The ads, and then the organic results.</summary>
    public ImmutableArray<Ad> Items { get; }

    /// <summary>
    /// Under <see cref="Allocator.Listed"/>, the slates and their click rates. These stand for the whole click model,
    /// so every quality is then 1.
    /// </summary>
    public SlateList? List { get; }

    /// <summary>The number of organic results that the page has room for.</summary>
    public int Results { get; }

    /// <summary>Whether any ad takes an organic result off the page when it is shown.</summary>
    public bool HasPromotedResults { get; }

    /// <inheritdoc cref="Outcome.HasScore"/>
    public bool HasScore { get; }

    public NameIndex Names { get; }

    public Scratch Scratch { get; }

    public Links Links { get; }

    /// <summary>The number of ads, eligible or not.</summary>
    public int Count { get; }

    public int Slots { get; }

    /// <summary>The hash of the auction's id and seed, from which ties and colourings are drawn.</summary>
    public ulong Salt { get; }

    public ReadOnlySpan<double> Prominence => Auction.Slots.AsSpan();

    /// <summary>Each ad's value: what it adds to the score when it is seen. As a rule that is bid × quality.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>The same for each of the <see cref="Results"/>.</summary>
    public ReadOnlySpan<double> ResultValues => _values.AsSpan(Count, Results);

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
        var items = new Items(auction);
        Validator.CheckValues(auction, items, faults);
        var names = new NameIndex(auction, items, faults, scratch);
        var hasPage = !auction.Ads.IsDefault && auction.Slots is { IsDefault: false, Length: > 0 and <= Limits.Slots };
        var list = hasPage && !auction.Slates.IsDefault ? new SlateList(auction, names, faults, scratch) : null;
        faults.ThrowIfAny();
        return new Market(auction, items, names, list, scratch);
    }

    public string? Id(int item) => item == Empty ? null : Items[item].Id;

    /// <summary>
    /// Under <see cref="Rules.ShowOnce"/>, which of the <see cref="Results"/> an ad takes off the page. Otherwise, or
    /// if the page has no room for that one anyway, <see cref="NameIndex.None"/>.
    /// </summary>
    public int PromotedBy(int ad)
    {
        if (!Names.HasSharedIds || Auction.Rules?.ShowOnce != true || ad == Empty)
            return NameIndex.None;
        var result = Names.ResultOf(ad) - Auction.Ads.Length;
        return result >= 0 && result < Results ? result : NameIndex.None;
    }

    public decimal Reserve(int ad) => Auction.Ads[ad].Reserve ?? Auction.Reserve;

    public double Quality(int item) => List is null ? Items[item].Quality ?? 1 : 1;

    public double Weight(int ad) => Items[ad].Weight ?? 1;

    /// <summary>What an ad's value would be at another bid.</summary>
    public double ValueAt(int ad, decimal bid) => Items[ad].ScoreOfClick(bid) * Quality(ad);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    public Memory<int> EmptySlate() => Scratch.Filled(Slots, Empty).AsMemory(0, Slots);
}
