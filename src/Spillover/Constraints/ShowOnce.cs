using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Input;

namespace Spillover.Constraints;

/// <inheritdoc cref="Rules.ShowOnce"/>
internal sealed class ShowOnce() : Rule(ReasonKind.ShowOnce)
{
    public override RuleField Field { get; } =
        new SwitchField(rules => rules.ShowOnce, (rules, value) => rules with { ShowOnce = value })
        {
            Name = "showOnce",
            Label = "Show a product once",
            Description = "An ad takes the organic result of its id off the page, and can't stand below it.",
        };

    /// <summary>Many an auction has no such ad, so that is no cause for a warning.</summary>
    public override AuctionWarning? Warn(Rules rules, Auction auction, NameIndex names) =>
        rules.ShowOnce == true && auction.Organic.IsEmpty ? NoEffect("without organic results") : null;

    public override Constraint? Compile(Rules rules, Market market) =>
        rules.ShowOnce == true && market.HasPromotedResults ? new AboveOwnResult() : null;

    public override string Explain(Ad ad, string others) =>
        "it is shown as an organic result, above every slot that it could take.";
}
