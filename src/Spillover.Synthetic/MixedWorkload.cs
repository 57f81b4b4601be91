using System.Collections.Immutable;
using static Spillover.Synthetic.Workloads;

namespace Spillover.Synthetic;

/// <summary>
/// What a service meets when many teams call it: any size, prominence, click model and rules, in any mix.
/// </summary>
public static class MixedWorkload
{
    public static Auction Make(long seed, int index)
    {
        var id = $"mixed-{seed}-{index}";
        var maker = new Workloads(Hash.Of(id, 0));
        var slots = maker.Pick(3, 4, 6, 8, 10, 12, 16, 20);
        var auction = maker.Grouped(
            maker.Pick(20, 50, 100, 200, 500),
            slots,
            groups: maker.Pick(3, 6, 12, 30),
            window: null
        );
        auction = auction with { Id = id, Slots = Prominence(maker, slots) };
        return WithRules(maker, WithLinks(maker, WithBids(maker, auction)));
    }

    private static ImmutableArray<double> Prominence(Workloads maker, int slots) =>
        maker.Pick(Decay(slots), Decay(slots), Gentle(slots), Many(slots, _ => 1.0), Rows(slots));

    /// <summary>People bid round amounts, and automatic bidders all aim at about one return.</summary>
    private static Auction WithBids(Workloads maker, Auction auction)
    {
        var bidOf = maker.Pick<Func<Ad, decimal>>(
            ad => ad.Bid,
            ad => ad.Bid,
            ad => Math.Max(0.25m, Math.Round(4 * ad.Bid) / 4),
            ad => Math.Round((decimal)(0.05 / Math.Max(ad.Quality!.Value, 1e-4) * Math.Exp(0.15 * maker.Normal())), 2)
        );
        return auction with { Ads = [.. auction.Ads.Select(ad => ad with { Bid = bidOf(ad) })] };
    }

    private static Auction WithLinks(Workloads maker, Auction auction)
    {
        var ads = auction.Ads;
        var grouped = auction.Model! with
        {
            Window = maker.Pick<int?>(1, 1, 2, 3, null),
            EmptySlot = maker.Pick(EmptySlot.Blocks, EmptySlot.Blocks, EmptySlot.Neutral, EmptySlot.Resets),
        };
        var plain = grouped with { Groups = default };
        return maker.Pick("position", "cascade", "slot-ad", "groups", "groups", "rivals", "matrix") switch
        {
            "position" => auction with { Model = null },
            "cascade" => auction with
            {
                Model = plain with { Type = ClickModelType.Cascade },
                Ads = [.. ads.Select(ad => ad with { Continuation = maker.Uniform(0.7) })],
            },
            "slot-ad" => auction with
            {
                Model = plain with { Type = ClickModelType.SlotAd },
                Ads =
                [
                    .. ads.Select(ad =>
                        ad with
                        {
                            SlotContinuation = Many(auction.Slots.Length, _ => maker.Uniform(0.7)),
                        }
                    ),
                ],
            },
            "rivals" => auction with
            {
                Model = grouped with
                {
                    Default = 0.95,
                    Groups = grouped.Groups.RemoveAll(link => link.Above != link.Below),
                },
            },
            "matrix" when ads.Length <= 100 => auction with
            {
                Model = plain with { Matrix = Many(ads.Length, _ => Many(ads.Length, _ => maker.Uniform(0.6))) },
            },
            _ => auction with { Model = grouped },
        };
    }

    private static Auction WithRules(Workloads maker, Auction auction)
    {
        var hasAdvertisers = maker.Uniform(0) < 0.6;
        var rules = new Rules
        {
            MaxPerAdvertiser = hasAdvertisers && maker.Uniform(0) < 0.6 ? maker.Pick(1, 2) : null,
            MaxPerGroup = maker.Uniform(0) < 0.25 ? maker.Pick(1, 2, 3) : null,
            MinGroupDistance = maker.Uniform(0) < 0.2 ? maker.Pick(2, 3) : null,
            MaxDuration = maker.Uniform(0) < 0.15 ? 15 * auction.Slots.Length : null,
        };
        return auction with
        {
            Rules = rules == new Rules() ? null : rules,
            Ads =
            [
                .. auction.Ads.Select(ad =>
                    ad with
                    {
                        Advertiser = hasAdvertisers ? $"c{maker.Popular(auction.Ads.Length / 3)}" : null,
                        Duration = rules.MaxDuration is null ? null : maker.Pick(6, 15, 15, 30, 30, 60),
                    }
                ),
            ],
        };
    }
}
