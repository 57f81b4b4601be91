using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.MaxDuration"/>
internal sealed class MaxDuration() : Rule("maxDuration", ReasonKind.MaxDuration)
{
    public override void Check(Rules rules, Faults faults) => CheckAtLeast(0, rules.MaxDuration, faults);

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
}
