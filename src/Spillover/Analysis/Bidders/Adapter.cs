// Compares mechanisms once bidders have adapted: estimates the values, finds the bids under each mechanism, and replays
// the sample at those. The error of the values is found by a jackknife: they are estimated again without each fold of
// the auctions, and a part of the sample is replayed at each such estimate, with every owner bidding the same share of
// its value.

using System.Collections.Immutable;
using System.Diagnostics;

namespace Spillover.Analysis.Bidders;

/// <param name="mechanisms">The baseline first.</param>
/// <param name="isTruthful">For each of them.</param>
/// <param name="trials">The sample.</param>
/// <param name="options">The caller's.</param>
internal sealed class Adapter(
    ImmutableArray<Mechanism> mechanisms,
    bool[] isTruthful,
    Trials trials,
    AdaptOptions options
)
{
    // Shares of the progress and of the time.
    private const double ValuesEnd = 0.35;
    private const double RepliesEnd = 0.95;

    // The jackknife replays a fold's worth of the sample for each fold, and at least so many auctions.
    private const int LeastForJackknife = 100;

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    // By mechanism and owner, the share of its value that it bids; null where the bids are the logged ones.
    private readonly double[]?[] _shares = new double[mechanisms.Length][];

    public Adaptation Run()
    {
        double[] ones = [.. Enumerable.Repeat(1.0, trials.Owners)];
        var valuesAreKnown = options.BidsAreValues || isTruthful[0];
        var estimate = valuesAreKnown
            ? null
            : new ValueEstimate(trials, mechanisms[0], new Stage(options, _clock, 0, ValuesEnd));
        if (estimate is { Estimated: 0 })
            return OwnersDontRecur();
        var values = estimate?.Factors() ?? ones;
        ImmutableArray<Bidding> bidding = [.. mechanisms.Select((_, mechanism) => FindBids(mechanism, values, ones))];
        if (valuesAreKnown && bidding.Any(each => each is { Kind: BiddingKind.Unsettled, Rounds: 0 }))
            return OwnersDontRecur();

        var results = Replay(values, trials.Auctions);
        options.OnProgress?.Invoke(RepliesEnd);
        return new Adaptation
        {
            Results = estimate is null ? results : WithErrorOf(estimate, results),
            Bidding = bidding,
            Owners = trials.Owners,
            OwnersEstimated = estimate?.Estimated ?? 0,
            MedianValueOverBid = ValueEstimate.Median(values),
        };
    }

    private Adaptation OwnersDontRecur() =>
        new()
        {
            Owners = trials.Owners,
            WhyNot =
                $"The owners don't recur enough to tell how they would adapt: none has {ValueEstimate.LeastWins} "
                + $"wins that depend on its bids in the auctions that were sampled. So there is only the answer "
                + $"at the logged bids.",
        };

    private Bidding FindBids(int mechanism, double[] values, double[] ones)
    {
        if (isTruthful[mechanism])
        {
            _shares[mechanism] = ones;
            return new Bidding(BiddingKind.Values, 1);
        }

        if (mechanism == 0 && !options.BidsAreValues)
            return new Bidding(BiddingKind.Logged, 1 / ValueEstimate.Median(values));
        var each = (RepliesEnd - ValuesEnd) / mechanisms.Length;
        var waitsForNone = !isTruthful.AsSpan(mechanism + 1).Contains(false);
        var from = ValuesEnd + each * mechanism;
        var found = BestReplies.Find(
            trials,
            mechanisms[mechanism],
            values,
            new Stage(options, _clock, from, waitsForNone ? RepliesEnd : from + each)
        );
        _shares[mechanism] = found.Shares;
        return found.Bidding;
    }

    private ImmutableArray<MechanismResult> Replay(double[] values, int count)
    {
        double[][] factors =
        [
            .. _shares.Select(shares =>
                values.Select((value, owner) => shares is null ? 1 : shares[owner] * value).ToArray()
            ),
        ];
        var outcomes = trials.ForEach(count, index =>
            mechanisms.Select((mechanism, i) => trials.Run(trials.Scaled(index, factors[i]), mechanism)).ToList()
        );
        var ledger = new Ledger(mechanisms);
        foreach (var (index, all) in outcomes.Index().Where(each => !each.Item.Contains(null)))
            ledger.Add(trials.Scaled(index, values), [.. all.OfType<Outcome>()]);
        return ledger.Results();
    }

    private ImmutableArray<MechanismResult> WithErrorOf(ValueEstimate estimate, ImmutableArray<MechanismResult> results)
    {
        var count = Math.Min(trials.Auctions, Math.Max(LeastForJackknife, trials.Auctions / ValueEstimate.Folds));
        var replays = Enumerable
            .Range(0, ValueEstimate.Folds)
            .Select(fold => Replay(estimate.Factors(without: fold), count))
            .ToList();
        return
        [
            .. results.Select(
                (result, mechanism) => Jackknife.Widen(result, [.. replays.Select(replay => replay[mechanism])])
            ),
        ];
    }
}
