using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxDuration"/>
internal sealed class MaxDuration() : Rule(ReasonKind.MaxDuration)
{
    public override RuleField Field { get; } =
        new AmountField(rules => rules.MaxDuration, (rules, value) => rules with { MaxDuration = value })
        {
            Name = "maxDuration",
            Label = "Total duration",
            Description = "The largest sum of the shown ads' durations.",
        };

    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names)
    {
        if (rules.MaxDuration is null || auction.Ads.All(static ad => ad.Duration is not null))
            return null;
        var untimed = auction.Ads.RemoveAll(static ad => ad.Duration is not null);
        if (untimed.Length == auction.Ads.Length)
            return NoEffect("since no ad has a duration");
        var message = $"is missing on {WarningSearch.SomeAds(untimed)}; maxDuration counts that as 0";
        return new AuctionWarning(WarningKind.MissingValue, "ads[].duration", message);
    }

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.MaxDuration is { } capacity
            ? new Knapsack("duration", capacity, ad => market.Auction.Ads[ad].Duration ?? 0)
            : null;

    public override string Explain(Ad ad, string others) =>
        others == "" ? "it is longer than the whole break." : $"it doesn't fit beside {others}.";
}
