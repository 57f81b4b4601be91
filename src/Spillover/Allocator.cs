using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Paper;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover;

/// <summary>A way to choose the slate. Instances hold no state and are safe to share.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed class Allocator
{
    private readonly Func<Market, Deadline, ISolver> _start;

    internal Allocator(
        string name,
        PricingRule pricing,
        Func<Market, Deadline, ISolver> start,
        string? whyNotVcg = null
    )
    {
        Name = name;
        DefaultPricing = pricing;
        WhyNotVcg = whyNotVcg;
        _start = start;
    }

    /// <summary>The best slate, proved, under every click model and rule.</summary>
    public static Allocator Exact { get; } =
        new("exact", PricingRule.Vcg, (market, deadline) => Plan.Usual.Start(market, deadline));

    /// <summary>What ad servers do: each slot in turn goes to the highest bid × quality that breaks no rule.</summary>
    public static Allocator Rank { get; } =
        new(
            "rank",
            PricingRule.Gsp,
            (market, _) => new RankSolver(market),
            "it does not maximise welfare over a fixed range of slates"
        );

    /// <summary>The best slate, where the links above 0 form no cycle: ad-ad, full window, without reset.</summary>
    public static Allocator Dag { get; } =
        new("dag", PricingRule.Vcg, (market, deadline) => new DagSolver(market, deadline));

    /// <summary>The best ads in the odd slots: half of the optimum, for ad-ad with reset.</summary>
    public static Allocator Alternate { get; } =
        new("alternate", PricingRule.Vcg, (market, _) => SpacedSolver.Alternate(market));

    /// <summary>The second-price auction for the top slot: 1/K of the optimum.</summary>
    public static Allocator SingleSlot { get; } =
        new("single-slot", PricingRule.Vcg, (market, _) => SpacedSolver.SingleSlot(market));

    /// <summary>
    /// Colour coding over all slots: the best slate, with a stated confidence or, derandomised, for certain.
    /// </summary>
    public static Allocator ColorCoding { get; } = new("color-coding", PricingRule.Vcg, ColorCodingSolver.Whole);

    /// <summary>Colour coding over the first log N slots, for ad-ad without reset.</summary>
    public static Allocator ColorCodingTruncated { get; } =
        new("color-coding-truncated", PricingRule.Vcg, ColorCodingSolver.Truncated);

    /// <summary>
    /// Truncated colour coding with a floor on attention and rounded links, for a full window. Not monotone.
    /// </summary>
    public static Allocator ColorCodingRounded { get; } =
        new(
            "color-coding-rounded",
            PricingRule.FirstPrice,
            ColorCodingSolver.Rounded,
            "it is not monotone, as its rounding can give a higher bid fewer clicks"
        );

    /// <summary>Weighted 3-set packing by local search, where every link is above 0. Not monotone.</summary>
    public static Allocator SetPacking { get; } =
        new(
            "set-packing",
            PricingRule.FirstPrice,
            (market, deadline) => new SetPackingSolver(market, deadline),
            "it is not monotone, as a higher bid can move an ad to a slot with fewer clicks"
        );

    /// <summary>The best of <see cref="Auction.Slates"/>, at the click rates that they come with.</summary>
    public static Allocator Listed { get; } =
        new("listed", PricingRule.Vcg, (market, deadline) => new ListedSolver(market, deadline));

    /// <summary>The allocators that the JSON format can name.</summary>
    public static ImmutableArray<Allocator> All { get; } =
    [
        Exact,
        Rank,
        Dag,
        Alternate,
        SingleSlot,
        ColorCoding,
        ColorCodingTruncated,
        ColorCodingRounded,
        SetPacking,
        Listed,
    ];

    /// <summary>Stands for whatever chose a record's slate.</summary>
    internal static Allocator Logged { get; } =
        new("logged", PricingRule.Gsp, (market, _) =>
            throw new InvalidAuctionException(market.Auction.Id, "allocator", "only a comparison replays a log")
        );

    /// <summary>The name in files and on the command line.</summary>
    public string Name { get; }

    internal PricingRule DefaultPricing { get; }

    /// <summary>Null where the allocator is maximal in range, and its solver an <see cref="IRangeSolver"/>.</summary>
    internal string? WhyNotVcg { get; }

    /// <summary>
    /// An allocator of your own, to run, compare and audit like the others. It is priced at first price. A slate that
    /// breaks a rule or a reserve, or shows an ad twice, gets the auction refused.
    /// </summary>
    /// <param name="name">For outcomes and reports. It can't be that of a built-in allocator.</param>
    /// <param name="choose">
    /// Gets a valid auction, and gives the id of the ad in each slot from the top, or null for a slot without an ad. It
    /// may stop early. It is called from many threads, and should give the same slate for the same auction.
    /// </param>
    public static Allocator Custom(string name, Func<Auction, CancellationToken, IReadOnlyList<string?>> choose)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(choose);
        if (Wording.Find(Keywords.Allocators, name) >= 0)
            throw new ArgumentException($"{Wording.Quote(name)} is the name of a built-in allocator.", nameof(name));
        return new(
            name,
            PricingRule.FirstPrice,
            (market, deadline) => new CustomSolver(market, deadline, choose),
            "nothing is proved of an allocator of your own"
        );
    }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>The allocator that an outcome names. One that isn't built in can be told of, but not run.</summary>
    internal static Allocator Named(string name)
    {
        var unknown = $"{Wording.Quote(name)} was read from an outcome, so only its name is known";
        return All.FirstOrDefault(allocator => allocator.Name == name)
            ?? new(
                name,
                PricingRule.FirstPrice,
                (market, _) => throw new InvalidAuctionException(market.Auction.Id, "allocator", unknown),
                unknown
            );
    }

    /// <summary>
    /// Throws <see cref="InvalidAuctionException"/> if the auction is outside the allocator's conditions.
    /// </summary>
    internal ISolver Start(Market market, Deadline deadline) => _start(market, deadline);
}
