using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spillover.Compilation;

namespace Spillover;

/// <summary>The slate of an auction, its prices, and what was proved about them. Immutable.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Outcome
{
    internal Outcome() { }

    /// <summary>The auction's id.</summary>
    public string? Id { get; internal init; }

    /// <summary>The auction's query.</summary>
    public string? Query { get; internal init; }

    /// <summary>The auction's meta.</summary>
    public JsonElement? Meta { get; internal init; }

    /// <summary>An entry for every slot, top first.</summary>
    public ImmutableArray<Placement> Slots { get; internal init; }

    /// <summary>The sum of click rate × bid.</summary>
    public double Welfare { get; internal init; }

    /// <summary>The sum of click rate × price; 0 while <see cref="PricesPending"/>.</summary>
    public double Revenue { get; internal init; }

    /// <summary>
    /// What the slate maximises: the sum of click rate × (weight × bid + value) over ads and organic results. Without
    /// weights and values it is the welfare.
    /// </summary>
    public double Score { get; internal init; }

    /// <summary>
    /// Whether the auction has organic results, weights or values, so that its score is worth showing.
    /// </summary>
    public bool HasScore { get; internal init; }

    /// <summary>
    /// What the organic results would add to the score with no ads, less what they add. Null if there are none.
    /// </summary>
    public double? OrganicValueLost { get; internal init; }

    /// <summary>What chose the slate.</summary>
    public Allocator Allocator { get; internal init; } = Allocator.Exact;

    /// <summary>What set the prices.</summary>
    public PricingRule Pricing { get; internal init; }

    /// <summary>Whether it is proved that no slate is better by more than one part in 10^9.</summary>
    public bool Optimal { get; internal init; }

    /// <summary>A proved bound on the best score, to the same precision.</summary>
    public double UpperBound { get; internal init; }

    /// <summary>The share of the optimum that the allocator promises for certain on this auction, if any.</summary>
    public double? Guarantee { get; internal init; }

    /// <summary>
    /// For random colour coding: the least chance that it reached what its derandomised form guarantees.
    /// </summary>
    public double? Confidence { get; internal init; }

    /// <summary>
    /// For an integer program: the optimum of its linear relaxation over the best score; null if that wasn't solved.
    /// </summary>
    public double? IntegralityGap { get; internal init; }

    /// <summary>Whether it is proved that no owner gains by changing its bids.</summary>
    public bool Truthful { get; internal init; }

    /// <summary>Whether the time limit struck before the slate and all prices were proved.</summary>
    public bool TimedOut { get; internal init; }

    /// <summary>Whether some prices are still to be found, by <see cref="Auctioneer.Price"/>.</summary>
    public bool PricesPending { get; internal init; }

    /// <summary>Whether <see cref="Auction.Explore"/> randomised the page.</summary>
    public bool Explored => Unexplored is not null;

    /// <summary>For an explored page, the outcome before it was randomised, from which its prices come.</summary>
    public Outcome? Unexplored { get; internal init; }

    /// <summary>What is valid in the auction but probably not meant. Empty as a rule.</summary>
    public ImmutableArray<AuctionWarning> Warnings { get; internal init; } = [];

    /// <summary>The engine's version. The same version gives the same outcome again, unless it timed out.</summary>
    public string Engine { get; internal init; } = Auctioneer.Version;

    /// <summary>The <see cref="ModelFile.Hash"/> of the model file that it used, if any.</summary>
    public string? Model { get; internal init; }

    /// <summary>What <see cref="Analysis.Comparison.Replay"/> found beside it.</summary>
    internal Analysis.Variants? Variants { get; init; }

    /// <summary>The same, on the first outcome of a replay.</summary>
    internal Analysis.LogReplay? Log { get; init; }

    /// <summary>
    /// For a logged outcome at other bids: what rank gives at the logged ones and at those. The difference is added.
    /// </summary>
    internal (Outcome From, Outcome To)? Reaction { get; init; }

    /// <summary>The ad in each slot, or null.</summary>
    internal IEnumerable<string?> Slate => Slots.Select(slot => slot.Ad);

    /// <summary>The slots that have an ad, with those of a reaction. What that takes away has negative rates.</summary>
    internal IEnumerable<Placement> Placements()
    {
        var own = Slots.Where(slot => slot.Ad is not null);
        if (Reaction is not var (from, to))
            return own;

        var taken = from.Placements().Select(slot => slot with { ClickRate = -slot.ClickRate });
        return [.. own, .. taken, .. to.Placements()];
    }

    /// <summary>The same, with prices only for the ads that <paramref name="isPriced"/> picks.</summary>
    internal Outcome Pending(Func<string, bool> isPriced)
    {
        var slots = Slots.ToArray();
        foreach (ref var slot in slots.AsSpan())
        {
            if (slot.Ad is { } ad && !isPriced(ad))
                slot = slot with { Price = 0, PricePending = true };
        }

        return this with
        {
            Slots = ImmutableCollectionsMarshal.AsImmutableArray(slots),
            Revenue = 0,
            Truthful = false,
            PricesPending = true,
            Unexplored = Unexplored?.Pending(isPriced),
        };
    }

    internal Outcome Showing(ShownPage page) =>
        this with
        {
            Slots = page.Slots,
            Welfare = page.Welfare,
            Revenue = page.Revenue,
            Score = page.Score,
            OrganicValueLost = page.OrganicValueLost,
        };
}

/// <summary>What one slot shows.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public readonly record struct Placement
{
    /// <summary>The slot's number, from 1.</summary>
    public int Slot { get; internal init; }

    /// <summary>The id of the ad, or null if the slot has none.</summary>
    public string? Ad { get; internal init; }

    /// <summary>The id of the organic result, or null if the slot has none.</summary>
    public string? Organic { get; internal init; }

    /// <summary>The chance that the ad or result is clicked here; 0 if the slot is empty.</summary>
    public double ClickRate { get; internal init; }

    /// <summary>The price of a click, between the ad's reserve and its bid; 0 if the slot has no ad.</summary>
    public decimal Price { get; internal init; }

    /// <summary>Whether the ad's price is still to be found. <see cref="Price"/> is then 0.</summary>
    public bool PricePending { get; internal init; }

    /// <summary>The meta of the ad or result.</summary>
    public JsonElement? Meta { get; internal init; }
}
