using System.Collections.Immutable;

namespace Spillover.Synthetic;

/// <summary>A directed graph whose vertices have names.</summary>
public sealed record Graph(IReadOnlyList<string> Vertices, IReadOnlyList<(string From, string To)> Edges);

/// <summary>The paper's hardness proofs, as makers of hard auctions.</summary>
public static class Reductions
{
    /// <summary>
    /// The best slate is a longest simple path, and its welfare is the number of that path's vertices.
    /// </summary>
    public static Auction LongestPath(Graph graph) => Of(graph, "longest-path", graph.Vertices.Count, EmptySlot.Blocks);

    /// <summary>
    /// For the tour in which the graph's edges cost 1 and all others 2. A gap stands for a step of 2, so in the fewest
    /// slots in which every ad is clicked, the slate is a cheapest path through all vertices: within 1 of the best
    /// tour.
    /// </summary>
    public static Auction Atsp(Graph graph, int slots) => Of(graph, $"atsp-{slots}", slots, EmptySlot.Resets);

    /// <summary>
    /// An ad for each slot that bids 0 and has links of 1 takes the place of a gap, so the best welfare stays.
    /// </summary>
    public static Auction WithoutReset(Auction auction)
    {
        var gapsAreLinks =
            auction.Model is { EmptySlot: EmptySlot.Neutral } or { EmptySlot: EmptySlot.Resets, Window: 1 };
        var links = Factors(
            auction,
            "no-reset",
            new(gapsAreLinks, "model.emptySlot", "neutral gaps, or resets with a window of 1")
        );
        var count = auction.Ads.Length;
        var all = auction.Ads.Length + auction.Slots.Length;
        var prefix = "gap";
        while (auction.Ads.Any(ad => ad.Id.StartsWith(prefix, StringComparison.Ordinal)))
            prefix = $"_{prefix}";
        var quality = auction.Ads.Any(ad => ad.Quality is not null) ? 1.0 : (double?)null;
        return auction with
        {
            Ads =
            [
                .. auction.Ads,
                .. auction.Slots.Select((_, i) => new Ad($"{prefix}{i + 1}", 0) { Quality = quality, Reserve = 0 }),
            ],
            Model = WithMatrix(auction.Model! with { EmptySlot = EmptySlot.Blocks }, all, (a, b) =>
                a < count && b < count ? links[a][b] : 1
            ),
        };
    }

    /// <summary>
    /// Raises links of 0 to 1/(K − 1). With equal values and prominence, a slate keeps half its welfare when they fall
    /// back.
    /// </summary>
    public static Auction WithoutZeros(Auction auction)
    {
        var neighboursOnly = auction.Model is { EmptySlot: EmptySlot.Blocks, Window: 1 };
        var links = Factors(
            auction,
            "gamma-min",
            new(neighboursOnly, "model.window", "a window of 1 and empty slots that block")
        );
        if (auction.Slots.Length < 3)
            throw new InvalidAuctionException(
                auction.Id,
                "slots",
                "gamma-min needs at least 3 slots, or 1/(K − 1) is not below 1"
            );
        if (links.Any(row => row.Any(link => link is not (0 or 1))))
            throw new InvalidAuctionException(auction.Id, "model", "gamma-min needs factors that are all 0 or 1");
        return auction with
        {
            Model = WithMatrix(auction.Model!, auction.Ads.Length, (a, b) =>
                Math.Max(links[a][b], 1.0 / (auction.Slots.Length - 1))
            ),
        };
    }

    private static Auction Of(Graph graph, string id, int slots, EmptySlot emptySlot) =>
        new()
        {
            Id = id,
            Slots = Workloads.Many(slots, _ => 1.0),
            Ads = [.. graph.Vertices.Select(vertex => new Ad(vertex, 1))],
            Model = new ClickModel
            {
                Type = ClickModelType.AdAd,
                EmptySlot = emptySlot,
                Default = 0,
                Pairs =
                [
                    .. graph
                        .Edges.Distinct()
                        .Where(edge => edge.From != edge.To)
                        .Select(edge => new Link(edge.From, edge.To, 1)),
                ],
            },
        };

    private static ImmutableArray<ImmutableArray<double>> Factors(Auction auction, string reduction, Condition own)
    {
        Auctioneer.Check(auction);
        Condition[] conditions =
        [
            new(auction.Model?.Type == ClickModelType.AdAd, "model.type", "the ad-ad model"),
            new(auction.Rules is null || auction.Rules == new Rules(), "rules", "an auction without rules"),
            new(auction.Ads.All(ad => ad.Slots.IsDefault), "ads", "ads that may take any slot"),
            new(auction.Organic.IsEmpty, "organic", "a page without organic results"),
            new(
                auction.Ads.Length + auction.Slots.Length <= Limits.AdsWithMatrix,
                "ads",
                "at most 2,000 ads and slots together"
            ),
            own,
        ];
        var unmet = conditions.Where(condition => !condition.IsMet).ToList();
        if (unmet.Count > 0)
            throw new InvalidAuctionException(
                auction.Id,
                [.. unmet.Select(c => new AuctionError(c.Path, $"{reduction} needs {c.Text}"))]
            );
        return Auctioneer.Factors(auction);
    }

    private static ClickModel WithMatrix(ClickModel model, int ads, Func<int, int, double> link) =>
        model with
        {
            Pairs = default,
            Groups = default,
            Default = null,
            Matrix = Workloads.Many(ads, a => Workloads.Many(ads, b => link(a, b))),
        };

    private sealed record Condition(bool IsMet, string Path, string Text);
}
