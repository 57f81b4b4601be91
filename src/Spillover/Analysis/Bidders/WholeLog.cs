using System.Collections.Immutable;

namespace Spillover.Analysis.Bidders;

/// <summary>What the work on a sample needs to know of all the auctions.</summary>
/// <param name="Mechanisms">The baseline first.</param>
/// <param name="IsTruthful">For each of them, whether it was so in every auction.</param>
/// <param name="Auctions">How many there are.</param>
/// <param name="Spend">By owner, under the baseline.</param>
internal sealed record WholeLog(
    ImmutableArray<Mechanism> Mechanisms,
    ImmutableArray<bool> IsTruthful,
    long Auctions,
    Dictionary<OwnerName, double> Spend
);
