using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Input;
using Spillover.Pricing;
using Spillover.Pricing.Thresholds;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>Says why each ad won or lost. Safe to call from many threads.</summary>
public static class Explainer
{
    /// <summary>Runs the auction and explains its outcome.</summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="thresholdsFor">The ids of the ads whose <see cref="Threshold"/> to find.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// The auction is refused, an id is unknown, or its allocator has no thresholds.
    /// </exception>
    public static Explanation Explain(
        Auction auction,
        IEnumerable<string>? thresholdsFor = null,
        CancellationToken cancellationToken = default
    ) =>
        ExplainWithin(
            Explorer.Unexplored(auction ?? throw new ArgumentNullException(nameof(auction))),
            thresholdsFor ?? [],
            onlyThose: false,
            new Deadline(TimeSpan.MaxValue, cancellationToken)
        );

    /// <summary>The same for some ads, or for all with every threshold, within a time limit.</summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="only">
    /// The ids of the ads to explain, with their thresholds. With none, every ad is explained.
    /// </param>
    /// <param name="allThresholds">Whether that includes every threshold.</param>
    /// <param name="timeLimit">After this time, the thresholds that are left say that they timed out.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// The auction is refused, an id is unknown, or its allocator has no thresholds.
    /// </exception>
    public static Explanation ExplainSome(
        Auction auction,
        IReadOnlyCollection<string> only,
        bool allThresholds,
        TimeSpan? timeLimit = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(only);
        var overall = new Deadline(timeLimit ?? TimeSpan.MaxValue, cancellationToken);
        return ExplainWithin(
            Explorer.Unexplored(auction),
            only.Count == 0 && allThresholds ? null : only,
            onlyThose: only.Count > 0,
            overall
        );
    }

    /// <summary>The thresholds alone, by the ad's id. An ad that gets clicks has none.</summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="ads">The ids of the ads whose thresholds to find.</param>
    /// <param name="timeLimit">After this time, the thresholds that are left say that they timed out.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// The auction is refused, an id is unknown, or its allocator has no thresholds.
    /// </exception>
    public static IReadOnlyDictionary<string, Threshold> FindThresholds(
        Auction auction,
        IEnumerable<string> ads,
        TimeSpan? timeLimit = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(ads);
        var overall = new Deadline(timeLimit ?? TimeSpan.MaxValue, cancellationToken);
        var deadline = new Deadline(auction.TimeLimit, cancellationToken);
        using var scratch = Scratch.Take();
        var market = Market.Compile(Explorer.Unexplored(auction) with { Pricing = PricingRule.FirstPrice }, scratch);
        var wanted = KnownIds(market, ads);
        var search = new ThresholdSearch(market, overall);
        var outcome = Auctioneer.RunCompiled(market, deadline, default);
        var find = QuickestFinder(market, outcome, search, overall);
        wanted.ExceptWith(outcome.Slots.Where(slot => slot.ClickRate > 0).Select(slot => slot.Ad).OfType<string>());
        return wanted.ToDictionary(id => id, id => find(market.Names.IdNames.Find(id)));
    }

    private static HashSet<string> KnownIds(Market market, IEnumerable<string> ads)
    {
        var ids = ads.ToHashSet();
        if (ids.FirstOrDefault(id => (uint)market.Names.IdNames.Find(id) >= market.Count) is { } unknown)
            throw new InvalidAuctionException(market.Auction.Id, "ads", NameIndex.NoSuchAd(unknown));
        return ids;
    }

    private static int[] SlateOf(Market market, Outcome outcome) =>
        market.SlateOf([.. outcome.Slots.Select(slot => slot.Ad)]).ToArray();

    private static Func<int, Threshold> QuickestFinder(
        Market market,
        Outcome outcome,
        ThresholdSearch search,
        Deadline overall
    )
    {
        if (outcome.Allocator != Allocator.Exact || !outcome.Optimal)
            return search.Find;
        var finder = new ThresholdFinder(market, SlateOf(market, outcome), overall);
        return ad => finder.Find(ad) ?? search.Find(ad);
    }

    /// <summary>
    /// With one deadline for all thresholds together. A <paramref name="thresholdsFor"/> of null stands for every ad.
    /// </summary>
    private static Explanation ExplainWithin(
        Auction auction,
        IEnumerable<string>? thresholdsFor,
        bool onlyThose,
        Deadline overall
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        var deadline = new Deadline(auction.TimeLimit, overall.Cancellation);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        var wanted = KnownIds(market, thresholdsFor ?? auction.Ads.Select(ad => ad.Id));
        var search = wanted.Count > 0 ? new ThresholdSearch(market, overall) : null;

        var pivots = new Dictionary<int, Pivot>();
        var outcome = Auctioneer.RunCompiled(
            market,
            deadline,
            new RunHooks(setter => pivots[setter.Owner] = Describe(market, setter))
        );
        var slate = SlateOf(market, outcome);
        var reasons = new Reasons(market, slate);
        var effects = new PageEffects(market, slate);
        var find = search is null ? null : QuickestFinder(market, outcome, search, overall);
        var order = slate
            .Where(ad => ad != Market.Empty)
            .Concat(market.Ranking.ToArray())
            .Concat(market.ByLot().OrderByDescending(ad => market.Values[ad]))
            .Distinct();
        return new Explanation(
            outcome,
            [.. order.Where(ad => !onlyThose || wanted.Contains(market.Id(ad)!)).Select(ExplainAd)]
        );

        AdExplanation ExplainAd(int ad)
        {
            var explanation = new AdExplanation(auction.Ads[ad], market.Reserve(ad));
            var slot = Array.IndexOf(slate, ad);
            if (slot >= 0)
            {
                explanation = explanation with
                {
                    Placement = outcome.Slots[slot],
                    Prominence = market.List is null ? market.Prominence[slot] : null,
                    Links = effects.LinksAbove(slot),
                    Neighbours = effects.On(slot),
                    Affects = effects.From(slot),
                    Pivot = pivots.GetValueOrDefault(market.Names.Owner[ad]),
                    Rival =
                        outcome.Pricing == PricingRule.Gsp && outcome.Allocator == Allocator.Rank
                            ? market.Id(RankGsp.Rival(market, ad))
                            : null,
                };
            }

            if (explanation.Placement?.ClickRate > 0)
                return explanation;
            var threshold = wanted.Contains(auction.Ads[ad].Id) ? find!(ad) : null;
            return explanation with { Reasons = [.. reasons.For(ad)], Threshold = threshold };
        }
    }

    private static Pivot Describe(Market market, PriceSetter setter)
    {
        var slate = setter.Slate.Span;
        var lowered = new double[market.Count];
        market.LowerBids(setter.Owner, setter.ShareOff, lowered);
        var rates = new double[market.Slots];
        if (market.Links.Type == ClickModelType.Neighbours)
            market.Rate(slate, rates);
        else
            market.TrimAndRate(slate, rates);
        var score = market.Score(slate, lowered);
        var welfare = market.HasScore ? market.Welfare(slate, rates, BidOf) : score;
        return new Pivot([.. slate.ToArray().Select(market.Id)], welfare) { Score = score };

        decimal BidOf(int ad) =>
            market.Names.Owner[ad] == setter.Owner ? market.LoweredBid(ad, setter.ShareOff) : market.Items[ad].Bid;
    }
}
