using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Pricing;

/// <summary>
/// Keeps the end of the time limit for the owners that are not yet priced, so that no proof can leave one without a
/// good pivot. That is 70% of a limit of up to 2 ms, and grows with the root of a longer one: 3.1 ms of 10, and 99 ms
/// of 10 s.
/// </summary>
internal readonly struct TimeShares
{
    private const double Share = 0.7;
    private const double ShortLimitMs = 2;

    private readonly Deadline? _deadline;
    private readonly double _eachMs;
    private readonly int _mostOwners;

    public TimeShares(Market market, IRangeSolver solver, Deadline deadline)
    {
        if (solver.MostAdsIfResumable is not { } ads)
            return;
        var limit = deadline.Limit.TotalMilliseconds;
        _deadline = deadline;
        _mostOwners = Math.Max(1, Math.Min(ads, market.Ranking.Length));
        _eachMs = Share * Math.Min(limit, Math.Sqrt(ShortLimitMs * limit)) / _mostOwners;
    }

    /// <summary>Lets the next solve run until only the shares of so many owners are left.</summary>
    public void KeepBackFor(int owners) =>
        _deadline?.KeepBack(TimeSpan.FromMilliseconds(_eachMs * Math.Min(owners, _mostOwners)));

    /// <summary>Lets the next solve have its equal share of all the time that is left.</summary>
    public void GiveShareOfRest(int owners) =>
        _deadline?.KeepBack(TimeSpan.FromTicks(Math.Max(0, _deadline.Remaining.Ticks) / owners * (owners - 1)));
}
