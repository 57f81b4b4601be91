namespace Spillover.Analysis;

/// <summary>A way to choose slates and price them.</summary>
/// <param name="Allocator">Chooses the slate.</param>
/// <param name="Pricing">By default, what suits the allocator.</param>
public sealed record Mechanism(Allocator Allocator, PricingRule? Pricing = null)
{
    /// <summary>As in <c>exact:vcg</c>.</summary>
    public override string ToString() => $"{Allocator}:{(Pricing ?? Allocator.DefaultPricing).Name()}";
}
