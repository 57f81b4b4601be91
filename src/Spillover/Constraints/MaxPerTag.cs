using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxPerTag"/>
internal sealed class MaxPerTag() : Rule(ReasonKind.MaxPerTag)
{
    public override RuleField Field { get; } =
        new CountField(least: 1, rules => rules.MaxPerTag, (rules, value) => rules with { MaxPerTag = value })
        {
            Name = "maxPerTag",
            Label = "Ads per tag",
            Description = "The most shown ads that share a tag.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MaxPerTag is not null && names.Tags is null ? NoEffect("since no ad has a tag") : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxPerTag is { } capacity && market.Names.Tags is { } tags
            ? new Quota(new AdRows("tag", tags.Names.Count, tags.OfAds, tags.Starts)) { Capacity = capacity }
            : null;

    public override string Explain(Ad ad, string others) => $"it shares a tag with {others}.";
}
