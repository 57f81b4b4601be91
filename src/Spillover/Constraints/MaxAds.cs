using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxAds"/>
internal sealed class MaxAds() : Rule("maxAds", ReasonKind.MaxAds)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(0, rules.MaxAds, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) => null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxAds is { } capacity ? new Quota(AdRows.AllAds(market)) { Capacity = capacity } : null;
}
