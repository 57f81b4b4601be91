using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Input;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover;

/// <summary>Runs auctions. Safe to call from many threads; each call works on the calling thread alone.</summary>
public static class Auctioneer
{
    /// <summary>The version that outcomes name.</summary>
    public static string Version { get; } = typeof(Auctioneer).Assembly.GetName().Version!.ToString(3);

    /// <summary>Chooses the slate and prices it. <see cref="Auction.Explore"/> may then randomise it.</summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="cancellationToken">
    /// Abandons the work. To get the best slate so far instead, set <see cref="Auction.TimeLimit"/>.
    /// </param>
    /// <exception cref="InvalidAuctionException">
    /// The auction has faults, or is outside its allocator's conditions.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Outcome Run(Auction auction, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return RunWithin(auction, new Deadline(auction.TimeLimit, cancellationToken));
    }

    /// <summary>
    /// Runs an auction as <see cref="Run"/> does, for a host that treats the hard ones apart from the easy ones.
    /// </summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="slowAfter">The time from which it counts as slow.</param>
    /// <param name="whenSlow">
    /// Called once, on the calling thread, if the work takes longer. It may throw to abandon the work.
    /// </param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// The auction has faults, or is outside its allocator's conditions.
    /// </exception>
    public static Outcome RunWatched(
        Auction auction,
        TimeSpan slowAfter,
        Action whenSlow,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(whenSlow);
        return RunWithin(auction, new Deadline(auction.TimeLimit, cancellationToken) { Alarm = (slowAfter, whenSlow) });
    }

    /// <summary>
    /// Prices the slate of a record, as a run with <see cref="PriceTiming.Later"/> leaves it. The prices are those that
    /// it would have got at once. If the slate is not the best, each owner keeps what it would have kept under the
    /// best.
    /// </summary>
    /// <param name="record">An auction with its outcome, as <see cref="Auction.WithOutcome"/> makes it.</param>
    /// <param name="ad">The id of a shown ad, to price only its owner's ads. By default all are priced.</param>
    /// <param name="timeLimit">The time for this call, whatever the slate had. By default 10 seconds.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">
    /// It is no valid record, its slate breaks a rule, or the ad was not shown.
    /// </exception>
    public static Outcome Price(
        Auction record,
        string? ad = null,
        TimeSpan? timeLimit = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(record);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeLimit ?? Deadline.DefaultLimit, TimeSpan.Zero);
        return Billing.Price(record, ad, new Deadline(timeLimit, cancellationToken));
    }

    /// <summary>As <see cref="Price"/>, and slow work is told of as in <see cref="RunWatched"/>.</summary>
    public static Outcome PriceWatched(
        Auction record,
        string? ad,
        TimeSpan timeLimit,
        TimeSpan slowAfter,
        Action whenSlow,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(record);
        ArgumentNullException.ThrowIfNull(whenSlow);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeLimit, TimeSpan.Zero);
        return Billing.Price(record, ad, new Deadline(timeLimit, cancellationToken) { Alarm = (slowAfter, whenSlow) });
    }

    /// <summary>Checks an auction without running it, and returns the warnings that its outcome would have.</summary>
    /// <exception cref="InvalidAuctionException">
    /// The auction has faults. Its allocator's conditions are not checked.
    /// </exception>
    public static ImmutableArray<AuctionWarning> Check(Auction auction)
    {
        ArgumentNullException.ThrowIfNull(auction);
        using var scratch = Scratch.Take();
        return WarningSearch.Find(auction, Market.Compile(auction, scratch).Names);
    }

    /// <summary>
    /// What a given slate would earn under the auction's click model, whether or not the rules allow it. Under
    /// <see cref="Allocator.Listed"/>, it must be one of the list.
    /// </summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="slate">
    /// The id of the ad in each slot from the top, or null where there is no ad. It may stop early.
    /// </param>
    /// <exception cref="InvalidAuctionException">The auction has faults, or the slate doesn't fit it.</exception>
    public static SlateValue Evaluate(Auction auction, IReadOnlyList<string?> slate)
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(slate);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        var ads = market.SlateOf(slate).Span;
        var rates = new double[market.Slots];
        market.Rate(ads, rates);
        var score = market.Score(ads, market.Values);
        var welfare = market.HasScore ? market.Welfare(ads, rates, ad => auction.Ads[ad].Bid) : score;
        return new SlateValue(ImmutableCollectionsMarshal.AsImmutableArray(rates), welfare, score);
    }

    /// <summary>
    /// The link from each ad or result in the top slot to each below it, as a <see cref="ClickModel.Matrix"/> with 1 on
    /// its diagonal. Under neighbours, it is the factor from each to each other.
    /// </summary>
    /// <exception cref="InvalidAuctionException">
    /// The auction has faults, or more ads than a matrix may have.
    /// </exception>
    public static ImmutableArray<ImmutableArray<double>> Factors(Auction auction)
    {
        ArgumentNullException.ThrowIfNull(auction);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        if (market.Items.Length > Limits.AdsWithMatrix)
            throw new InvalidAuctionException(
                auction.Id,
                "ads",
                $"a matrix has at most {Wording.Number(Limits.AdsWithMatrix)} ads"
            );
        var ads = Enumerable.Range(0, market.Items.Length);
        return
        [
            .. ads.Select(above =>
                ads.Select(below => above == below ? 1 : market.Links.Between(0, above, below)).ToImmutableArray()
            ),
        ];
    }

    internal static Outcome RunWithin(Auction auction, Deadline deadline)
    {
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        var isLater = auction.Prices == PriceTiming.Later;
        var outcome = RunCompiled(market, deadline, new RunHooks(SlateOnly: isLater));
        if (Explorer.Picks(auction))
            outcome = Explorer.Randomise(market, outcome);
        return isLater ? outcome.Pending(isPriced: _ => false) : outcome;
    }

    internal static Outcome RunCompiled(Market market, Deadline deadline, RunHooks hooks = default)
    {
        var auction = market.Auction;
        var solver = auction.ChosenAllocator.Start(market, deadline);
        using var native = solver as IDisposable;
        Span<double> rates = stackalloc double[market.Slots];
        Span<decimal> prices = stackalloc decimal[market.Slots];
        var pricing = auction.ChosenPricing;
        var needsPrices = pricing != PricingRule.FirstPrice && !hooks.SlateOnly;
        var pricer = needsPrices && solver is IRangeSolver range ? new RangePricer(market, range, deadline) : null;
        var chosen = pricer?.Run(rates, prices, hooks) ?? solver.Solve();
        var finished = pricer?.Finished ?? chosen.Finished;
        var slate = chosen.Slate.Span;
        if (pricer is null)
            market.TrimAndRate(slate, rates);
        if (pricer is null && needsPrices)
            RankGsp.Price(market, slate, prices);

        var shown = new ShownPage(market, slate, rates, prices);
        var score = shown.Score;
        var guarantee = chosen.Finished ? solver.Guarantee : null;
        var bound = guarantee == 1 ? score : Math.Min(chosen.UpperBound, market.BoundWithoutLinks());
        if (guarantee > 0)
            bound = Math.Min(bound, score / guarantee.Value);
        var optimal = bound <= score * (1 + Solution.Tolerance);
        return new Outcome
        {
            Id = auction.Id,
            Query = auction.Query,
            Meta = auction.Meta,
            Model = auction.ModelHash,
            Slots = shown.Slots,
            Welfare = shown.Welfare,
            Revenue = shown.Revenue,
            Score = score,
            HasScore = market.HasScore,
            OrganicValueLost = shown.OrganicValueLost,
            Allocator = market.Auction.ChosenAllocator,
            Pricing = pricing,
            Optimal = optimal,
            UpperBound = optimal ? score : bound,
            Guarantee = guarantee,
            Confidence = chosen.Finished ? solver.Confidence : null,
            IntegralityGap = chosen.Finished ? solver.IntegralityGap : null,
            Truthful = finished && pricing == PricingRule.Vcg && market.VcgIsTruthful(),
            TimedOut = !finished,
            Warnings = WarningSearch.Find(auction, market.Names, rates).AddRange(solver.Warnings(slate)),
        };
    }
}
