using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Compilation;

/// <summary>The part of an <see cref="Outcome"/> that follows from a slate and its prices.</summary>
internal readonly struct ShownPage
{
    /// <param name="market">The auction.</param>
    /// <param name="slate">Its ads.</param>
    /// <param name="rates">Each slot's click rate.</param>
    /// <param name="prices">Each slot's price, not yet rounded. At first price they are passed over.</param>
    /// <param name="wereBilled">Whether they are prices of the past, which stand as they are.</param>
    public ShownPage(
        Market market,
        ReadOnlySpan<int> slate,
        ReadOnlySpan<double> rates,
        ReadOnlySpan<decimal> prices,
        bool wereBilled = false
    )
    {
        var page = market.PageOf(slate);
        var paysBid = market.Auction.ChosenPricing == PricingRule.FirstPrice;
        var slots = new Placement[market.Slots];
        var organicValue = 0.0;
        for (var slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = new Placement { Slot = slot + 1 };
            if (page[slot] == Market.Empty)
                continue;

            var item = market.Items[page[slot]];
            var shown = slots[slot] with { ClickRate = rates[slot], Meta = item.Meta };
            var added = rates[slot] * item.ScoreOfClick(item.Bid);
            Score += added;
            if (slate[slot] == Market.Empty)
            {
                slots[slot] = shown with { Organic = item.Id };
                organicValue += added;
                continue;
            }

            var price = wereBilled
                ? prices[slot]
                : Money.Round(paysBid ? item.Bid : prices[slot], market.Reserve(slate[slot]), item.Bid);
            slots[slot] = shown with { Ad = item.Id, Price = price };
            Welfare += rates[slot] * (double)item.Bid;
            Revenue += rates[slot] * (double)price;
        }

        Slots = ImmutableCollectionsMarshal.AsImmutableArray(slots);
        var hasAds = slate.ContainsAnyExcept(Market.Empty);
        var withoutAds = market.Results == 0 ? [] : market.EmptySlate().Span;
        OrganicValueLost =
            market.Results == 0 ? null
            : !hasAds ? 0
            : market.HasRates(withoutAds) ? market.Score(withoutAds, market.Values) - organicValue
            : null;
    }

    public ImmutableArray<Placement> Slots { get; }

    public double Welfare { get; }

    public double Revenue { get; }

    public double Score { get; }

    public double? OrganicValueLost { get; }

    /// <summary>A slate and prices that were shown and billed, at an auction's click rates.</summary>
    /// <exception cref="InvalidAuctionException">The auction has faults, or the slate doesn't fit it.</exception>
    public static ShownPage Billed(Auction auction, IReadOnlyList<string?> ads, ReadOnlySpan<decimal> prices)
    {
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction with { Allocator = Allocator.Exact, Pricing = null }, scratch);
        var slate = market.SlateOf(ads).Span;
        var rates = new double[market.Slots];
        market.Rate(slate, rates);
        return new ShownPage(market, slate, rates, prices, wereBilled: true);
    }
}
