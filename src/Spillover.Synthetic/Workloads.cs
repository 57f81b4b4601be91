using System.Collections.Immutable;

namespace Spillover.Synthetic;

/// <summary>
/// Synthetic auctions of the sizes that ad servers meet. Bids are log-normal, qualities Beta(3, 60), prominence falls
/// as slot^−0.4, and an ad loses more attention below one of its own group than below another.
/// </summary>
public sealed class Workloads(ulong seed)
{
    private readonly Dice _dice = new(seed);

    public static readonly string[] Names =
    [
        "search",
        "retail",
        "slot-ad",
        "dense",
        "feed",
        "flat",
        "long",
        "shop",
        "pod",
        "tiles",
        "shop-tiles",
    ];

    /// <summary>The auction of a name, seed and index, optionally at another size.</summary>
    public static Auction Make(string name, long seed, int index, int? ads = null, int? slots = null)
    {
        var id = $"{name}-{seed}-{index}";
        var maker = new Workloads(Hash.Of(id, 0));
        var auction = name switch
        {
            "search" => maker.Cascade(ads ?? 1000, slots ?? 10),
            "retail" => maker.Grouped(ads ?? 200, slots ?? 8, groups: 12, window: 2),
            "slot-ad" => maker.SlotAd(ads ?? 100, slots ?? 10),
            "dense" => maker.WithMatrix(maker.Market(ads ?? 100), slots ?? 10, least: 0.4, window: null),
            "feed" => maker.Grouped(ads ?? 100, slots ?? 10, groups: 6, window: 3, EmptySlot.Neutral),
            "flat" => maker.WithMatrix(maker.Level(ads ?? 50), slots ?? 10, least: 0, window: 1),
            "long" => maker.Grouped(ads ?? 500, slots ?? 24, groups: 12, window: 1),
            "shop" => maker.Shop(ads ?? 100, slots ?? 48),
            "tiles" => maker.Tiles(ads ?? 200, slots ?? 12),
            "shop-tiles" => maker.ShopTiles(ads ?? 100, slots ?? 48),
            "pod" => maker.Pod(ads, slots),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
        return auction with { Id = id };
    }

    /// <summary>Retail with factors of their own for some random pairs of ads.</summary>
    public static Auction WithPairs(int ads, int pairs, int slots, long seed)
    {
        var auction = Make("retail", seed, 0, ads, slots);
        var dice = new Dice((ulong)seed);
        var links = Many(pairs, _ => new Link(
            auction.Ads[dice.Roll(ads)].Id,
            auction.Ads[dice.Roll(ads)].Id,
            Math.Round(dice.Unit(), 3)
        ));
        return auction with
        {
            Model = auction.Model! with { Pairs = [.. links.DistinctBy(link => (link.Above, link.Below))] },
        };
    }

    public static ImmutableArray<double> Decay(int slots) =>
        Many(slots, slot => Math.Round(Math.Pow(slot + 1, -0.4), 4));

    internal static ImmutableArray<double> Gentle(int slots) =>
        Many(slots, slot => Math.Round(Math.Pow(0.97, slot), 4));

    /// <summary>Rows of four, in which the last tile is seen more than the third.</summary>
    internal static ImmutableArray<double> Rows(int slots)
    {
        double[] inRow = [1, 0.95, 0.85, 0.9];
        return Many(slots, slot => Math.Round(Math.Pow(0.7, slot / 4) * inRow[slot % 4], 4));
    }

    public static ImmutableArray<T> Many<T>(int count, Func<int, T> make) =>
        [.. Enumerable.Range(0, count).Select(make)];

    public double Uniform(double least, double most = 1) => Math.Round(least + (most - least) * _dice.Unit(), 3);

    public ImmutableArray<Ad> Market(int count) => Many(count, i =>
        {
            var normal = Normal();
            double clicks = Gamma(3),
                skips = Gamma(60);
            return new Ad($"a{i}", Math.Round((decimal)(Math.Exp(0.7 * normal) + 0.01), 2))
            {
                Quality = Math.Round(clicks / (clicks + skips), 5),
            };
        });

    public Auction Grouped(int ads, int slots, int groups, int? window, EmptySlot emptySlot = EmptySlot.Blocks) =>
        new()
        {
            Slots = Decay(slots),
            Ads = [.. Market(ads).Select(ad => ad with { Group = Group(groups) })],
            Model = new ClickModel
            {
                Type = ClickModelType.AdAd,
                Window = window,
                EmptySlot = emptySlot,
                Groups = Many(groups * groups, i => new Link(
                    $"g{i / groups}",
                    $"g{i % groups}",
                    i / groups == i % groups ? Uniform(0.3, 0.7) : Uniform(0.7)
                )),
            },
        };

    private Auction Cascade(int ads, int slots) =>
        new()
        {
            Slots = Decay(slots),
            Ads = [.. Market(ads).Select(ad => ad with { Continuation = Uniform(0.5) })],
            Model = new ClickModel { Type = ClickModelType.Cascade },
        };

    private Auction SlotAd(int ads, int slots) =>
        new()
        {
            Slots = Many(slots, _ => 1.0),
            Ads = [.. Market(ads).Select(ad => ad with { SlotContinuation = Many(slots, _ => Uniform(0.3)) })],
            Model = new ClickModel { Type = ClickModelType.SlotAd, Window = 1 },
        };

    private Auction WithMatrix(ImmutableArray<Ad> ads, int slots, double least, int? window) =>
        new()
        {
            Slots = Decay(slots),
            Ads = ads,
            Model = new ClickModel
            {
                Type = ClickModelType.AdAd,
                Window = window,
                Matrix = Many(ads.Length, _ => Many(ads.Length, _ => Uniform(least))),
            },
        };

    private ImmutableArray<Ad> Level(int count) =>
        Many(count, i => new Ad($"a{i}", Math.Round((decimal)(0.9 + 0.2 * _dice.Unit()), 2)) { Quality = 0.05 });

    /// <summary>A shop's search page. Ads stand in fixed slots, or in any that are three apart.</summary>
    private Auction Shop(int ads, int slots)
    {
        var auction = Grouped(ads, slots, groups: 12, window: 1 + _dice.Roll(2));
        var rules =
            _dice.Roll(2) == 0
                ? new Rules { AdSlots = FixedSlots(slots) }
                : new Rules { MaxAds = 8, MinAdDistance = 3 };
        return auction with
        {
            Ads = [.. auction.Ads.Select(ad => ad with { Advertiser = $"c{Popular(40)}" })],
            Organic = Results(slots, groups: 12, worth: 1),
            Rules = rules with { MaxPerAdvertiser = 2 },
        };
    }

    private static ImmutableArray<int> FixedSlots(int slots) =>
        [.. ((int[])[1, 2, 5, 9, 13, 21, 29, 37]).Where(slot => slot <= slots)];

    /// <summary>Rows of four, in which a rival beside, above or below takes clicks.</summary>
    private Auction Tiles(int ads, int slots) =>
        Grouped(ads, slots, groups: 12, window: null) with
        {
            Slots = Rows(slots),
            Model = new ClickModel
            {
                Type = ClickModelType.Neighbours,
                Columns = 4,
                SameGroup = Uniform(0.6, 0.9),
            },
        };

    /// <summary>A shop's page in rows of four, with ads in fixed slots. A fifth of the ads are also results.</summary>
    private Auction ShopTiles(int ads, int slots)
    {
        var shop = Shop(ads, slots);
        var results = shop.Organic.ToBuilder();
        var places = Enumerable.Range(0, slots).OrderBy(_ => _dice.Unit());
        foreach (var (ad, place) in shop.Ads.Take(ads / 5).Zip(places))
            results[place] = results[place] with { Id = ad.Id, Group = ad.Group };
        return shop with
        {
            Slots = Rows(slots),
            Organic = results.ToImmutable(),
            Model = new ClickModel
            {
                Type = ClickModelType.Neighbours,
                Columns = 4,
                SameGroup = 0.8,
            },
            Rules = new Rules
            {
                MaxPerAdvertiser = 2,
                AdSlots = FixedSlots(slots),
                ShowOnce = _dice.Roll(2) == 0,
            },
        };
    }

    /// <summary>
    /// A video break: bids by the view, and no brand or category twice. Some ads must open or close it.
    /// </summary>
    private Auction Pod(int? ads, int? slots)
    {
        var last = slots ?? 4 + _dice.Roll(7);
        return new Auction
        {
            Slots = Many(last, _ => 1.0),
            Ads = Many(ads ?? Pick(20, 50, 200), i =>
            {
                var duration = Pick(6, 15, 15, 30, 30, 30, 60);
                var categories = Many(Pick(1, 2), _ => $"category{Popular(25)}");
                return new Ad(
                    $"a{i}",
                    Math.Round((decimal)(Math.Pow(duration, 0.7) * Math.Exp(0.5 + 0.4 * Normal())), 2)
                )
                {
                    Duration = duration,
                    Tags = [$"brand{Popular(40)}", .. categories.Distinct()],
                    Slots = _dice.Unit() < 0.15 ? Pick<ImmutableArray<int>>([1], [last], [1, last]) : default,
                };
            }),
            Rules = new Rules { MaxDuration = Pick(15, 20, 25) * last, MaxPerTag = 1 },
        };
    }

    /// <summary>Organic results, the better first. A click on one is worth about so much to the seller.</summary>
    internal ImmutableArray<OrganicResult> Results(int count, int groups, double worth) =>
        Many(count, i => new OrganicResult($"o{i}")
        {
            Quality = Math.Round(0.09 * Math.Pow(0.97, i) * Uniform(0.7, 1.3), 5),
            Value = Math.Round((decimal)(worth * Math.Exp(0.4 * Normal())), 2),
            Group = Group(groups),
        });

    internal T Pick<T>(params T[] choices) => choices[_dice.Roll(choices.Length)];

    /// <summary>A number under <paramref name="count"/>, and most often a low one.</summary>
    internal int Popular(int count) => (int)(Math.Pow(_dice.Unit(), 2) * count);

    private string Group(int groups) => $"g{Math.Min((int)(_dice.Exponential() * groups / 3), groups - 1)}";

    internal double Normal() => _dice.Normal();

    private double Gamma(int shape)
    {
        var product = 1.0;
        for (var i = 0; i < shape; i++)
            product *= 1 - _dice.Unit();
        return -Math.Log(product);
    }
}
