using System.Collections.Immutable;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover;

/// <summary>A way to choose the slate. Instances hold no state and are safe to share.</summary>
public sealed class Allocator
{
    private readonly Func<Market, Deadline, ISolver> _start;

    internal Allocator(string name, PricingRule pricing, Func<Market, Deadline, ISolver> start, string? whyNotVcg = null)
    {
        Name = name;
        DefaultPricing = pricing;
        WhyNotVcg = whyNotVcg;
        _start = start;
    }

    /// <summary>The best slate, proved, under every click model and rule.</summary>
    public static Allocator Exact { get; } = new("exact", PricingRule.Vcg, (market, deadline) => new ExactSolver(new Problem(market, deadline)));

    /// <summary>What ad servers do: each slot in turn goes to the highest bid × quality that breaks no rule.</summary>
    public static Allocator Rank { get; } = new(
        "rank", PricingRule.Gsp, (market, _) => new RankSolver(market), "it does not maximise welfare over a fixed range of slates");

    /// <summary>The allocators that the JSON format can name.</summary>
    public static ImmutableArray<Allocator> All { get; } = [Exact, Rank];

    /// <summary>The name in files and on the command line.</summary>
    public string Name { get; }

    internal PricingRule DefaultPricing { get; }

    /// <summary>Null where the allocator is maximal in range, and its solver an <see cref="IRangeSolver"/>.</summary>
    internal string? WhyNotVcg { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Throws <see cref="InvalidAuctionException"/> if the auction is outside the allocator's conditions.</summary>
    internal ISolver Start(Market market, Deadline deadline) => _start(market, deadline);
}
