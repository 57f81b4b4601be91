using Spillover.Analysis;
using Spillover.OpenRtb.Admitting;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Filling;

/// <summary>One pod's auction: its winners and prices, why the others lost, and what each would need to win.</summary>
internal sealed class PodAuction
{
    private static readonly Verdict Outbid = new(LossCode.Outbid, "the best pod is without it");
    private static readonly Verdict LeftOut = new(LossCode.Outbid, "the pod, which is not proved best, is without it");
    private static readonly Verdict NoPlace = new(LossCode.Outbid, "it demands a place that its imp doesn't offer");
    private static readonly Verdict NoTime = new(LossCode.Outbid, "it is longer than poddur");
    private static readonly Verdict LostToDeal = new(LossCode.LostToDeal, "deals are preferred to it");

    private readonly List<Contender> _contenders;
    private readonly Engine _engine;
    private readonly Clashes _clashes;
    private readonly Translation _translation;
    private readonly Dictionary<int, decimal?> _leastToWin = [];
    private Outcome _outcome = null!;
    private List<int> _winners = [];
    private List<int>? _displaced;
    private IReadOnlyDictionary<string, Threshold>? _thresholds;

    public PodAuction(string requestId, PodShape shape, List<Contender> contenders, Engine engine)
    {
        Shape = shape;
        _contenders = contenders;
        _engine = engine;
        _clashes = new Clashes(contenders, shape.Dedupe ?? engine.Options.Dedupe);
        _translation = new Translation(requestId, shape, contenders, _clashes, engine.Options.PreferDeals);
    }

    public PodShape Shape { get; }

    /// <summary>The methods below know each by its place in this list.</summary>
    public IReadOnlyList<Contender> Contenders => _contenders;

    public IEnumerable<int> WinnersInOrder => PlayOrder.Of(_winners, _contenders);

    public bool IsOptimal => _outcome.Optimal && !IsCutShort;

    /// <inheritdoc cref="Translation.IsCutShort"/>
    public bool IsCutShort => _translation.IsCutShort;

    public bool TimedOut => _outcome.TimedOut;

    /// <summary>The engine doesn't know that some reserves stand for first or fixed prices.</summary>
    public bool IsTruthful =>
        _outcome.Truthful
        && !IsCutShort
        && (
            _contenders.Count == 0
                ? Shape.Imps[0].Type == AuctionType.SecondPrice
                : _contenders.TrueForAll(each => each.Type == AuctionType.SecondPrice)
        );

    /// <summary>Whether the time ran out on a question that came after the filling.</summary>
    public bool LeftQuestionOpen { get; private set; }

    public void Fill(int podsLeft)
    {
        _outcome = _engine.Run(_translation.Auction, shares: podsLeft);
        _winners = WinnersOf(_outcome);
        _winners.ForEach(_clashes.MarkWinner);
    }

    public bool Won(int contender) => _winners.Contains(contender);

    public decimal PriceOf(int winner) => _outcome.Slots.First(slot => slot.Ad == Numbers.Name(winner)).Price;

    public Verdict WhyLost(int loser)
    {
        var contender = _contenders[loser];
        if (contender.Bid.Rejection is { } rejection)
            return rejection;
        if (_engine.Options.PreferDeals && GaveWayToDeal(loser))
            return LostToDeal;
        if (_clashes.WithWinner(loser) is { } clash)
            return clash;
        if (contender.Places == Places.None)
            return NoPlace;
        if (contender.Seconds > contender.Imp.Seconds)
            return NoTime;
        return IsOptimal ? Outbid : LeftOut;
    }

    /// <summary>
    /// The least bid that gets in, all else fixed, in the bid's own currency. Null if there is none, or no time to find
    /// it. The first call for a loser finds that of all losers that ask. That for a winner takes another auction.
    /// </summary>
    public decimal? LeastToWin(int place)
    {
        if (_leastToWin.TryGetValue(place, out var least))
            return least;
        least = TyingBid(place) is { } amount ? _contenders[place].InOwnCurrency(amount) : null;
        _leastToWin[place] = least;
        return least;
    }

    /// <summary>The bid at which the best pod with a contender ties the best one without it.</summary>
    private decimal? TyingBid(int place)
    {
        var contender = _contenders[place];
        var with = Won(place) ? _winners : BestWith(place);
        if (with?.Contains(place) != true)
            return null;
        if ((Won(place) ? Ask(() => _translation.Without(place)) : _winners) is not { } without)
            return null;
        if (_engine.Options.PreferDeals && DealsIn(with) != DealsIn(without))
            return DealsIn(with) > DealsIn(without) ? contender.Floor : null;
        var least = Math.Max(contender.Floor, SumOf(without) - (SumOf(with) - contender.Amount));
        if (Won(place))
            return Math.Min(least, contender.Amount);

        // No bid makes a fixed price compete at more.
        return contender.Type == AuctionType.FixedPrice && least > contender.Amount ? null : least;
    }

    /// <summary>The winners of the best pod with a loser, if there is one and it is proved.</summary>
    private List<int>? BestWith(int loser)
    {
        _thresholds ??= _outcome.Optimal && !_engine.IsOutOfTime ? FindThresholds() : null;
        var threshold = _thresholds?.GetValueOrDefault(Numbers.Name(loser));
        LeftQuestionOpen |= threshold is not { TimedOut: false };
        return threshold is null ? null : PlacesOf(threshold.Slots);
    }

    private IReadOnlyDictionary<string, Threshold> FindThresholds()
    {
        var asking = Enumerable.Range(0, _contenders.Count).Where(place => _contenders[place].Bid.AsksLeastToWin);
        return _engine.FindThresholds(_translation.Unpriced, [.. asking.Select(Numbers.Name)]);
    }

    private static List<int> WinnersOf(Outcome outcome) => PlacesOf(outcome.Slots.Select(slot => slot.Ad));

    private static List<int> PlacesOf(IEnumerable<string?> ads) => [.. ads.OfType<string>().Select(Numbers.Parse)];

    private decimal SumOf(List<int> pod) => pod.Sum(place => _contenders[place].Amount);

    private int DealsIn(List<int> pod) => pod.Count(place => _contenders[place].IsDeal);

    /// <summary>The winners of another auction, if they and this pod's own are proved.</summary>
    private List<int>? Ask(Func<Auction> auction)
    {
        var outcome = _outcome.Optimal && !_engine.IsOutOfTime ? _engine.Run(auction()) : null;
        LeftQuestionOpen |= outcome is not { Optimal: true };
        return outcome is { Optimal: true } ? WinnersOf(outcome) : null;
    }

    /// <summary>
    /// Whether it would have won without the preference, or is an open bid above a deal that won its imp.
    /// </summary>
    private bool GaveWayToDeal(int loser)
    {
        if (DealsIn(_winners) == 0)
            return false;
        if (_displaced is null)
        {
            var byPrice = Ask(_translation.WithoutPreference);
            _displaced = byPrice is not null && SumOf(byPrice) > SumOf(_winners) ? byPrice : [];
        }

        var open = _contenders[loser];
        return _displaced.Contains(loser)
            || (
                !open.IsDeal
                && _winners
                    .Select(winner => _contenders[winner])
                    .Any(won => won.IsDeal && won.Imp.Index == open.Imp.Index && won.Amount < open.Amount)
            );
    }
}
