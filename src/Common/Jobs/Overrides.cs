using System.Collections.Immutable;

namespace Spillover.Common;

/// <summary>
/// Settings that a caller lays over every auction of a job. What is null stays as the auction has it.
/// </summary>
internal sealed record Overrides
{
    public ImmutableArray<double>? Slots { get; init; }

    public Allocator? Allocator { get; init; }

    public PricingRule? Pricing { get; init; }

    public PriceTiming? Prices { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    public decimal? Reserve { get; init; }

    public long? Seed { get; init; }

    public int? Window { get; init; }

    public EmptySlot? EmptySlot { get; init; }

    public double? Delta { get; init; }

    public double? Epsilon { get; init; }

    public double? Repeats { get; init; }

    public bool? Derandomize { get; init; }

    public double? Explore { get; init; }

    public double? ExploreDrop { get; init; }

    /// <summary>Each rule that is given takes the place of the auction's.</summary>
    public Rules? Rules { get; init; }

    /// <summary>The auction with what the model file fills in, and then with these settings.</summary>
    public Auction Complete(Auction auction, ModelFile? model)
    {
        // The slots come first, since the model file cuts its lists to their number.
        auction = auction with { Slots = Slots ?? auction.Slots };
        auction = model?.Apply(auction) ?? auction;
        return auction with
        {
            Allocator = Allocator ?? auction.Allocator,
            Pricing = Pricing ?? auction.Pricing,
            Prices = Prices ?? auction.Prices,
            TimeLimit = TimeLimit ?? auction.TimeLimit,
            Reserve = Reserve ?? auction.Reserve,
            Seed = Seed ?? auction.Seed,
            Explore = Explore ?? auction.Explore,
            ExploreDrop = ExploreDrop ?? auction.ExploreDrop,
            Delta = Delta ?? auction.Delta,
            Epsilon = Epsilon ?? auction.Epsilon,
            Repeats = Repeats ?? auction.Repeats,
            Derandomize = Derandomize ?? (Repeats is null ? auction.Derandomize : false),
            Rules = Rules?.Over(auction.Rules) ?? auction.Rules,
            Model = Window is null && EmptySlot is null ? auction.Model : Over(auction.Model ?? new ClickModel()),
        };
    }

    private ClickModel Over(ClickModel model) =>
        model with
        {
            Window = Window ?? model.Window,
            EmptySlot = EmptySlot ?? model.EmptySlot,
        };
}
