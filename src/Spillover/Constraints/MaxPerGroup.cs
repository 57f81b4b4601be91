using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxPerGroup"/>
internal sealed class MaxPerGroup() : Rule("maxPerGroup", ReasonKind.MaxPerGroup)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(1, rules.MaxPerGroup, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MaxPerGroup is not null && names.GroupsOfAds == 0 ? NoEffect("since no ad has a group") : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxPerGroup is { } capacity ? new Quota(AdRows.Groups(market)) { Capacity = capacity } : null;
}
