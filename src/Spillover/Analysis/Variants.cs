using System.Collections.Immutable;
using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>What a replayed outcome would be in other circumstances.</summary>
/// <param name="UnderRefits">The same slate and prices at the click rates of each of the model's refits.</param>
/// <param name="WithClues">
/// The same if the groups that the baseline shows are a clue to what the visitor wants, as far as the fit saw one.
/// </param>
/// <param name="Explored">The outcome if the auction were explored, where some share is.</param>
internal sealed record Variants(Outcome[] UnderRefits, Outcome WithClues, Outcome? Explored)
{
    /// <summary>Some outcomes of an auction that were not explored, each with its variants.</summary>
    public static ImmutableArray<Outcome> AddTo(ImmutableArray<Outcome> outcomes, Auction auction)
    {
        var shown = outcomes.SelectMany(outcome => outcome.Slots).Select(slot => slot.Ad).ToHashSet();
        var filling = auction.Filling;
        var refitted = filling is not null && filling.Describes(auction) ? filling.UnderRefits(shown) : [];
        var clues = new Clues(auction, outcomes[0], shown);
        return
        [
            .. outcomes.Select(outcome =>
                outcome with
                {
                    Variants = new Variants(
                        Revalued(outcome, refitted),
                        clues.Revalue(outcome),
                        Randomised(outcome, auction)
                    ),
                }
            ),
        ];
    }

    private static Outcome[] Revalued(Outcome outcome, Auction[] refitted)
    {
        try
        {
            var revalued = Array.ConvertAll(refitted, auction => Revalued(outcome, auction));

            // An auction that brings all its values, as a record does, takes none from a refit.
            var ignoresRefits = outcome.Welfare > 0 && revalued.All(each => each.Welfare == revalued[0].Welfare);
            return ignoresRefits ? [] : revalued;
        }
        catch (InvalidAuctionException)
        {
            // The file was edited, and its refits no longer fit it. The report counts such auctions.
            return [];
        }
    }

    private static Outcome Revalued(Outcome outcome, Auction auction) =>
        outcome.Showing(ShownPage.Billed(auction, [.. outcome.Slate], [.. outcome.Slots.Select(slot => slot.Price)]));

    private static Outcome? Randomised(Outcome outcome, Auction auction)
    {
        if (auction.Explore is null or 0 || outcome.Allocator == Allocator.Logged)
            return null;

        using var scratch = Scratch.Take();
        return Explorer.Randomise(Market.Compile(auction with { Pricing = outcome.Pricing }, scratch), outcome);
    }
}
