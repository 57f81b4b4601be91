using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxPerTag"/>
internal sealed class MaxPerTag() : Rule("maxPerTag", ReasonKind.MaxPerTag)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(1, rules.MaxPerTag, faults);

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MaxPerTag is not null && names.Tags is null ? NoEffect("since no ad has a tag") : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxPerTag is { } capacity && market.Names.Tags is { } tags
            ? new Quota(new AdRows("tag", tags.Names.Count, tags.OfAds, tags.Starts)) { Capacity = capacity }
            : null;
}
