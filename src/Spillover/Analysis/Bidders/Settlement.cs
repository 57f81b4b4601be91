// Finds the bids of owners with some aims under each mechanism, and replays the sample at those. Where values were
// estimated, their error is found by a jackknife: they are estimated again without each fold of the auctions, and a
// part of the sample is replayed at each such estimate, with every owner bidding the same share of its value.

using System.Collections.Immutable;

namespace Spillover.Analysis.Bidders;

internal sealed class Settlement(Trials trials, WholeLog log)
{
    // The jackknife replays a fold's worth of the sample for each fold, and at least so many auctions.
    private const int LeastForJackknife = 100;

    /// <summary>How many of the sample's auctions are paced and replayed.</summary>
    public required int Auctions { get; init; }

    /// <summary>Those of the automatic bidders.</summary>
    public Target[] Targets { get; init; } = [];

    /// <summary>Of the allowance, what pacing may use under each mechanism, past its least rounds.</summary>
    public double ShareForPacing { get; init; }

    /// <summary>The owners that want the most profit.</summary>
    public int[] ForProfit { get; init; } = [];

    /// <summary>Of their values; null if those are their bids.</summary>
    public ValueEstimate? Estimate { get; init; }

    /// <summary>Whether they adapt to the baseline too. Otherwise their logged bids are best replies to it.</summary>
    public bool BidsAreValues { get; init; }

    /// <summary>Of the allowance, what their turns may use under all mechanisms.</summary>
    public double ShareForTurns { get; init; }

    public (ImmutableArray<MechanismResult> Results, ImmutableArray<Bidding> Bidding) Run()
    {
        var values = Values(without: null);
        double[][] factors = [.. log.Mechanisms.Select(_ => trials.Ones())];
        ImmutableArray<Bidding> bidding = [.. factors.Select((own, mechanism) => FindBids(mechanism, values, own))];
        var results = Replay(Auctions, values, factors);
        return (Estimate is null ? results : WithErrorOfValues(results, values, factors), bidding);
    }

    private bool KeepLoggedBids(int mechanism) => mechanism == 0 && !BidsAreValues && !log.IsTruthful[0];

    private bool TakeTurns(int mechanism) =>
        ForProfit.Length > 0 && !log.IsTruthful[mechanism] && !KeepLoggedBids(mechanism);

    /// <summary>By owner, its values over its logged bids. An automatic bidder's clicks are worth those bids.</summary>
    private double[] Values(int? without)
    {
        var values = trials.Ones();
        var estimated = Estimate?.Factors(without) ?? values;
        foreach (var owner in ForProfit)
            values[owner] = estimated[owner];
        return values;
    }

    private Bidding FindBids(int mechanism, double[] values, double[] factors)
    {
        if (log.IsTruthful[mechanism])
            values.CopyTo(factors, 0);

        var isOver = trials.Allow(ShareForPacing);
        Gain[] GainsAt(double[] tried) => trials.Gains(Auctions, log.Mechanisms[mechanism], tried);
        Paced Pace() =>
            Targets.Length == 0
                ? new Paced(Rounds: 0, Missed: 0, HaveSettled: true)
                : Pacing.Settle(Targets, factors, GainsAt, isOver);

        var paced = Pace();
        var rounds = paced.Rounds;
        var replies = TakeTurns(mechanism) ? RepliesUnder(mechanism, values) : null;
        while (replies is { GoOn: true })
        {
            replies.TakeRound(factors);
            paced = Pace();
            rounds += 1 + paced.Rounds;
        }

        var kind =
            !paced.HaveSettled || replies is { HaveSettled: false } ? BiddingKind.Unsettled
            : rounds > 0 ? BiddingKind.Settled
            : log.IsTruthful[mechanism] && ForProfit.Length > 0 ? BiddingKind.Values
            : BiddingKind.Logged;
        int[] reacting = [.. ForProfit, .. Targets.SelectMany(target => target.Owners).Select(each => each.Owner)];
        return new Bidding(kind, ValueEstimate.Median(reacting.Select(owner => factors[owner] / values[owner])), rounds)
        {
            MedianOverLoggedBid = ValueEstimate.Median(reacting.Select(owner => factors[owner])),
            Missed = paced.Missed,
        };
    }

    private BestReplies RepliesUnder(int mechanism, double[] values)
    {
        var share = ShareForTurns / Enumerable.Range(0, log.Mechanisms.Length).Count(TakeTurns);
        return new BestReplies(trials, log.Mechanisms[mechanism], ForProfit, values, share);
    }

    private ImmutableArray<MechanismResult> Replay(int count, double[] values, double[][] factors)
    {
        var outcomes = log.Mechanisms.Select((mechanism, i) => trials.Outcomes(count, mechanism, factors[i])).ToList();
        var ledger = new Ledger(log.Mechanisms);
        for (var index = 0; index < count; index++)
        {
            var all = outcomes.ConvertAll(each => each[index]);
            if (!all.Contains(null))
                ledger.Add(trials.Auctions[index].Scaled(values), [.. all.OfType<Outcome>()]);
        }

        return ledger.Results();
    }

    private ImmutableArray<MechanismResult> WithErrorOfValues(
        ImmutableArray<MechanismResult> results,
        double[] values,
        double[][] factors
    )
    {
        var count = Math.Min(Auctions, Math.Max(LeastForJackknife, Auctions / ValueEstimate.Folds));
        ImmutableArray<MechanismResult> ReplayWithout(int fold)
        {
            var others = Values(fold);
            double[] AtSameShares(double[] own, int mechanism) =>
                KeepLoggedBids(mechanism) ? own : [.. own.Select((factor, i) => factor * others[i] / values[i])];
            return Replay(count, others, [.. factors.Select(AtSameShares)]);
        }

        var replays = Enumerable.Range(0, ValueEstimate.Folds).Select(ReplayWithout).ToList();
        return [.. results.Select((result, i) => Jackknife.Widen(result, [.. replays.Select(replay => replay[i])]))];
    }
}
