using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;

namespace Spillover.OrTools;

/// <summary>
/// Allocators that solve the auction's integer program with OR-Tools, and price by VCG. They solve the linear
/// relaxation first, branch if that is fractional, and report <see cref="Outcome.IntegralityGap"/>.
/// </summary>
public static class OrToolsAllocator
{
    /// <summary>The program over all eligible ads, as <see cref="Analysis.LpFormat"/> writes it.</summary>
    public static Allocator IntegerProgram { get; } =
        new("integer-program", PricingRule.Vcg, (market, deadline) =>
            new ProgramSolver(market, market.Ranking.ToArray(), "SCIP", deadline)
        );

    /// <summary>
    /// The smaller program over the ads that <see cref="Allocator.Exact"/> shortlists. Its integrality gap may be
    /// smaller too.
    /// </summary>
    public static Allocator ShortlistedIntegerProgram { get; } = Shortlisted("SCIP");

    internal static Allocator Shortlisted(string backEnd) =>
        new("shortlisted-integer-program", PricingRule.Vcg, (market, deadline) =>
            new ProgramSolver(
                market,
                Shortlist.Of(market, new ConstraintSet(market), Effort.Usual, deadline).ToArray(),
                backEnd,
                deadline
            )
        );
}
