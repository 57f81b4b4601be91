// Each owner's value, read off its bids (Athey and Nekipelov's method).
//
// An owner whose bids are a best reply would neither gain by raising them a little nor by lowering them. So a click is
// worth to it what one more would cost: the change in spend over the change in clicks, between all its bids a step
// higher and a step lower. Clicks count in proportion to the logged bid, so the result is one factor from bid to value.

namespace Spillover.Analysis.Bidders;

internal sealed class ValueEstimate
{
    /// <summary>The parts into which the auctions fall, so that the estimate can be repeated without each.</summary>
    public const int Folds = 8;

    /// <summary>An owner with fewer wins takes the others' median.</summary>
    public const int LeastWins = 10;

    private const double Step = 0.15;
    private const int LeastChanges = 3;

    // No one gains by bidding above its value, and a higher factor than this is noise.
    private const double MostFactor = 5;

    // About how many runs each slot of an auction takes.
    private const int RunsOfSlot = 3;

    // By owner and fold: what it gets a step higher, less what it gets a step lower. Null where that shows too little.
    private readonly Gain[]?[] _changes;

    /// <param name="trials">The sample.</param>
    /// <param name="baseline">What the bids are taken as best replies to.</param>
    /// <param name="share">Of the allowance, what this may use.</param>
    public ValueEstimate(Trials trials, Mechanism baseline, double share)
    {
        var stepsOfAuction = RunsOfSlot * trials.MeanSlots * trials.StepsOfRunUnder(baseline);
        var sweeper = new Sweeper(trials, trials.Affordable(share, stepsOfAuction), baseline);
        var isOver = trials.Allow(2 * share);
        _changes = new Gain[trials.Owners.Length][];
        for (var owner = 0; owner < _changes.Length && !(isOver() && Estimated > 0); owner++)
        {
            if (sweeper.Wins[owner] < LeastWins)
                continue;
            var sweep = sweeper.Sweep(owner, [1 + Step, 1 - Step]);
            if (sweep.Count(each => each.Gains[0].Worth > each.Gains[1].Worth) < LeastChanges)
                continue;
            var changes = new Gain[Folds];
            foreach (var (auction, gains) in sweep)
                changes[auction % Folds] += gains[0] - gains[1];
            _changes[owner] = changes;
            Estimated++;
        }
    }

    /// <summary>The owners that have an estimate of their own.</summary>
    public int Estimated { get; }

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted.Length == 0 ? 1 : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>By owner, its value over its logged bid: from all auctions, or from all but one fold.</summary>
    public double[] Factors(int? without = null)
    {
        var own = _changes.Select(changes => FactorOf(changes, without)).ToList();
        var median = Median(own.OfType<double>());
        return [.. own.Select(factor => factor ?? median)];
    }

    private static double? FactorOf(Gain[]? changes, int? without)
    {
        var change = changes?.Where((_, fold) => fold != without).Aggregate((sum, each) => sum + each);
        return change is { Worth: > 0 } sum ? Math.Clamp(sum.Spend / sum.Worth, 1, MostFactor) : null;
    }
}
