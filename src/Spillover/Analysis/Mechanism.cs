namespace Spillover.Analysis;

/// <summary>A way to choose slates and price them.</summary>
/// <param name="Allocator">Chooses the slate.</param>
/// <param name="Pricing">By default, what suits the allocator.</param>
public sealed record Mechanism(Allocator Allocator, PricingRule? Pricing = null)
{
    /// <summary>
    /// The slates and prices of each auction's <see cref="Auction.Outcome"/>, at the click rates of its model.
    /// </summary>
    public static Mechanism Logged { get; } = new(Allocator.Logged);

    /// <summary>What ad servers do.</summary>
    internal static Mechanism Rank { get; } = new(Allocator.Rank);

    internal bool IsLogged => Allocator == Allocator.Logged;

    internal bool IsRank => Allocator == Allocator.Rank && ChosenPricing == PricingRule.Gsp;

    /// <summary>A log can't be run at other bids, so rank stands in for it.</summary>
    internal Mechanism Runnable => IsLogged ? Rank : this;

    internal PricingRule ChosenPricing => Pricing ?? Allocator.DefaultPricing;

    /// <summary>As in <c>exact:vcg</c>, or <c>logged</c>.</summary>
    public override string ToString() => IsLogged ? Allocator.Name : $"{Allocator}:{ChosenPricing.Name()}";

    /// <summary>The auction under this mechanism, never explored.</summary>
    internal Auction Apply(Auction auction) =>
        auction with
        {
            Allocator = Allocator,
            Pricing = Pricing,
            Prices = PriceTiming.Now,
            Explore = auction.Explore is null ? null : 0,
        };
}
