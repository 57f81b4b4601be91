using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Proposing;

/// <summary>What the goals of one auction share as they look for slates.</summary>
internal sealed class Vicinity(Market market, IEnumerable<int[]> leading, Deadline deadline)
{
    // The ads that are tried in each slot.
    private const int Newcomers = 8;

    // Those that lead some goal, and then the highest ranked.
    private readonly int[] _contenders =
    [
        .. leading
            .SelectMany(slate => slate)
            .Concat(market.Ranking[..Math.Min(market.Ranking.Length, market.Slots + Newcomers)].ToArray())
            .Where(ad => ad != Market.Empty)
            .Distinct(),
    ];

    public Market Market => market;

    public Deadline Deadline => deadline;

    public ConstraintSet Constraints { get; } = new(market);

    public SlateCounters Counters => field ??= new(Constraints);

    /// <summary>The slates that some goal has gone on from, once it had no more near its own.</summary>
    public TupleNumbers Left { get; } = new(market.Scratch);

    /// <summary>What may take the place of a slate's ads: some that it lacks, or no ad.</summary>
    public int[] NewcomersTo(int[] slate) =>
        [.. _contenders.Where(ad => !slate.Contains(ad)).Take(Newcomers), Market.Empty];
}
