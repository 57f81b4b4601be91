// Turns owners' aims into targets for the first auctions of a sample. A budget is scaled by the share of the owner's
// logged spend that those have, so that it is as tight there as in the whole log. An owner with few wins in a sample
// would only pace by chance, so such owners of one kind share a target.

namespace Spillover.Analysis.Bidders;

internal sealed class Targets
{
    // Stands for no limit. Bids so high win all that they can.
    private const double HighestFactor = 100;

    // An owner that bids so many times its prices, and comes first in this share of its auctions, can buy no more. The
    // return that it asks for is then anywhere below the one that it gets, and is taken for half of that.
    private const double FarAbovePrices = 5;
    private const double NearlyAll = 0.95;
    private const double ShareOfUnheldReturn = 0.5;

    private readonly Trials _trials;
    private readonly Gain[] _logged;

    /// <param name="trials">The sample.</param>
    /// <param name="auctions">How many of its auctions are used.</param>
    /// <param name="aims">By owner; null for one that doesn't react.</param>
    /// <param name="log">The whole log.</param>
    public Targets(Trials trials, int auctions, AdvertiserAim?[] aims, WholeLog log)
    {
        _trials = trials;
        _logged = trials.Gains(auctions, log.Mechanisms[0], trials.Ones());
        var shareOfLog = (double)auctions / log.Auctions;
        double ShareOfBudget(int owner)
        {
            var wholeSpend = log.Spend.GetValueOrDefault(trials.Owners[owner]);
            return wholeSpend > 0 ? _logged[owner].Spend / wholeSpend : shareOfLog;
        }

        var byRarity = Enumerable
            .Range(0, aims.Length)
            .Where(owner => aims[owner]?.Aim is Aim.Spend or Aim.Return)
            .Select(owner => OfOne(owner, aims[owner]!, ShareOfBudget(owner)))
            .ToLookup(target => shareOfLog < 1 && target.Logged.Wins < ValueEstimate.LeastWins);
        var pools = byRarity[true].GroupBy(target => (target.Aim, target.Limit > 1, double.IsFinite(target.Budget)));

        // The log says nothing of the return or the budget of an owner that spent nothing.
        bool IsKnown(Target target) =>
            target.Logged.Spend > 0 || target.Owners.Any(each => aims[each.Owner]!.Budget is not null);
        All = [.. byRarity[false].Select(WithReturnAskedFor).Concat(pools.Select(Pooled)).Where(IsKnown)];
    }

    public Target[] All { get; }

    /// <summary>That of those auctions, under the baseline at the logged bids.</summary>
    public double LoggedRevenue => _logged.Sum(gain => gain.Spend);

    /// <summary>The owners whose return the log doesn't show.</summary>
    public IEnumerable<string> Unheld =>
        All.Where(target => target.ShareOfReturn < 1).Select(target => _trials.Owners[target.Owners[0].Owner].Name);

    private static Target Pooled(IEnumerable<Target> targets) =>
        new(
            targets.First().Aim,
            [.. targets.SelectMany(target => target.Owners)],
            targets.Sum(target => target.Budget),
            Gain.Sum(targets.Select(target => target.Logged))
        );

    private Target OfOne(int owner, AdvertiserAim aim, double shareOfBudget)
    {
        var logged = _logged[owner];
        var usualBudget = aim.Aim == Aim.Spend ? logged.Spend : double.PositiveInfinity;
        var budget = aim.Budget is { } given ? shareOfBudget * (double)given : usualBudget;

        // With no return to go by, its budget only holds it back.
        var mayNotRise = aim is { Aim: Aim.Return, Budget: not null } && logged.Spend == 0;
        var ownLimit = aim.Pacing is { } pacing ? 1 / pacing : HighestFactor;
        var limit = mayNotRise ? 1 : Math.Min(ownLimit, HighestFactor);
        return new Target(aim.Aim, [(owner, limit)], budget, logged);
    }

    private Target WithReturnAskedFor(Target target)
    {
        var owner = target.Owners[0].Owner;
        var paysLittle = target.SpendOfWorth <= 1 / FarAbovePrices;
        if (!paysLittle || target.Logged.Wins < ValueEstimate.LeastWins)
            return target;

        var ones = _trials.Ones();
        var entered = _trials.Auctions.Where(auction => auction.AdOf(owner) >= 0).ToList();
        var comesFirst = entered.Count(auction => auction.AdsAhead(owner, 1, ones) == 0) >= NearlyAll * entered.Count;
        return comesFirst
            ? new(Aim.Return, [(owner, 1)], target.Budget, target.Logged) { ShareOfReturn = ShareOfUnheldReturn }
            : target;
    }
}
