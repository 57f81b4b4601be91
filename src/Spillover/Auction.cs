using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spillover.Input;

namespace Spillover;

/// <summary>A page of slots and the ads that bid for them. Immutable; <see cref="Auctioneer.Run"/> checks it.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record Auction
{
    /// <summary>Names the outcome, and with <see cref="Seed"/> breaks ties.</summary>
    public string? Id { get; init; }

    /// <summary>Selects values from a model file.</summary>
    public string? Query { get; init; }

    /// <summary>Any JSON, handed back in <see cref="Outcome.Meta"/>.</summary>
    public JsonElement? Meta { get; init; }

    /// <summary>The prominence of each slot, top first, from 0 to 1. Required: 1 to 100 slots.</summary>
    public ImmutableArray<double> Slots { get; init; }

    /// <summary>Up to 100,000 ads, in any order. Required, but may be empty.</summary>
    public ImmutableArray<Ad> Ads { get; init; }

    /// <summary>
    /// The unpaid results in their order. A slot without an ad shows the next of them, so ads push them down.
    /// </summary>
    public ImmutableArray<OrganicResult> Organic
    {
        get => field.IsDefault ? [] : field;
        init;
    }

    /// <summary>
    /// Whether the qualities already include a model file's <see cref="AdValues.QualityScale"/>.
    /// <see cref="ModelFile.Apply"/> sets it, so that no quality is scaled twice.
    /// </summary>
    public bool Calibrated { get; init; }

    /// <summary>
    /// The <see cref="ModelFile.Hash"/> of the file whose values were filled in, if any. <see cref="ModelFile.Apply"/>
    /// sets it, and the outcome repeats it.
    /// </summary>
    public string? ModelHash { get; init; }

    /// <summary>How ads change the clicks of those below them. By default they don't.</summary>
    public ClickModel? Model { get; init; }

    /// <summary>
    /// Up to 100,000 slates with their click rates, among which <see cref="Allocator.Listed"/> chooses.
    /// <see cref="Proposer"/> finds those that are worth scoring.
    /// </summary>
    public ImmutableArray<ListedSlate> Slates { get; init; }

    /// <summary>
    /// The caller's word that neither <see cref="Slates"/> nor their rates depend on the bids. Without it, their
    /// outcome is never called truthful.
    /// </summary>
    public bool SlatesIgnoreBids { get; init; }

    /// <summary>The reserve of ads that have none of their own. By default 0.</summary>
    public decimal Reserve { get; init; }

    /// <summary>What a slate must obey. By default, only that an ad shows once.</summary>
    public Rules? Rules { get; init; }

    /// <summary>
    /// How the slate is chosen. By default <see cref="Allocator.Exact"/>, or with <see cref="Slates"/>,
    /// <see cref="Allocator.Listed"/>.
    /// </summary>
    public Allocator? Allocator { get; init; }

    /// <summary>
    /// By default VCG where the allocator supports it, GSP for <see cref="Allocator.Rank"/>, else first price.
    /// </summary>
    public PricingRule? Pricing { get; init; }

    /// <summary>By default now. Explanations, audits and comparisons always find the prices.</summary>
    public PriceTiming Prices { get; init; }

    /// <summary>Varies ties and colourings. By default 0.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The share of auctions, from 0 to 1, whose ads are shuffled and thinned once they are priced, so that their
    /// clicks show cause. They are picked by <see cref="Seed"/> and <see cref="Id"/>, which they need. By default 0.
    /// </summary>
    public double? Explore { get; init; }

    /// <summary>The chance that an explored page leaves an ad out, from 0 to 1. By default 0.25.</summary>
    public double? ExploreDrop { get; init; }

    /// <summary>The time for the slate and its prices together, above zero. By default 10 seconds.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// Rounded colour coding stops once attention falls below this share, between 0 and 1. By default 0.1.
    /// </summary>
    public double? Delta { get; init; }

    /// <summary>
    /// The share of welfare that rounded colour coding may lose to rounding, between 0 and 1. By default 0.1.
    /// </summary>
    public double? Epsilon { get; init; }

    /// <summary>Random colour coding tries this many times e^K colourings; above 0. By default 5.</summary>
    public double? Repeats { get; init; }

    /// <summary>
    /// Whether colour coding uses a perfect hash family in place of random colourings. By default the truncated and
    /// rounded forms do, unless <see cref="Repeats"/> is given.
    /// </summary>
    public bool? Derandomize { get; init; }

    /// <summary>
    /// What a table's reader or <see cref="ModelFile.Apply"/> noticed while making this auction. The outcome repeats
    /// them. They are no part of the JSON format.
    /// </summary>
    public ImmutableArray<AuctionWarning> Warnings
    {
        get => field.IsDefault ? [] : field;
        init;
    }

    /// <summary>
    /// What was shown and billed, as JSON, which makes this auction a record. Running it passes over that.
    /// <see cref="RecordedOutcome.Of"/> reads it.
    /// </summary>
    public JsonElement? Outcome { get; init; }

    /// <summary>The record of this auction and an outcome of it.</summary>
    public Auction WithOutcome(Outcome outcome)
    {
        ArgumentNullException.ThrowIfNull(outcome);
        return this with { Outcome = JsonElement.Parse(JsonWriting.Line(outcome, AuctionJson.Write).Span) };
    }

    /// <summary>How a model file filled it in, where a comparison needs to know.</summary>
    internal Filling? Filling { get; init; }

    internal Allocator ChosenAllocator => Allocator ?? (Slates.IsDefault ? Allocator.Exact : Allocator.Listed);

    internal PricingRule ChosenPricing => Pricing ?? ChosenAllocator.DefaultPricing;
}
