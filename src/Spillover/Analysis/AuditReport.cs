using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Spillover.Analysis;

/// <summary>What an audit found, and how much it searched. Finding nothing is evidence, not proof. Immutable.</summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed record AuditReport
{
    internal AuditReport(Outcome outcome) => Outcome = outcome;

    /// <summary>The outcome at the true bids.</summary>
    public Outcome Outcome { get; }

    /// <summary>For each sweep, the strongest witness of each kind.</summary>
    public ImmutableArray<Witness> Witnesses { get; internal init; }

    /// <summary>The owners in the auction.</summary>
    public int Owners { get; internal init; }

    /// <summary>The owners whose sweeps were finished in time.</summary>
    public int OwnersSearched { get; internal init; }

    /// <summary>The auctions that were run with other bids.</summary>
    public int Runs { get; internal init; }

    /// <summary>Those of them that timed out or were refused, and so say nothing.</summary>
    public int RunsSkipped { get; internal init; }
}

/// <summary>
/// Two sets of bids of one owner that show a mechanism not to be truthful. Running the auction with each confirms it.
/// </summary>
/// <param name="Kind">What they show.</param>
/// <param name="Owner">The advertiser, or the id of an ad that has none.</param>
/// <param name="Before">The lower bid, or the true bids.</param>
/// <param name="After">The higher bid, or the lie.</param>
public sealed record Witness(WitnessKind Kind, string Owner, Trial Before, Trial After);

/// <summary>What an owner gets at some bids.</summary>
/// <param name="Bids">The bids of the ads that were swept; all others are as in the auction.</param>
/// <param name="ClickRate">The sum of those ads' click rates.</param>
/// <param name="Utility">The sum of click rate × (true bid − price) over all of the owner's ads.</param>
public sealed record Trial(ImmutableArray<(string Ad, decimal Bid)> Bids, double ClickRate, double Utility);

/// <summary>How truthfulness fails.</summary>
public enum WitnessKind
{
    /// <summary>A higher bid got fewer clicks, so no prices could make the allocator truthful.</summary>
    ClickRateFell,

    /// <summary>Another bid than the true one left the owner better off.</summary>
    LiePays,
}
