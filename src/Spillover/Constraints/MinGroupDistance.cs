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
            not null when names.Groups == 0 => NoEffect("since no ad has a group"),
            1 => NoEffect("at 1, since neighbours are 1 apart; 2 keeps them from being neighbours"),
            _ => null,
        };

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MinGroupDistance is { } spacing ? new Quota(AdRows.Groups(market)) { Spacing = spacing } : null;
}
