using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxAds"/>
internal sealed class MaxAds() : Rule(ReasonKind.MaxAds)
{
    public override RuleField Field { get; } =
        new CountField(least: 0, rules => rules.MaxAds, (rules, value) => rules with { MaxAds = value })
        {
            Name = "maxAds",
            Label = "Ads on the page",
            Description = "The most ads on the page.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) => null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxAds is { } capacity ? new Quota(AdRows.AllAds(market)) { Capacity = capacity } : null;

    public override string Explain(Ad ad, string others) =>
        others == "" ? "the page takes no ads." : $"the page already has {others}.";
}
