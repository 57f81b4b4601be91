// The verifier's bound for a list: the most that the slots below some point can add to the score.
//
// Drop the rules that look further up than one slot, so that an ad may also show again. What is left depends only on
// the Position, and a table over positions gives it. Each use of an ad pays a penalty. No real slate pays more than
// the allowance (see Penalties), so the table's value plus the allowance is a bound, whatever the penalties are.
//
// Two things keep the table small, and each can only raise it:
//  - It has links on a grid. Any one way to fill the lower slots is worth a linear function of each link, so the best
//    of them is convex in each. A blend of the grid points around a link is never under that.
//  - It tries only the ads of highest value one by one. The next stands for all others, with no penalty and with
//    links of 1.

namespace Spillover.Verification;

/// <summary>What the slots above mean to those below, as far as the bound looks.</summary>
/// <param name="Slot">The next slot.</param>
/// <param name="Above">The item above it.</param>
/// <param name="Results">How many organic results have been shown.</param>
/// <param name="Newer">
/// The last link, if it counts for the next slot; or where the window is full, the product of all.
/// </param>
/// <param name="Older">The link before that, if it counts too. Any still older one is taken as 1.</param>
internal readonly record struct Position(int Slot, int Above, int Results, double Newer, double Older)
{
    public static Position Top { get; } = new(0, Page.Ideal, 0, 1, 1);
}

/// <summary>What one search maximises over.</summary>
/// <param name="Values">Each item's value.</param>
/// <param name="Ads">The eligible ads by falling value.</param>
internal sealed record Field(double[] Values, int[] Ads);

/// <param name="page">The auction.</param>
/// <param name="rules">Its rules.</param>
/// <param name="field">Its values.</param>
/// <param name="penalties">Each ad's penalty, 0 or more.</param>
/// <param name="detail">How many ads are tried one by one.</param>
/// <param name="clock">Is looked at as the table fills.</param>
internal sealed class Bound(Page page, RuleBook rules, Field field, double[] penalties, int detail, Clock clock)
{
    // The grid has so many steps from 0 to 1.
    private const int Steps = 5;

    // Filled as it is asked for.
    private readonly Dictionary<long, double> _table = [];

    public double Penalty(int ad) => ad == Page.Empty ? 0 : penalties[ad];

    /// <summary>The most that the slots from a position down can add to score − penalties.</summary>
    public double Rest(Position at)
    {
        if (at.Slot == page.Slots)
            return 0;
        var (older, share) = Locate(at.Older);
        var rest = Blend(at, older);
        return share == 0 ? rest : rest + share * (Blend(at, older + 1) - rest);
    }

    /// <summary>For any ad in the next slot: the most that it is seen, and the most that the rest adds.</summary>
    public (double Seen, double Below) ForAnyAd(Position at)
    {
        var link = page.Link(at.Slot, at.Above, Page.Ideal);
        return (SeenBeforeLink(at) * link, Rest(Step(at, Page.Ideal, link)));
    }

    /// <summary>The position below an ad in the next slot, or below none.</summary>
    public Position After(Position at, int ad)
    {
        var item = ad == Page.Empty ? page.NextResult(at.Results) : ad;
        return Step(at, item, page.Link(at.Slot, at.Above, item));
    }

    /// <summary>
    /// The best ad for the next slot, and what it and the slots below add. It may be none, or
    /// <see cref="Page.Ideal"/> for one of those that aren't tried.
    /// </summary>
    public (int Ad, double Worth) Best(Position at)
    {
        clock.Tick();
        var (values, ads) = field;
        var seen = SeenBeforeLink(at);
        var result = page.NextResult(at.Results);
        var ofResult = result == Page.Empty ? 0 : seen * page.Link(at.Slot, at.Above, result) * values[result];
        var best = (Ad: Page.Empty, Worth: ofResult + Rest(After(at, Page.Empty)));
        var (mostSeen, mostBelow) = ForAnyAd(at);
        for (var rank = 0; rank < ads.Length; rank++)
        {
            var ad = ads[rank];
            var mostFromThisRank = mostSeen * values[ad] + mostBelow;
            if (mostFromThisRank <= best.Worth)
                break;
            if (rank == detail)
                return (Page.Ideal, mostFromThisRank);

            // The cheaper tests come first.
            var link = page.Link(at.Slot, at.Above, ad);
            var gain = seen * link * values[ad] - penalties[ad];
            if (gain + mostBelow <= best.Worth || gain + Rest(Step(at, Page.Ideal, link)) <= best.Worth)
                continue;
            var worth = gain + Rest(Step(at, ad, link));
            if (worth > best.Worth && rules.MayFollow(at.Slot, at.Above, ad))
                best = (ad, worth);
        }

        return best;
    }

    /// <summary>The grid point at or under a link, and the link's share of the way to the next.</summary>
    private static (int Point, double Share) Locate(double link)
    {
        var point = (int)(link * Steps);
        return (point, link * Steps - point);
    }

    private double SeenBeforeLink(Position at) => page.Auction.Slots[at.Slot] * at.Newer * at.Older;

    private Position Step(Position at, int item, double link)
    {
        var results = at.Results + (item >= page.Ads ? 1 : 0);
        var (newer, older) =
            page.Resets(item) || page.Window == 1 ? (1, 1)
            : page.Window >= page.Slots - 1 ? (at.Newer * link, 1)
            : page.Window == 2 ? (link, 1)
            : (link, at.Newer);
        return new Position(at.Slot + 1, item, results, newer, older);
    }

    private double Blend(Position at, int older)
    {
        var (newer, share) = Locate(at.Newer);
        var rest = AtPoint(at, newer, older);
        return share == 0 ? rest : rest + share * (AtPoint(at, newer + 1, older) - rest);
    }

    private double AtPoint(Position at, int newer, int older)
    {
        var place = ((long)at.Above * page.Slots + at.Slot) * page.Slots + at.Results;
        var key = (place * (Steps + 1) + newer) * (Steps + 1) + older;
        if (!_table.TryGetValue(key, out var rest))
        {
            rest = Best(at with { Newer = (double)newer / Steps, Older = (double)older / Steps }).Worth;
            _table[key] = rest;
        }

        return rest;
    }
}
