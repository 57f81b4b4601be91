using System.Diagnostics;
using Spectre.Console.Rendering;
using Spillover.Analysis;

namespace Spillover.Cli.Output;

internal static class ExplanationText
{
    public static IEnumerable<IRenderable> Render(Explanation explanation) =>
        OutcomeTable
            .Render(explanation.Outcome)
            .Concat(
                explanation.Ads.SelectMany(ad =>
                    Lines(ad, explanation.Outcome)
                        .Select(line => Screen.Line($"  {line}"))
                        .Prepend(
                            Screen.Heading(
                                $"{ad.Ad.Id} bid {Screen.Money(ad.Ad.Bid)} and "
                                    + $"{(ad.Placement is { } placement ? $"won slot {placement.Slot}" : "lost")}"
                            )
                        )
                        .Prepend(Screen.Line(" "))
                )
            );

    private static IEnumerable<string> Lines(AdExplanation ad, Outcome outcome)
    {
        if (ad.Placement is { } placement)
        {
            var links = ad.Links.Select(link =>
                $" × {Screen.Number(link.Factor)} ({link.Above ?? "empty"} above {link.Below ?? "empty"})"
            );
            var neighbours = ad
                .Neighbours.Where(effect => effect.Factor != 1)
                .Select(effect => $" × {Screen.Number(effect.Factor)} ({effect.Id} in slot {effect.Slot})");
            var source = ad.Prominence is { } prominence
                ? $" = quality {Screen.Number(ad.Ad.Quality ?? 1)} × prominence {Screen.Number(prominence)}"
                : ", as listed";
            yield return $"Click rate {Screen.Percent(placement.ClickRate)}{source}"
                + $"{string.Concat(links.Concat(neighbours))}.";
            foreach (var (slot, id, factor) in ad.Affects.Where(effect => effect.Factor != 1))
            {
                yield return $"It {(factor < 1 ? "lowers" : "raises")} the clicks of {id} in slot {slot} "
                    + $"by {Screen.Percent(Math.Abs(factor - 1))}.";
            }

            yield return $"Price {Screen.Money(placement.Price)}: "
                + (ad, outcome.Pricing) switch
                {
                    (_, PricingRule.FirstPrice) => "its bid.",
                    ({ Pivot: { } pivot }, PricingRule.Gsp) =>
                        $"the least that keeps this slate; with {ad.Ad.Advertiser ?? "it"} bidding any less, "
                            + $"a better one is {Describe(pivot, outcome)}.",
                    ({ Pivot: { } pivot }, _) =>
                        $"with {ad.Ad.Advertiser ?? "it"} bidding only the reserve, the best slate "
                            + $"{Among(outcome)}is "
                            + $"{Describe(pivot, outcome)}, of {OutcomeTable.Aim(outcome)} "
                            + $"{Screen.Number(pivot.Score)}.",
                    ({ Rival: { } rival }, _) when placement.Price > ad.Reserve => $"what keeps it level with {rival}.",
                    _ => "its reserve.",
                };
        }

        foreach (var reason in ad.Reasons)
        {
            var (kind, against) = reason;
            var others = string.Join(", ", against);
            yield return kind switch
            {
                ReasonKind.BelowReserve => $"Below its reserve of {Screen.Money(ad.Reserve)}.",
                ReasonKind.NoClicks => "No slot would give it clicks, as its quality or every prominence is 0.",
                ReasonKind.Organic => $"It isn't worth the organic clicks that it would take in the place of "
                    + $"{Wording.QuoteSome(against)}.",
                ReasonKind.Outbid => against.IsEmpty
                    ? $"Outbid: showing it adds no {OutcomeTable.Aim(outcome)}."
                    : $"Outbid by the slate of {others}.",
                _ => reason.Text ?? throw new UnreachableException($"{kind} has no text"),
            };
        }

        if (ad.Threshold is { } threshold)
        {
            yield return threshold.TimedOut ? "Time ran out before its least winning bid was found."
            : threshold.Bid is { } bid ? $"It would get clicks from a bid of {Screen.Money(bid)}."
            : "No bid would get it clicks.";
        }
    }

    private static string Among(Outcome outcome) =>
        outcome.Allocator == Allocator.Listed ? "listed "
        : outcome.TimedOut ? "found "
        : "";

    /// <summary>On a page of organic results, only the ads are named.</summary>
    private static string Describe(Pivot pivot, Outcome outcome)
    {
        if (outcome.OrganicValueLost is null)
            return string.Join(", ", pivot.Slots.Select(id => id ?? "(empty)"));
        var ads = pivot
            .Slots.Index()
            .Where(slot => slot.Item is not null)
            .Select(slot => $"{slot.Item} in slot {slot.Index + 1}");
        return string.Join(", ", ads.DefaultIfEmpty("one without ads"));
    }
}
