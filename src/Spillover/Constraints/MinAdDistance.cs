using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MinAdDistance"/>
internal sealed class MinAdDistance() : Rule("minAdDistance", ReasonKind.MinAdDistance)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(1, rules.MinAdDistance, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MinAdDistance == 1 ? NoEffect(NeighboursAreOneApart) : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MinAdDistance is { } spacing ? new Quota(AdRows.AllAds(market)) { Spacing = spacing } : null;
}
