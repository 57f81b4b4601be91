using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MinGroupDistance"/>
internal sealed class MinGroupDistance() : Rule(ReasonKind.MinGroupDistance)
{
    public override RuleField Field { get; } =
        new CountField(
            least: 1,
            rules => rules.MinGroupDistance,
            (rules, value) => rules with { MinGroupDistance = value }
        )
        {
            Name = "minGroupDistance",
            Label = "Distance in a group",
            Description = "The fewest slots between ads of a group; 2 keeps them from being neighbours.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MinGroupDistance switch
        {
            not null when names.GroupsOfAds == 0 => NoEffect("since no ad has a group"),
            1 => NoEffect(NeighboursAreOneApart),
            _ => null,
        };

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MinGroupDistance is { } spacing ? new Quota(AdRows.Groups(market)) { Spacing = spacing } : null;

    public override string Explain(Ad ad, string others) => $"it must keep away from {others}.";
}
