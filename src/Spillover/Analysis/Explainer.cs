using System.Collections.Immutable;
using Spillover.Compilation;
using Spillover.Input;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>Says why each ad won or lost. Safe to call from many threads.</summary>
public static class Explainer
{
    /// <summary>Runs the auction and explains its outcome.</summary>
    /// <param name="auction">The page and its ads.</param>
    /// <param name="thresholdsFor">The ids of the ads whose <see cref="Threshold"/> to find. Each takes several more runs.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">The auction is refused, an id is unknown, or its allocator has no thresholds.</exception>
    public static Explanation Explain(Auction auction, IEnumerable<string>? thresholdsFor = null, CancellationToken cancellationToken = default) =>
        ExplainWithin(auction, thresholdsFor ?? [], onlyThose: false, new Deadline(TimeSpan.MaxValue, cancellationToken));

    /// <summary>Explains the named ads alone, with their thresholds; or all ads, if none is named.</summary>
    internal static Explanation ExplainSome(Auction auction, string[] ids, bool allThresholds, Deadline overall) =>
        ExplainWithin(auction, ids.Length == 0 && allThresholds ? null : ids, onlyThose: ids.Length > 0, overall);

    /// <summary>With one deadline for all thresholds together. A <paramref name="thresholdsFor"/> of null stands for every ad.</summary>
    private static Explanation ExplainWithin(Auction auction, IEnumerable<string>? thresholdsFor, bool onlyThose, Deadline overall)
    {
        ArgumentNullException.ThrowIfNull(auction);
        var deadline = new Deadline(auction.TimeLimit, overall.Cancellation);
        using var scratch = Scratch.Take();
        var market = Market.Compile(auction, scratch);
        var indexOf = auction.Ads.Index().ToDictionary(ad => ad.Item.Id, ad => ad.Index);
        var wanted = (thresholdsFor ?? indexOf.Keys).ToHashSet();
        if (wanted.FirstOrDefault(id => !indexOf.ContainsKey(id)) is { } unknown)
            throw new InvalidAuctionException(auction.Id, "ads", NameIndex.NoSuchAd(unknown));
        var search = wanted.Count > 0 ? new ThresholdSearch(market, overall) : null;

        var (pivots, lowered) = (new Dictionary<int, Pivot>(), new double[market.Count]);
        var outcome = Auctioneer.Settle(market, deadline, (owner, pivot) =>
        {
            Vcg.LowerToReserves(market, owner, lowered);
            market.TrimAndRate(pivot.Slate.Span, new double[market.Slots]);
            pivots[owner] = new Pivot([.. pivot.Slate.ToArray().Select(market.Id)], market.Welfare(pivot.Slate.Span, lowered));
        });

        int[] slate = [.. outcome.Slots.Select(slot => slot.Ad is null ? Market.Empty : indexOf[slot.Ad])];
        var order = slate.Where(ad => ad != Market.Empty).Concat(market.Ranking.ToArray()).Concat(market.ByLot().OrderByDescending(ad => market.Values[ad])).Distinct();
        return new Explanation(outcome, [.. order.Where(ad => !onlyThose || wanted.Contains(auction.Ads[ad].Id)).Select(ad =>
        {
            var explanation = new AdExplanation(auction.Ads[ad], market.Reserve(ad));
            if (Array.IndexOf(slate, ad) is >= 0 and var slot)
            {
                explanation = explanation with
                {
                    Placement = outcome.Slots[slot],
                    Prominence = market.Prominence[slot],
                    Links = LinksAbove(market, slate, slot),
                    Pivot = pivots.GetValueOrDefault(market.Names.Owner[ad]),
                    Rival = outcome.Pricing == PricingRule.Gsp ? market.Id(Gsp.Rival(market, ad)) : null,
                };
            }

            return explanation.Placement?.ClickRate > 0
                ? explanation
                : explanation with { Reasons = [.. Reasons(market, slate, ad)], Threshold = wanted.Contains(auction.Ads[ad].Id) ? search!.Find(ad) : null };
        })]);
    }

    private static ImmutableArray<SlotLink> LinksAbove(Market market, int[] slate, int slot) => market.Links.Type == ClickModelType.Position ? [] :
    [
        .. Enumerable.Range(0, slot).Skip(market.Links.FirstLink(slate, slot))
            .Select(upper => new SlotLink(upper + 1, market.Id(slate[upper]), market.Id(slate[upper + 1]), market.Links.Link(upper, slate[upper], slate[upper + 1]))),
    ];

    private static IEnumerable<Reason> Reasons(Market market, int[] slate, int index)
    {
        var (ads, rules) = (market.Auction.Ads, market.Auction.Rules ?? new Rules());
        var ad = ads[index];
        var shown = slate.Index().Where(slot => slot.Item != Market.Empty && slot.Item != index).Select(slot => (Slot: slot.Index, Ad: ads[slot.Item])).ToList();
        var ofAdvertiser = shown.FindAll(other => ad.Advertiser is not null && other.Ad.Advertiser == ad.Advertiser);
        var ofGroup = shown.FindAll(other => ad.Group is not null && other.Ad.Group == ad.Group);
        var tooNear = ofGroup.FindAll(other => slate.Index().Any(slot =>
            slot.Index != other.Slot && Math.Abs(slot.Index - other.Slot) < rules.MinGroupDistance && (slot.Item == Market.Empty || market.Values[slot.Item] < market.Values[index])));
        var tooLong = ad.Duration > rules.MaxDuration;
        var noClicks = ad.Quality == 0 || market.Auction.Slots.All(prominence => prominence == 0);

        if (!market.IsEligible(index))
            yield return Against(ReasonKind.BelowReserve, []);
        if (ofAdvertiser.Count >= rules.MaxPerAdvertiser)
            yield return Against(ReasonKind.MaxPerAdvertiser, ofAdvertiser);
        if (ofGroup.Count >= rules.MaxPerGroup)
            yield return Against(ReasonKind.MaxPerGroup, ofGroup);
        if (tooNear.Count > 0)
            yield return Against(ReasonKind.MinGroupDistance, tooNear);
        if (shown.Sum(other => other.Ad.Duration) + ad.Duration > rules.MaxDuration)
            yield return Against(ReasonKind.MaxDuration, tooLong ? [] : shown.FindAll(other => other.Ad.Duration > 0));
        if (noClicks)
            yield return Against(ReasonKind.NoClicks, []);
        else if (market.IsEligible(index) && !tooLong)
            yield return Against(ReasonKind.Outbid, shown);

        static Reason Against(ReasonKind kind, List<(int Slot, Ad Ad)> others) => new(kind, [.. others.Select(other => other.Ad.Id)]);
    }
}
