// How owners that want the most profit bid under a mechanism that is not truthful. Each bids one share of its values in
// all auctions. They take turns to try a share on each side of their own, and further ones on the better side, and move
// to the best if that gains more than 1%. An owner with too few wins would only fit its share to chance, so it takes
// the others' median after each round.

namespace Spillover.Analysis.Bidders;

internal sealed class BestReplies
{
    private const int MostRounds = 8;
    private const double LeastGain = 0.01;

    // About how many runs each slot of an auction takes in all rounds.
    private const int RunsOfSlot = 20;

    // Owners need their wins, so turns may use up to this many times the auctions that would leave room for all rounds.
    private const int MostStretch = 4;

    private static readonly double[] NearSteps = [1.1, 1, 0.9];
    private static readonly double[] HigherSteps = [1.25];
    private static readonly double[] LowerSteps = [0.8, 0.65];

    private readonly Sweeper _sweeper;
    private readonly double[] _values;
    private readonly ILookup<bool, int> _takeTurns;
    private readonly Func<bool> _isOver;

    /// <param name="trials">The sample.</param>
    /// <param name="mechanism">What they bid under.</param>
    /// <param name="owners">Those that want the most profit.</param>
    /// <param name="values">By owner, its values over its logged bids.</param>
    /// <param name="share">Of the allowance, what their turns may use.</param>
    public BestReplies(Trials trials, Mechanism mechanism, int[] owners, double[] values, double share)
    {
        var stepsOfAuction = RunsOfSlot * trials.MeanSlots * trials.StepsOfRunUnder(mechanism);
        var toRecur = 1.5 * ValueEstimate.LeastWins * trials.Owners.Length / trials.MeanSlots;
        var least = trials.Affordable(share, stepsOfAuction);
        var most = trials.Affordable(MostStretch * share, stepsOfAuction);
        _sweeper = new Sweeper(trials, (int)Math.Clamp(toRecur, least, most), mechanism);
        _values = values;
        _takeTurns = owners.ToLookup(owner => _sweeper.Wins[owner] >= ValueEstimate.LeastWins);
        _isOver = trials.Allow(share);
    }

    public int Rounds { get; private set; }

    /// <summary>Whether nobody moved in the last round.</summary>
    public bool HaveSettled { get; private set; }

    public bool GoOn => _takeTurns[true].Any() && !HaveSettled && Rounds < MostRounds && !_isOver();

    /// <summary>Gives each owner a turn, and moves its factor.</summary>
    public void TakeRound(double[] factors)
    {
        HaveSettled = true;
        foreach (var owner in _takeTurns[true])
        {
            _sweeper.Follow(factors);
            var before = factors[owner];
            var isCutShort = _isOver();
            if (!isCutShort)
                factors[owner] = BestFactor(owner, before);
            HaveSettled &= !isCutShort && factors[owner] == before;
        }

        Rounds++;
        if (HaveSettled && Rounds > 1)
            return;

        var median = ValueEstimate.Median(_takeTurns[true].Select(owner => factors[owner] / _values[owner]));
        foreach (var owner in _takeTurns[false])
            factors[owner] = median * _values[owner];
    }

    private double BestFactor(int owner, double factor)
    {
        var own = Math.Min(factor, _values[owner]);
        var tried = Utilities(owner, own, NearSteps);
        var now = tried.Find(each => each.Factor == own).Utility;
        var near = tried.MaxBy(each => each.Utility);
        if (near.Utility > now)
            tried.AddRange(Utilities(owner, own, near.Factor > own ? HigherSteps : LowerSteps));

        var best = tried.MaxBy(each => each.Utility);
        var rounding = 1e-9 * tried[0].Worth;
        return best.Utility > now + LeastGain * Math.Abs(now) + rounding ? best.Factor : factor;
    }

    /// <summary>No owner bids above its values.</summary>
    private List<(double Factor, double Worth, double Utility)> Utilities(int owner, double factor, double[] steps)
    {
        var value = _values[owner];
        double[] tried = [.. steps.Select(step => Math.Min(value, step * factor)).Distinct()];
        var sweep = _sweeper.Sweep(owner, tried);
        var totals = tried.Select((_, i) => Gain.Sum(sweep.Select(each => each.Gains[i])));
        return [.. tried.Zip(totals, (each, gain) => (each, gain.Worth, value * gain.Worth - gain.Spend))];
    }
}
