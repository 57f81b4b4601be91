using System.Runtime.CompilerServices;
using Spillover.Input;

namespace Spillover.Compilation;

/// <summary>What a slate shows and earns in a market.</summary>
internal static class Slates
{
    private const int Empty = Market.Empty;

    /// <summary>The slate of some ads' ids, of which null is a slot without an ad.</summary>
    public static Memory<int> SlateOf(this Market market, IReadOnlyList<string?> ids)
    {
        var faults = new Faults { AuctionId = market.Auction.Id };
        var slate = market.SlateOf(ids, faults);
        faults.ThrowIfAny();
        return slate;
    }

    /// <summary>The same, but what doesn't fit the auction is noted and left out.</summary>
    public static Memory<int> SlateOf(this Market market, IReadOnlyList<string?> ids, Faults faults)
    {
        if (ids.Count > market.Slots)
            faults.Add("slate", $"has {ids.Count} slots, but the page has {market.Slots}");
        var slate = market.EmptySlate();
        for (var slot = 0; slot < Math.Min(ids.Count, market.Slots); slot++)
        {
            if (ids[slot] is not { } id)
                continue;
            var ad = market.Names.IdNames.Find(id);
            if (ad == NameIndex.None || ad >= market.Count)
                faults.AddText($"slate[{slot}]", NameIndex.NoSuchAd(id));
            else
                slate.Span[slot] = ad;
        }

        return slate;
    }

    /// <summary>
    /// The slate with the next organic result in each slot that has no ad. Without any, it is the slate itself.
    /// </summary>
    public static ReadOnlySpan<int> PageOf(this Market market, ReadOnlySpan<int> slate)
    {
        if (market.Results == 0)
            return slate;
        var page = slate.ToArray();
        var waiting = new WaitingResults(market);
        foreach (ref var item in page.AsSpan())
            item = waiting.Fill(item);
        return page;
    }

    /// <summary>Whether the top of a slate shows the result that an ad promotes.</summary>
    public static bool ShowsResultOf(this Market market, int ad, ReadOnlySpan<int> top)
    {
        var result = market.PromotedBy(ad);
        if (result == NameIndex.None)
            return false;
        var waiting = new WaitingResults(market);
        foreach (var above in top)
        {
            if (waiting.Fill(above) == market.Count + result)
                return true;
        }

        return false;
    }

    public static double ClickRate(this Market market, ReadOnlySpan<int> page, int slot) =>
        page[slot] == Empty ? 0 : market.ClickRate(page[slot], slot, market.Links.Attention(page, slot));

    /// <summary>Finds each slot's click rate.</summary>
    public static void Rate(this Market market, ReadOnlySpan<int> slate, Span<double> rates)
    {
        if (market.List is not null)
        {
            market.RateAsListed(slate, rates);
            return;
        }

        var page = market.PageOf(slate);
        market.Links.WriteAttention(page[..market.Slots], rates);
        for (var slot = 0; slot < market.Slots; slot++)
            rates[slot] = page[slot] == Empty ? 0 : market.ClickRate(page[slot], slot, attention: rates[slot]);
    }

    /// <summary>
    /// Takes out the ads below the last slot that has clicks, and finds each slot's click rate. One that helps its
    /// neighbours stays, and so do those above it. A listed slate stays as it is.
    /// </summary>
    public static void TrimAndRate(this Market market, Span<int> slate, Span<double> rates)
    {
        market.Rate(slate, rates);
        if (market.List is not null)
            return;
        if (market.Links.Type == ClickModelType.Neighbours)
        {
            while (market.TryDropLastAd(slate, rates))
                market.Rate(slate, rates);
            return;
        }

        var end = slate[(rates[..market.Slots].LastIndexOfAnyExcept(0) + 1)..];
        var movesResultsUp = market.Results > 0 && end.ContainsAnyExcept(Empty);
        end.Fill(Empty);
        if (movesResultsUp)
            market.Rate(slate, rates);
    }

    /// <summary>
    /// The score of a slate when the ads have these <paramref name="values"/>. The slot that it is
    /// <paramref name="without"/> adds nothing, but keeps its links.
    /// </summary>
    public static double Score(
        this Market market,
        ReadOnlySpan<int> slate,
        ReadOnlySpan<double> values,
        int without = -1
    )
    {
        if (market.List is { } list)
            return market.ScoreAsListed(list.Find(slate), values);
        var page = market.PageOf(slate);
        Span<double> attention = stackalloc double[page.Length];
        market.Links.WriteAttention(page, attention);
        var score = 0.0;
        for (var slot = 0; slot < page.Length; slot++)
        {
            var item = page[slot];
            if (item == Empty || slot == without)
                continue;
            score += market.ValueOf(item, values) * market.Prominence[slot] * attention[slot];
        }

        return score;
    }

    /// <summary>The score of the listed slate of some number. The page without ads has 0 if it isn't listed.</summary>
    public static double ScoreAsListed(this Market market, int number, ReadOnlySpan<double> values)
    {
        if (number == SlateList.None)
            return 0;
        var page = market.PageOf(market.List![number]);
        var rates = market.List.RatesOf(number);
        var score = 0.0;
        for (var slot = 0; slot < page.Length; slot++)
        {
            if (page[slot] != Empty)
                score += rates[slot] * market.ValueOf(page[slot], values);
        }

        return score;
    }

    /// <summary>False for a slate that the auction's list lacks, where the rates come from that.</summary>
    public static bool HasRates(this Market market, ReadOnlySpan<int> slate) =>
        market.List?.Find(slate) != SlateList.None;

    /// <summary>The sum of click rate × bid over a slate's ads, at the bids given.</summary>
    public static double Welfare(
        this Market market,
        ReadOnlySpan<int> slate,
        ReadOnlySpan<double> rates,
        Func<int, decimal> bidOf
    )
    {
        var welfare = 0.0;
        for (var slot = 0; slot < slate.Length; slot++)
            welfare += slate[slot] == Empty ? 0 : rates[slot] * (double)bidOf(slate[slot]);
        return welfare;
    }

    /// <summary>
    /// The best score if every link were at its highest, with no rules and no order: the best items in the best slots.
    /// </summary>
    public static double BoundWithoutLinks(this Market market)
    {
        Span<double> seen = stackalloc double[market.Slots];
        for (var slot = 0; slot < seen.Length; slot++)
            seen[slot] = market.Prominence[slot] * market.Links.MostAttention(slot);
        seen.Sort();
        var ads = Math.Min(market.Slots, market.Ranking.Length);
        Span<double> values = stackalloc double[ads + market.Results];
        for (var rank = 0; rank < ads; rank++)
            values[rank] = market.Values[market.Ranking[rank]];
        market.ResultValues.CopyTo(values[ads..]);
        values.Sort();
        var bound = 0.0;
        for (var i = 1; i <= Math.Min(seen.Length, values.Length); i++)
            bound += seen[^i] * values[^i];
        return bound;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueOf(this Market market, int item, ReadOnlySpan<double> values) =>
        item < market.Count ? values[item] : market.ResultValues[item - market.Count];

    /// <summary>The page without ads is the last resort, so it has rates of 0 if it isn't listed.</summary>
    private static void RateAsListed(this Market market, ReadOnlySpan<int> slate, Span<double> rates)
    {
        var number = market.List!.Find(slate);
        if (number == SlateList.None && slate.ContainsAnyExcept(Empty))
            throw new InvalidAuctionException(market.Auction.Id, "slate", "is not in slates, so it has no click rates");
        var page = market.PageOf(slate);
        for (var slot = 0; slot < market.Slots; slot++)
            rates[slot] = page[slot] == Empty || number == SlateList.None ? 0 : market.List.RatesOf(number)[slot];
    }

    /// <summary>Takes out the last ad, if no slot from there on has clicks and the score doesn't fall.</summary>
    private static bool TryDropLastAd(this Market market, Span<int> slate, ReadOnlySpan<double> rates)
    {
        var last = slate.LastIndexOfAnyExcept(Empty);
        if (last < 0 || rates[last..market.Slots].ContainsAnyExcept(0))
            return false;
        var ad = slate[last];
        var score = market.Score(slate, market.Values);
        slate[last] = Empty;
        if (market.Score(slate, market.Values) >= score)
            return true;
        slate[last] = ad;
        return false;
    }

    private static double ClickRate(this Market market, int item, int slot, double attention) =>
        Math.Abs(market.Quality(item) * market.Prominence[slot] * attention);
}
