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
    /// The aims of the seller's advertisers, for the scenario <c>given</c>. Any other owner doesn't react. By default
    /// the scenarios are <c>spend</c> and <c>return</c>.
    /// </summary>
    public ImmutableArray<AdvertiserAim> Advertisers { get; init; }

    /// <summary>Leaves out the answer in which all want the most profit.</summary>
    public bool OnlyScenarios { get; init; }

    /// <summary>The auctions that are run at once. It changes no result. By default, one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// The work that it may take, as about its time on two slow cores. Less gives smaller samples and fewer turns. The
    /// work is counted and not timed, so the result is the same on any machine. By default 35 seconds.
    /// </summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(35);

    /// <summary>Hears roughly what share of the work is done.</summary>
    public Action<double>? OnProgress { get; init; }
}

/// <summary>A comparison once bidders have adapted to each mechanism. Immutable.</summary>
public sealed record Adaptation
{
    /// <summary>The words of <see cref="Note"/>, for a report that leaves out the <see cref="Scenarios"/>.</summary>
    public const string Caveat =
        "Adapted bidders want the most value less spend, and scale all their bids by one number. Neither answer "
        + "covers budgets.";

    internal Adaptation() { }

    /// <summary>What every report of the <see cref="Results"/> must say.</summary>
    public static string Note =>
        "Adapted bidders want the most value less spend, have no budget, and scale all their bids by one number.";

    /// <summary>Why there are no <see cref="Results"/>, such as that the owners don't recur; else null.</summary>
    public string? WhyNot { get; internal init; }

    /// <summary>
    /// For each mechanism, if all want the most profit, over a sample of the auctions. Welfare and utility are at the
    /// estimated values, and the margins include the error of that estimate.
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

    /// <summary>The answers for automatic bidders.</summary>
    public ImmutableArray<Scenario> Scenarios { get; internal init; } = [];

    /// <summary>Changes each result, knowing the place of its mechanism.</summary>
    internal Adaptation Change(Func<MechanismResult, int, MechanismResult> change) =>
        this with
        {
            Results = [.. Results.Select(change)],
            Scenarios = [.. Scenarios.Select(each => each with { Results = [.. each.Results.Select(change)] })],
        };
}

/// <summary>A comparison once automatic bidders have settled under each mechanism. Immutable.</summary>
public sealed record Scenario
{
    internal const string Given = "given";

    internal Scenario() { }

    /// <summary>
    /// <c>given</c> for <see cref="AdaptOptions.Advertisers"/>; or <c>spend</c> or <c>return</c>, the aim of all.
    /// </summary>
    public string Bidders { get; internal init; } = Given;

    /// <summary>What it assumes, and what to doubt.</summary>
    public string Note { get; internal init; } = "";

    /// <summary>For each mechanism, over a sample of the auctions.</summary>
    public ImmutableArray<MechanismResult> Results { get; internal init; } = [];

    /// <summary>For each mechanism, how the bids came about.</summary>
    public ImmutableArray<Bidding> Bidding { get; internal init; } = [];

    /// <summary>Whether the bids have settled under every mechanism.</summary>
    public bool HasSettled => Bidding.All(bidding => bidding.Kind != BiddingKind.Unsettled);

    /// <summary>The part of the note that a summary must repeat.</summary>
    internal ImmutableArray<string> Doubts { get; init; } = [];
}

/// <summary>How owners bid under one mechanism.</summary>
/// <param name="Kind">Where the bids come from.</param>
/// <param name="MedianShareOfValue">The median of their bids over their values.</param>
/// <param name="Rounds">The rounds of turns and of pacing that were taken.</param>
public sealed record Bidding(BiddingKind Kind, double MedianShareOfValue, int Rounds = 0)
{
    /// <summary>Among the owners that react, the median of their bids over their logged bids.</summary>
    public double MedianOverLoggedBid { get; init; } = 1;

    /// <summary>The share of all spend by which automatic bidders miss their budgets and returns.</summary>
    public double Missed { get; init; }
}

/// <summary>Where the bids under a mechanism come from.</summary>
public enum BiddingKind
{
    /// <summary>They are the logged ones, which are taken as best replies to the baseline.</summary>
    Logged,

    /// <summary>They are the values, since the mechanism is truthful.</summary>
    Values,

    /// <summary>No owner could gain more than 1%, and automatic bidders meet their aims.</summary>
    Settled,

    /// <summary>The rounds ran out first.</summary>
    Unsettled,
}
