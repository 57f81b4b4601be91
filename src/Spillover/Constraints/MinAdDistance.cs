using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MinAdDistance"/>
internal sealed class MinAdDistance() : Rule(ReasonKind.MinAdDistance)
{
    public override RuleField Field { get; } =
        new CountField(least: 1, rules => rules.MinAdDistance, (rules, value) => rules with { MinAdDistance = value })
        {
            Name = "minAdDistance",
            Label = "Distance of ads",
            Description = "The fewest slots from one ad to the next; 2 keeps ads from being neighbours.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MinAdDistance == 1 ? NoEffect(NeighboursAreOneApart) : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MinAdDistance is { } spacing ? new Quota(AdRows.AllAds(market)) { Spacing = spacing } : null;

    public override string Explain(Ad ad, string others) => $"it must keep away from {others}.";
}
