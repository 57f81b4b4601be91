using CsCheck;

namespace Spillover.Tests.Support;

internal static class Mechanisms
{
    /// <summary>Those that a seller bills by.</summary>
    public static Gen<(Allocator Allocator, PricingRule Pricing)> Usual { get; } =
        Property.OneOf<(Allocator Allocator, PricingRule Pricing)>(
            (Allocator.Exact, PricingRule.Vcg),
            (Allocator.Exact, PricingRule.Gsp),
            (Allocator.Exact, PricingRule.FirstPrice),
            (Allocator.Rank, PricingRule.Gsp)
        );
}
