// How automatic bidders find their bids. In each round the sample is run once, and all move at the same time: down if
// they spend more than their target allows, and else up, as far as their limit. One owner's spend is far more sensitive
// to its bids than the market's is to everyone's. So the error that those of an aim share is corrected apart from the
// rest. Neither sensitivity is known, so a pace grows while its error keeps its sign, and halves when that turns.

namespace Spillover.Analysis.Bidders;

internal static class Pacing
{
    public const int UsualRounds = 8;

    // Past the first of these, rounds go on only while the work lasts.
    private const int LeastRounds = 12;
    private const int MostRounds = 30;

    // Bids have settled once owners miss their targets by at most these shares of all spend: each miss counted apart,
    // and those above set against those below.
    private const double MostMissed = 0.01;
    private const double MostNetMissed = 0.001;

    // Spend moves in steps, so a miss counts only beyond the share of one win, up to this.
    private const double MostSlack = 0.05;

    // In the log of a factor.
    private const double LongestMove = 0.4;

    /// <summary>Moves the factors of the targets' owners to where they miss least.</summary>
    /// <param name="targets">Of the first auctions of the sample.</param>
    /// <param name="factors">By owner.</param>
    /// <param name="gainsAt">Runs those auctions at some factors, and gives what each owner gets.</param>
    /// <param name="isOver">Whether the work is used up.</param>
    public static Paced Settle(Target[] targets, double[] factors, Func<double[], Gain[]> gainsAt, Func<bool> isOver)
    {
        var pacers = Array.ConvertAll(targets, target => new Pacer(target, factors));
        var byAim = pacers.GroupBy(pacer => pacer.Target.Aim).Select(some => (some, new Pace(0.7))).ToList();
        double[] best = [.. factors];
        var least = new Miss(double.PositiveInfinity, 0);
        var rounds = 0;
        while (rounds < (isOver() ? LeastRounds : MostRounds) && least.OverTolerance > 1)
        {
            var miss = Observe(pacers, gainsAt(factors));
            rounds++;
            if (miss.OverTolerance < least.OverTolerance)
            {
                least = miss;
                factors.CopyTo(best, 0);
            }

            foreach (var (some, pace) in byAim)
                Move([.. some.Where(pacer => !pacer.Rests)], pace);
        }

        best.CopyTo(factors, 0);
        return new Paced(rounds, least.Apart, HaveSettled: least.OverTolerance <= 1);
    }

    private static Miss Observe(Pacer[] pacers, Gain[] gains)
    {
        foreach (var pacer in pacers)
            pacer.Observe(gains);

        var moving = pacers.Where(pacer => !pacer.Rests).ToList();
        var apart = moving.Sum(pacer => pacer.Weight * Math.Max(Math.Abs(pacer.Error) - pacer.Slack, 0));
        var net = moving.Sum(pacer => pacer.Weight * pacer.Error);
        var all = Math.Max(gains.Sum(gain => gain.Spend), moving.Sum(pacer => pacer.Weight));
        return all > 0 ? new Miss(apart / all, net / all) : default;
    }

    private static void Move(Pacer[] pacers, Pace shared)
    {
        var weight = pacers.Sum(pacer => pacer.Sway);
        var error = weight > 0 ? pacers.Sum(pacer => pacer.Sway * pacer.Error) / weight : 0;
        var step = shared.Step(error);
        foreach (var pacer in pacers)
            pacer.Move(error, step);
    }

    private readonly record struct Miss(double Apart, double Net)
    {
        public double OverTolerance => Math.Max(Apart / MostMissed, Math.Abs(Net) / MostNetMissed);
    }

    /// <summary>How far the log of a factor moves for each unit of error.</summary>
    private sealed class Pace(double pace)
    {
        private double _lastError;

        public double Step(double error)
        {
            if (error * _lastError != 0)
                pace = Math.Clamp(pace * (error * _lastError > 0 ? 1.25 : 0.5), 0.01, 4);
            _lastError = error;
            return -pace * error;
        }
    }

    /// <summary>The one factor of a target's owners.</summary>
    private sealed class Pacer(Target target, double[] factors)
    {
        private readonly Pace _pace = new(target.Aim == Aim.Spend ? 0.25 : 1);
        private double _factor = target.Owners.Max(each => factors[each.Owner]);

        public Target Target => target;

        public double Slack { get; } = Math.Min(MostSlack, 1.0 / target.Logged.Wins);

        /// <summary>The mean of what it spends and what it may.</summary>
        public double Weight { get; private set; }

        /// <summary>Its weight in the shared error, which a budget far out of reach must not take over.</summary>
        public double Sway { get; private set; }

        /// <summary>What it spends less what it may, over its weight.</summary>
        public double Error { get; private set; }

        /// <summary>At its limit, it is content to spend less.</summary>
        public bool Rests => Error <= 0 && _factor >= target.Limit;

        public void Observe(Gain[] gains)
        {
            var gain = Gain.Sum(target.Owners.Select(each => gains[each.Owner]));
            var spend = Math.Max(gain.Spend, 0);
            var allowed = target.Allowed(gain);
            Weight = (spend + allowed) / 2;
            Sway = Math.Min(Weight, 2 * spend);

            // Without a win, any price up to the bid would give the return while the factor is so low.
            var mayRise = _factor < target.SpendOfWorth && target.Budget > 0;
            Error =
                Weight > 0 ? (spend - allowed) / Weight
                : mayRise ? -1
                : 0;
        }

        public void Move(double sharedError, double sharedStep)
        {
            var step = Math.Clamp(sharedStep + _pace.Step(Error - sharedError), -LongestMove, LongestMove);

            // Near enough to e^step, and unlike that the same on every system.
            _factor = Math.Min(_factor * (2 + step) / (2 - step), target.Limit);
            foreach (var (owner, limit) in target.Owners)
                factors[owner] = Math.Min(_factor, limit);
        }
    }
}

/// <param name="Rounds">How often the auctions were run.</param>
/// <param name="Missed">The share of all spend by which owners miss their targets.</param>
/// <param name="HaveSettled">Whether that is little.</param>
internal readonly record struct Paced(int Rounds, double Missed, bool HaveSettled);
