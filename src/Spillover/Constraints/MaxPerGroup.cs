using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxPerGroup"/>
internal sealed class MaxPerGroup() : Rule(ReasonKind.MaxPerGroup)
{
    public override RuleField Field { get; } =
        new CountField(least: 1, rules => rules.MaxPerGroup, (rules, value) => rules with { MaxPerGroup = value })
        {
            Name = "maxPerGroup",
            Label = "Ads per group",
            Description = "The most shown ads of one group.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MaxPerGroup is not null && names.GroupsOfAds == 0 ? NoEffect("since no ad has a group") : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxPerGroup is { } capacity ? new Quota(AdRows.Groups(market)) { Capacity = capacity } : null;

    public override string Explain(Ad ad, string others) => $"{ad.Group} already has {others}.";
}
