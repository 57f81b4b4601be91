using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxPerAdvertiser"/>
internal sealed class MaxPerAdvertiser() : Rule(ReasonKind.MaxPerAdvertiser)
{
    public override RuleField Field { get; } =
        new CountField(
            least: 1,
            rules => rules.MaxPerAdvertiser,
            (rules, value) => rules with { MaxPerAdvertiser = value }
        )
        {
            Name = "maxPerAdvertiser",
            Label = "Ads per advertiser",
            Description = "The most shown ads of one advertiser.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.MaxPerAdvertiser is not null && names.AdvertiserNames is null
            ? NoEffect("since no ad has an advertiser")
            : null;

    public override Constraint? Compile(Rules rules, Market market)
    {
        if (rules.MaxPerAdvertiser is not { } capacity)
            return null;
        var advertiserOf = market.Scratch.Dirty<int>(market.Count);
        for (var ad = 0; ad < market.Count; ad++)
            advertiserOf[ad] = Math.Max(market.Names.Owner[ad] - market.Count, NameIndex.None);
        var rows = new AdRows("advertiser", market.Names.Owners - market.Count, advertiserOf) { Kind = RowKind.Owners };
        return new Quota(rows) { Capacity = capacity };
    }

    public override string Explain(Ad ad, string others) => $"{ad.Advertiser} already shows {others}.";
}
