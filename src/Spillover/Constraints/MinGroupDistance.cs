using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MinGroupDistance"/>
internal sealed class MinGroupDistance() : Rule("minGroupDistance", ReasonKind.MinGroupDistance)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(1, rules.MinGroupDistance, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MinGroupDistance switch
        {
            not null when names.GroupsOfAds == 0 => NoEffect("since no ad has a group"),
            1 => NoEffect(NeighboursAreOneApart),
            _ => null,
        };

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MinGroupDistance is { } spacing ? new Quota(AdRows.Groups(market)) { Spacing = spacing } : null;
}
