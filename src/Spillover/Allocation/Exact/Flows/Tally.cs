namespace Spillover.Allocation.Exact.Flows;

/// <summary>Something to add up over a slate's arcs.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Number">Its candidate, resource, class or knapsack.</param>
/// <param name="To">The lower class of a pair.</param>
/// <param name="Least">The least amount of a long ad.</param>
internal readonly record struct Tally(TallyKind Kind, int Number, int To = 0, UInt128 Least = default);

internal enum TallyKind
{
    /// <summary>The arcs of a candidate.</summary>
    Candidate,

    /// <summary>What they use of a resource.</summary>
    Resource,

    /// <summary>The arcs into a class.</summary>
    Class,

    /// <summary>Those, less the arcs out of it. It is 1 for the last slot's class, and otherwise 0.</summary>
    Surplus,

    /// <summary>The arcs from one class into another.</summary>
    Pair,

    /// <summary>The ads that take at least some amount of a knapsack.</summary>
    LongAds,
}
