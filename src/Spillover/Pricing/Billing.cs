// Prices a slate that has been shown.
//
// The auction is solved again, with a time limit of its own. If the shown slate is as good as the best, it gets the
// prices that it would have got at once. If it is worse, as after a time-out, pricing it directly would make each owner
// pay for what we missed. So each owner keeps what it would have kept of its bids under the best slate, as far as its
// reserves allow, and the seller bears the loss.

using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Constraints;
using Spillover.Input;
using Spillover.Json;
using Spillover.Runtime;

namespace Spillover.Pricing;

internal static class Billing
{
    /// <inheritdoc cref="Auctioneer.Price"/>
    public static Outcome Price(Auction record, string? ad, Deadline deadline)
    {
        var recorded = RecordedOutcomeReader.Read(record, needsPrices: false);
        using var scratch = Scratch.Take();
        var market = Market.Compile(WithMechanismOf(recorded, record), scratch);
        var shown = Admit(market, recorded);
        var won = recorded.Explored == true ? BeforeExploring(market, recorded, shown) : shown;
        int? clicked = ad is null ? null : Find(market, ad, shown);

        var best = Auctioneer.RunCompiled(market, deadline, new RunHooks(OnlyOwnerOf: clicked, Shown: won));
        var outcome = best.Slate.SequenceEqual(won.Select(market.Id)) ? best : CarriedOver(market, best, won);
        if (!outcome.Optimal && recorded.TimedOut == true)
            outcome = outcome with { TimedOut = true };
        if (recorded.Explored == true)
            outcome = Explorer.AsShown(market, outcome, shown);
        return clicked is null ? outcome : outcome.Pending(id => OwnerOf(market, id) == OwnerOf(market, ad!));
    }

    private static int OwnerOf(Market market, string ad) => market.Names.Owner[market.Names.IdNames.Find(ad)];

    /// <summary>What the outcome says of its own making comes first.</summary>
    private static Auction WithMechanismOf(RecordedOutcome recorded, Auction record)
    {
        if (recorded.Model is { } model && model != record.ModelHash)
        {
            var filledFrom = record.ModelHash is null ? "none" : Wording.Quote(record.ModelHash);
            var message =
                $"names the model file {Wording.Quote(model)}, but the auction has the values of {filledFrom}; "
                + "give the file whose SHA-256 begins so as --model";
            throw new InvalidAuctionException(record.Id, "outcome.model", message);
        }

        var isNamed = recorded.Allocator is not null && recorded.Allocator != record.Allocator?.Name;
        return record with
        {
            Allocator = isNamed ? Allocator.Named(recorded.Allocator!) : record.Allocator,
            Pricing = recorded.Pricing ?? record.Pricing,
        };
    }

    private static int[] Admit(Market market, RecordedOutcome recorded)
    {
        var faults = new Faults { AuctionId = market.Auction.Id };
        var ads = LoggedSlate.Of(market.Auction, recorded, faults);
        faults.ThrowIfAny();
        return SlateCheck.Admit(market, ads).ToArray();
    }

    private static int[] BeforeExploring(Market market, RecordedOutcome recorded, int[] shown)
    {
        if (recorded.Unexplored is null)
            throw Refusal(market, "outcome.unexplored", "is required, since an explored page's prices come from it");
        var usual = RecordedOutcomeReader.Read(
            market.Auction with
            {
                Outcome = recorded.Unexplored,
            },
            needsPrices: false
        );
        var won = Admit(market, usual);
        foreach (var ad in shown.Where(ad => ad != Market.Empty).Except(won))
            throw Refusal(market, "outcome.slots", $"{Wording.Quote(market.Id(ad))} is shown, but had not won");
        return won;
    }

    private static int Find(Market market, string id, int[] shown)
    {
        var ad = market.Names.IdNames.Find(id);
        if (ad == NameIndex.None || ad >= market.Count)
            throw Refusal(market, "ad", NameIndex.NoSuchAd(id));
        if (!shown.Contains(ad))
            throw Refusal(market, "ad", $"{Wording.Quote(id)} was not shown, so it has no price");
        return ad;
    }

    private static InvalidAuctionException Refusal(Market market, string path, string message) =>
        new(market.Auction.Id, path, message);

    /// <summary>The outcome of another slate, in which each owner keeps what it does in the best one.</summary>
    private static Outcome CarriedOver(Market market, Outcome best, int[] slate)
    {
        var shown = new RatedSlate(market, slate);
        var prices = new decimal[market.Slots];
        foreach (var (slot, ad) in slate.Index().Where(each => each.Item != Market.Empty))
        {
            var owner = market.Names.Owner[ad];
            var surplus = shown.SurplusOf(owner);
            var share = shown.Rates[slot] == 0 || surplus == 0 ? 1 : Math.Min(KeptBy(owner) / surplus, 1);
            prices[slot] = market.LoweredBid(ad, share);
        }

        var page = new ShownPage(market, slate, shown.Rates, prices);
        var isAsGood = page.Score * (1 + Solution.Tolerance) >= best.Score;
        return best.Showing(page) with
        {
            Optimal = best.UpperBound <= page.Score * (1 + Solution.Tolerance),
            UpperBound = Math.Max(best.UpperBound, page.Score),
            Guarantee = isAsGood ? best.Guarantee : null,
            Truthful = isAsGood && best.Truthful,
        };

        double KeptBy(int owner) =>
            best.Slots.Where(slot => slot.Ad is not null && OwnerOf(market, slot.Ad) == owner).Sum(KeptIn);

        double KeptIn(Placement slot)
        {
            var ad = market.Names.IdNames.Find(slot.Ad!);
            return slot.ClickRate * market.Weight(ad) * (double)(market.Items[ad].Bid - slot.Price);
        }
    }
}
