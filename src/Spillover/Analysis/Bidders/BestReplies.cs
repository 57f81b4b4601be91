// How owners bid under a mechanism that is not truthful. Each bids one share of its values in all auctions. They take
// turns to try a few shares around their own, and move to the best if that gains more than 1%. An owner with too few
// wins would only fit its share to chance, so it takes the others' median after each round.

namespace Spillover.Analysis.Bidders;

internal static class BestReplies
{
    private const int MostRounds = 8;
    private const double LeastGain = 0.01;
    private const long AdsToRun = 16_000_000;

    private static readonly double[] Steps = [1.25, 1.1, 1, 0.9, 0.8, 0.65];

    /// <summary>By owner, the share of its value that it bids. All start from their logged bids.</summary>
    public static (double[] Shares, Bidding Bidding) Find(
        Trials trials,
        Mechanism mechanism,
        double[] values,
        Stage stage
    )
    {
        double[] shares = [.. values.Select(value => 1 / value)];
        var auctions = trials.Affordable(AdsToRun);
        var wins = trials.Wins(auctions, mechanism);
        var moves = Enumerable.Range(0, trials.Owners).ToLookup(owner => wins[owner] >= ValueEstimate.LeastWins);
        int[] movers = [.. moves[true]];
        var rounds = 0;
        var settled = false;
        while (movers.Length > 0 && !settled && rounds < MostRounds && !stage.IsOver)
        {
            settled = true;
            foreach (var (turn, owner) in movers.Index())
            {
                stage.Report((rounds + (double)turn / movers.Length) / MostRounds);
                if (stage.IsOver || TakeTurn(owner))
                    settled = false;
            }

            rounds++;
            var median = ValueEstimate.Median(movers.Select(owner => shares[owner]));
            foreach (var owner in settled && rounds > 1 ? [] : moves[false])
                Move(owner, median);
        }

        var kind = settled ? BiddingKind.Settled : BiddingKind.Unsettled;
        return (shares, new Bidding(kind, ValueEstimate.Median(shares), rounds));

        // Returns whether the owner moved.
        bool TakeTurn(int owner)
        {
            double[] tried = [.. Steps.Select(step => Math.Min(1, step * shares[owner])).Distinct()];
            var sweep = trials.Sweep(auctions, mechanism, owner, [.. tried.Select(share => share * values[owner])]);
            double[] utilities =
            [
                .. tried.Select((_, i) => sweep.Sum(each => values[owner] * each.Gains[i].Worth - each.Gains[i].Spend)),
            ];
            var now = utilities[Array.IndexOf(tried, Math.Min(1, shares[owner]))];
            if (utilities.Max() <= now + LeastGain * Math.Abs(now) + 1e-9 * sweep.Sum(each => each.Gains[0].Worth))
                return false;
            Move(owner, tried[Array.IndexOf(utilities, utilities.Max())]);
            return true;
        }

        void Move(int owner, double share)
        {
            shares[owner] = share;
            trials.Set(auctions, owner, share * values[owner]);
        }
    }
}
