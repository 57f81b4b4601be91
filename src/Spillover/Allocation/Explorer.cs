// Randomises a share of the pages, so that their clicks show what ads do to each other. A shuffle shows the effects of
// order. Leaving ads out shows those of presence, and how an ad differs from a result. Every draw comes from the
// auction's id and seed, so an explored page can be made again.

using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation;

internal sealed class Explorer
{
    public const double DefaultDrop = 0.25;

    private const int Empty = Market.Empty;
    private const int MostShuffles = 20_000;
    private const int MovesOfEachAd = 500;

    private readonly Market _market;
    private readonly ConstraintSet _rules;
    private readonly Dice _dice;

    private Explorer(Market market)
    {
        _market = market;
        _rules = new ConstraintSet(market);
        _dice = new Dice(Hash.Of("shuffle", market.Salt));
    }

    /// <summary>An auction that one share picks, every larger share picks too.</summary>
    public static bool Picks(Auction auction) =>
        auction.Explore is { } share
        && new Dice(Hash.Of("explore", Hash.Of(auction.Id, (ulong)auction.Seed))).Unit() < share;

    /// <summary>The auction for an analysis of its mechanism, with a warning if its page would be randomised.</summary>
    public static Auction Unexplored(Auction auction)
    {
        if (auction.Id is null || auction.Explore is not (> 0 and <= 1))
            return auction;

        const string Message = "picks this auction, but what follows is of its slate before that is randomised";
        var warning = new AuctionWarning(WarningKind.NoEffect, "explore", Message);
        var warnings = Picks(auction) ? auction.Warnings.Add(warning) : auction.Warnings;
        return auction with { Explore = 0, Warnings = warnings };
    }

    /// <summary>The outcome as it is shown if the auction is picked.</summary>
    public static Outcome Randomise(Market market, Outcome usual)
    {
        var chosen = market.SlateOf([.. usual.Slots.Select(slot => slot.Ad)]).ToArray();
        var explorer = new Explorer(market);
        var slate = explorer.Shuffled(chosen);
        explorer.Drop(slate);
        return AsShown(market, usual, slate);
    }

    /// <summary>The outcome of an explored slate, whose ads keep the prices that they have in the usual one.</summary>
    public static Outcome AsShown(Market market, Outcome usual, int[] slate)
    {
        var rates = new double[market.Slots];
        market.Rate(slate, rates);
        decimal PriceOf(int ad) => ad == Empty ? 0 : usual.Slots.First(slot => slot.Ad == market.Id(ad)).Price;
        decimal[] prices = [.. slate.Select(PriceOf)];
        return usual.Showing(new ShownPage(market, slate, rates, prices)) with
        {
            Optimal = false,
            Truthful = false,
            Guarantee = null,
            Confidence = null,
            Unexplored = usual with { Meta = null, Warnings = [] },
        };
    }

    /// <summary>
    /// The first of many even shuffles that obeys the rules is even among those that do. Where the rules leave so few
    /// that none turns up, a long random walk among them stands in.
    /// </summary>
    private int[] Shuffled(int[] chosen)
    {
        int[] slots = [.. Enumerable.Range(0, chosen.Length).Where(slot => chosen[slot] != Empty)];
        int[] ads = [.. slots.Select(slot => chosen[slot])];
        var slate = new int[chosen.Length];
        for (var tries = 0; tries < MostShuffles; tries++)
        {
            if (TryDeal(ads, slots, slate))
                return slate;
        }

        chosen.CopyTo(slate, 0);
        for (var move = 0; move < MovesOfEachAd * slots.Length; move++)
            TryMove(slots, slate);
        return slate;
    }

    private bool TryDeal(int[] ads, int[] slots, int[] slate)
    {
        Array.Fill(slate, Empty);
        for (var dealt = 0; dealt < ads.Length; dealt++)
        {
            var pick = dealt + _dice.Roll(ads.Length - dealt);
            (ads[dealt], ads[pick]) = (ads[pick], ads[dealt]);
            slate[slots[dealt]] = ads[dealt];
            if (!MayStand(slate, slots[dealt]))
                return false;
        }

        return FirstBelowOwnResult(slate) is null;
    }

    /// <summary>
    /// Swaps two ads, and then one of them with a third. Each move is as likely as its undoing, so the walk favours no
    /// order that it can reach.
    /// </summary>
    private void TryMove(int[] slots, int[] slate)
    {
        var first = slots[_dice.Roll(slots.Length)];
        var second = slots[_dice.Roll(slots.Length)];
        var third = slots[_dice.Roll(slots.Length)];
        Swap(second);
        Swap(third);
        var mayStand = MayStand(slate, first) && MayStand(slate, second) && MayStand(slate, third);
        if (mayStand && FirstBelowOwnResult(slate) is null)
            return;

        Swap(third);
        Swap(second);

        void Swap(int other) => (slate[first], slate[other]) = (slate[other], slate[first]);
    }

    private void Drop(int[] slate)
    {
        var wasBlank = Blanks(slate);
        for (var slot = 0; slot < slate.Length; slot++)
        {
            if (slate[slot] != Empty && _dice.Unit() < (_market.Auction.ExploreDrop ?? DefaultDrop))
                slate[slot] = Empty;
        }

        // A hole moves the results up, and one may then stand above its own ad.
        while (FirstBelowOwnResult(slate) is { } late)
            slate[late] = Empty;

        // The ads below the first hole move up in their order, into slots that no result takes.
        var isBlank = Blanks(slate);
        var highest = Enumerable.Range(0, slate.Length).FirstOrDefault(slot => isBlank[slot] && !wasBlank[slot], -1);
        for (var slot = highest; highest >= 0 && slot < slate.Length; slot++)
        {
            if (slate[slot] != Empty)
                highest = MoveUp(slate, slot, highest) + 1;
        }
    }

    /// <summary>
    /// Moves an ad to the first slot that the rules allow, of some blank ones above it, and returns that.
    /// </summary>
    private int MoveUp(int[] slate, int from, int highest)
    {
        var ad = slate[from];
        slate[from] = Empty;
        for (var slot = highest; slot < from; slot++)
        {
            slate[slot] = ad;
            if (MayStand(slate, slot))
                return slot;
            slate[slot] = Empty;
        }

        slate[from] = ad;
        return from;
    }

    /// <summary>The first slot whose ad stands below the result that it promotes.</summary>
    private int? FirstBelowOwnResult(int[] slate)
    {
        for (var slot = 0; _rules.ShowsOnce && slot < slate.Length; slot++)
        {
            if (_market.ShowsResultOf(slate[slot], slate.AsSpan(0, slot)))
                return slot;
        }

        return null;
    }

    private bool[] Blanks(int[] slate) => [.. _market.PageOf(slate).ToArray().Select(item => item == Empty)];

    /// <summary>The ads are some of a slate that obeyed all rules, so only those on places can be broken.</summary>
    private bool MayStand(int[] slate, int slot)
    {
        var ad = slate[slot];
        foreach (var quota in _rules.SpacedQuotas)
        {
            var end = Math.Min(slot + quota.Spacing, slate.Length);
            for (var near = Math.Max(slot - quota.Spacing + 1, 0); near < end; near++)
            {
                if (near != slot && slate[near] != Empty && quota.Rows.Share(ad, slate[near]))
                    return false;
            }
        }

        return SlotMask.Has(_rules.SlotsOf(ad), slot);
    }
}
