using System.Collections.Immutable;

namespace Spillover.Analysis;

/// <summary>Settings of <see cref="Comparison.Adapt"/>. Immutable.</summary>
public sealed record AdaptOptions
{
    /// <summary>
    /// Takes the bids as true values, as in a simulation, and estimates none. Bidders then adapt to the baseline too.
    /// </summary>
    public bool BidsAreValues { get; init; }

    /// <summary>
    /// The auctions that are run at once. It changes no result, unless the time runs out. By default, one for each
    /// core.
    /// </summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Bidders stop taking turns after about this time, even if they have not settled. By default 35 seconds.
    /// </summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(35);

    /// <summary>Hears roughly what share of the work is done.</summary>
    public Action<double>? OnProgress { get; init; }
}

/// <summary>A comparison once bidders have adapted to each mechanism. Immutable.</summary>
public sealed record Adaptation
{
    /// <summary>What every report of an adaptation must say.</summary>
    public const string Caveat =
        "Adapted bidders want the most value less spend, and scale all their bids by one number. Neither answer "
        + "covers budgets.";

    internal Adaptation() { }

    /// <summary>Why there is no answer, such as that the owners don't recur; null if there is one.</summary>
    public string? WhyNot { get; internal init; }

    /// <summary>
    /// For each mechanism, over a sample of the auctions. Welfare and utility are at the estimated values, and the
    /// margins include the error of that estimate.
    /// </summary>
    public ImmutableArray<MechanismResult> Results { get; internal init; } = [];

    /// <summary>For each mechanism, how the bids came about.</summary>
    public ImmutableArray<Bidding> Bidding { get; internal init; } = [];

    /// <summary>The owners in the sample.</summary>
    public int Owners { get; internal init; }

    /// <summary>Those that won often enough for an estimate of their own. The others take the median.</summary>
    public int OwnersEstimated { get; internal init; }

    /// <summary>The median of their values over their logged bids.</summary>
    public double MedianValueOverBid { get; internal init; }
}

/// <summary>How owners bid under one mechanism.</summary>
/// <param name="Kind">Where the bids come from.</param>
/// <param name="MedianShareOfValue">The median of their bids over their values.</param>
/// <param name="Rounds">For best replies: the rounds of turns that were taken.</param>
public sealed record Bidding(BiddingKind Kind, double MedianShareOfValue, int Rounds = 0);

/// <summary>Where the bids under a mechanism come from.</summary>
public enum BiddingKind
{
    /// <summary>They are the logged ones, which are taken as best replies to the baseline.</summary>
    Logged,

    /// <summary>They are the values, since the mechanism is truthful.</summary>
    Values,

    /// <summary>Owners took turns until none could gain more than 1%.</summary>
    Settled,

    /// <summary>Owners took turns until the rounds or the time ran out.</summary>
    Unsettled,
}
