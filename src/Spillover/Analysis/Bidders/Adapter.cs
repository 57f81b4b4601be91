using System.Collections.Immutable;

namespace Spillover.Analysis.Bidders;

/// <summary>Compares mechanisms once bidders have settled: if all want the most profit, and in each scenario.</summary>
internal sealed class Adapter(WholeLog log, Trials trials, AdaptOptions options)
{
    // Shares of the allowance.
    private const double ForValues = 0.1;
    private const double ForTurns = 0.35;
    private const double ForReplay = 0.1;
    private const double ForScenarios = 0.3;

    // A log whose bidders meet their aims hardly changes as they settle under the baseline.
    private const double MostMoveOfBaseline = 0.1;

    private readonly Lazy<ValueEstimate?> _estimate = new(() =>
        options.BidsAreValues || log.IsTruthful[0] ? null : new ValueEstimate(trials, log.Mechanisms[0], ForValues)
    );

    public Adaptation Run()
    {
        var table = options.Advertisers.IsDefault ? null : new AimTable(options.Advertisers, trials.Owners);
        var adaptation = options.OnlyScenarios ? new Adaptation() : ForProfit();
        ImmutableArray<Scenario> scenarios =
            log.Auctions == 0 ? []
            : table is null ? [OfOneAim(Aim.Spend), OfOneAim(Aim.Return)]
            : [OfTable(table)];
        options.OnProgress?.Invoke(1);
        return adaptation with { Scenarios = scenarios };
    }

    private Adaptation ForProfit()
    {
        var estimate = _estimate.Value;
        if (estimate is { Estimated: 0 })
            return OwnersDontRecur();

        // The jackknife replays as many auctions again.
        var stepsOfAuction = 2 * log.Mechanisms.Sum(trials.StepsOfRunUnder);
        var (results, bidding) = new Settlement(trials, log)
        {
            Auctions = trials.Affordable(ForReplay, stepsOfAuction),
            ForProfit = [.. Enumerable.Range(0, trials.Owners.Length)],
            Estimate = estimate,
            BidsAreValues = options.BidsAreValues,
            ShareForTurns = ForTurns,
        }.Run();
        if (estimate is null && bidding.Any(each => each is { Kind: BiddingKind.Unsettled, Rounds: 0 }))
            return OwnersDontRecur();

        return new Adaptation
        {
            Results = results,
            Bidding = bidding,
            Owners = trials.Owners.Length,
            OwnersEstimated = estimate?.Estimated ?? 0,
            MedianValueOverBid = ValueEstimate.Median(estimate?.Factors() ?? []),
        };
    }

    private Adaptation OwnersDontRecur() =>
        new()
        {
            Owners = trials.Owners.Length,
            WhyNot =
                $"The owners don't recur enough to tell how they would bid for the most profit: none has "
                + $"{ValueEstimate.LeastWins} wins that depend on its bids in the auctions that were sampled.",
        };

    private Scenario OfOneAim(Aim aim)
    {
        var note =
            aim == Aim.Spend
                ? "Every owner spends what it did under the baseline, however high it must bid."
                : "Every owner keeps the worth of its clicks, at the logged bids, over its spend.";
        var aims = Array.ConvertAll(trials.Owners, owner => new AdvertiserAim(owner.Name, aim));
        return Settle(JsonWriting.NameOf(aim), aims, ForScenarios / 2, note, doubts: []);
    }

    private Scenario OfTable(AimTable table)
    {
        ImmutableArray<string> doubts = [.. table.Notes];
        if (table.Aims.Any(row => row?.Aim == Aim.Profit) && _estimate.Value is { Estimated: 0 })
            doubts = doubts.Add(
                "The log can't tell the values of those who want profit, so their bids stand for them."
            );
        return Settle(
            Scenario.Given,
            table.Aims,
            ForScenarios,
            "Each owner has the aim that the table gives it.",
            doubts
        );
    }

    private Scenario Settle(
        string name,
        AdvertiserAim?[] aims,
        double share,
        string note,
        ImmutableArray<string> doubts
    )
    {
        var auctions = trials.Affordable(share, Pacing.UsualRounds * log.Mechanisms.Sum(trials.StepsOfRunUnder));
        var targets = new Targets(trials, auctions, aims, log);
        int[] forProfit = [.. Enumerable.Range(0, aims.Length).Where(owner => aims[owner]?.Aim == Aim.Profit)];
        var (results, bidding) = new Settlement(trials, log)
        {
            Auctions = auctions,
            Targets = targets.All,
            ShareForPacing = share,
            ForProfit = forProfit,
            Estimate = forProfit.Length == 0 ? null : _estimate.Value,
            BidsAreValues = options.BidsAreValues,
            ShareForTurns = ForTurns,
        }.Run();

        var sampled = $"It rests on a sample of {Wording.Count(auctions, "auction")}, to which budgets are scaled.";
        doubts = doubts.AddRange(Doubts(targets, settledRevenue: results[0].Revenue.Value * auctions));
        return new Scenario
        {
            Bidders = name,
            Note = string.Join(' ', [note, .. auctions < log.Auctions ? [sampled] : (string[])[], .. doubts]),
            Results = results,
            Bidding = bidding,
            Doubts = doubts,
        };
    }

    private static IEnumerable<string> Doubts(Targets targets, double settledRevenue)
    {
        var move = settledRevenue / targets.LoggedRevenue - 1;
        if (double.IsFinite(move) && Math.Abs(move) > MostMoveOfBaseline)
            yield return $"The table's aims change revenue by {Changes.Percent(move)} under the baseline too, so check "
                + "that its budgets are for the period of the log.";
        if (targets.Unheld.Any())
            yield return $"The log doesn't show the return that {Wording.QuoteSome(targets.Unheld)} would ask for, "
                + "since higher bids would buy no more; it is taken for half the logged one.";
    }
}
