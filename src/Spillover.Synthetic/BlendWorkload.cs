using static Spillover.Synthetic.Workloads;

namespace Spillover.Synthetic;

/// <summary>
/// Whole pages as sellers have them: 12 to 60 organic results, with any click model and any way to place the ads.
/// </summary>
public static class BlendWorkload
{
    public static Auction Make(long seed, int index)
    {
        var id = $"blend-{seed}-{index}";
        var maker = new Workloads(Hash.Of(id, 0));
        var slots = maker.Pick(12, 16, 24, 36, 48, 60);
        var groups = maker.Pick(6, 12, 30);
        var ofAds = maker.Grouped(maker.Pick(20, 50, 100, 200), slots, groups, window: maker.Pick(1, 1, 2, 3));
        var page = ofAds with
        {
            Id = id,
            Slots = maker.Pick(Decay(slots), Gentle(slots), Rows(slots)),
            Organic = maker.Results(slots, groups, worth: maker.Pick(0.3, 1, 3)),
            Rules = Placing(maker, slots),
        };
        return WithAdvertisers(maker, WithLinks(maker, page));
    }

    private static Rules Placing(Workloads maker, int slots)
    {
        var step = maker.Pick(3, 4, 6);
        var fixedSlots = new Rules { AdSlots = Many(Math.Min(10, (slots + step - 1) / step), i => 1 + i * step) };
        var count = new Rules { MaxAds = slots / 6 };
        var distance = new Rules { MinAdDistance = step };
        return maker.Pick(fixedSlots, fixedSlots, count, count with { MinAdDistance = step }, distance, new Rules());
    }

    private static Auction WithLinks(Workloads maker, Auction page) =>
        maker.Pick("position", "cascade", "groups", "rivals", "rivals") switch
        {
            "position" => page with { Model = null },
            "cascade" => page with
            {
                Model = new ClickModel { Type = ClickModelType.Cascade },
                Ads = [.. page.Ads.Select(ad => ad with { Continuation = maker.Uniform(0.85) })],
                Organic = [.. page.Organic.Select(result => result with { Continuation = maker.Uniform(0.85) })],
            },
            "rivals" => page with
            {
                Model = page.Model! with { Groups = page.Model.Groups.RemoveAll(link => link.Above != link.Below) },
            },
            _ => page,
        };

    private static Auction WithAdvertisers(Workloads maker, Auction page)
    {
        if (maker.Uniform(0) >= 0.6)
            return page;

        return page with
        {
            Rules = page.Rules! with { MaxPerAdvertiser = maker.Pick(1, 2) },
            Ads = [.. page.Ads.Select(ad => ad with { Advertiser = $"c{maker.Popular(page.Ads.Length / 3)}" })],
        };
    }
}
