using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// Degenerate auctions that markets really produce, and sizes and windows beyond the seven workloads.
/// </summary>
internal static class ShapesBenchmark
{
    private static readonly string[] PagesOfAds = [.. Workloads.Names.Except(["shop", "pod", "tiles", "shop-tiles"])];

    private static readonly (string Name, Func<Auction, Auction> Change)[] Degenerate =
    [
        ("All bids equal", auction => WithAds(auction, (ad, _) => ad with { Bid = 1 })),
        ("All bids and qualities equal", auction => WithAds(auction, (ad, _) => ad with { Bid = 1, Quality = 0.05 })),
        ("All factors equal", EqualFactors),
        ("Hundreds of identical ads", Copies),
        ("One bid 1,000 times the rest", OneHighBid),
        ("All slots of one prominence", auction => auction with { Slots = [.. auction.Slots.Select(_ => 1.0)] }),
        ("Ads in a third of the slots", FewAds),
        ("Every third ad has a list of slots", SomeWithSlots),
    ];

    /// <summary>Each degenerate shape, with some auctions of each workload.</summary>
    public static IEnumerable<(string Name, List<Auction> Auctions)> Odd(long seed, int each)
    {
        var plain = PagesOfAds.SelectMany(name => SpeedBenchmark.Make(name, seed, each)).ToList();
        return Degenerate.Select(shape => (shape.Name, plain.Select(shape.Change).ToList()));
    }

    /// <summary>Pages that are longer or wider than any workload's.</summary>
    public static IEnumerable<(string Name, List<Auction> Auctions)> Large(long seed, int each)
    {
        List<Auction> Sized(string name, int ads, int slots, Func<Auction, Auction> change) =>
            [.. Enumerable.Range(0, each).Select(i => change(Workloads.Make(name, seed, i, ads, slots)))];

        yield return ("A matrix of 400 ads", Sized("dense", 400, 12, auction => auction));
        yield return ("A cascade on 20 slots", Sized("search", 1000, 20, auction => auction));
        yield return ("Window 2 on 30 slots", Sized("retail", 500, 30, auction => auction));
        yield return ("Position on 100 slots", Sized("long", 500, 100, auction => auction with { Model = null }));
        yield return ("Position with durations", Sized("long", 500, 30, Timed));
        yield return ("Six ads on 40 slots", Sized("retail", 200, 40, Spaced));
    }

    public static void Run(string[] args)
    {
        Timing.WarmUp([.. WarmUp.Auctions()], (Auction auction) => Auctioneer.Run(auction), 2);
        Report.Header("Auctions", "Count", "Median", "Slowest", "Not proved in 10 s");
        foreach (var (name, change) in Degenerate)
            Row(name, PagesOfAds.SelectMany(workload => Some(workload, 5)).Select(change));
        Row("Fewer ads than slots", PagesOfAds.SelectMany(name => Some(name, 5, ads: name == "long" ? 16 : 7)));
        Row("10,000 ads, 40 slots, groups, window 1", Some("long", 10, 10_000, 40));
        Row("The same, full window", Some("long", 10, 10_000, 40).Select(auction => WithWindow(auction, null)));
        Row("The same, window 2", Some("retail", 10, 10_000, 40));
        Row(
            "The same, window 2, slots of equal prominence",
            Some("retail", 4, 10_000, 40).Select(auction => auction with { Slots = Workloads.Many(40, _ => 1.0) })
        );
        Row("`retail` on 16 slots", Some("retail", 10, slots: 16));
        Row("`search` on 20 slots", Some("search", 10, slots: 20));
        Row("`search`, window 3", Some("search", 10).Select(auction => WithWindow(auction, 3)));
        Row("`dense`, window 4", Some("dense", 10).Select(auction => WithWindow(auction, 4)));
    }

    private static IEnumerable<Auction> Some(string name, int count, int? ads = null, int? slots = null) =>
        Enumerable.Range(0, count).Select(i => Workloads.Make(name, 1, i, ads, slots));

    private static void Row(string name, IEnumerable<Auction> auctions)
    {
        var unproved = 0;
        var timing = Timing.Of([.. auctions], (Auction auction) =>
            unproved += Auctioneer.Run(auction).TimedOut ? 1 : 0
        );
        Report.Row(name, timing.Sorted.Length, Report.Time(timing.Median), Report.Time(timing.Sorted[^1]), unproved);
    }

    private static Auction WithAds(Auction auction, Func<Ad, int, Ad> change) =>
        auction with
        {
            Ads = [.. auction.Ads.Select(change)],
        };

    private static Auction WithWindow(Auction auction, int? window) =>
        auction with
        {
            Model = auction.Model! with { Window = window },
        };

    private static Auction Timed(Auction auction)
    {
        decimal[] durations = [6, 15, 15, 30, 30, 60];
        var timed = WithAds(auction, (ad, i) => ad with { Duration = durations[i % durations.Length] });
        var rules = new Rules { MaxDuration = 15 * auction.Slots.Length };
        return timed with { Model = null, Rules = rules };
    }

    private static Auction Spaced(Auction auction) =>
        auction with
        {
            Rules = new Rules { MaxAds = 6, MinAdDistance = 3 },
            Model = auction.Model! with { EmptySlot = EmptySlot.Neutral },
        };

    private static Auction OneHighBid(Auction auction) =>
        WithAds(auction, (ad, i) => i > 0 ? ad : ad with { Bid = 1000 * auction.Ads.Max(other => other.Bid) });

    private static Auction FewAds(Auction auction) =>
        auction with
        {
            Rules = new Rules { MaxAds = auction.Slots.Length / 3 },
        };

    private static Auction SomeWithSlots(Auction auction) =>
        WithAds(auction, (ad, i) => i % 3 > 0 ? ad : ad with { Slots = i % 2 == 0 ? [1, 2] : [auction.Slots.Length] });

    private static Auction EqualFactors(Auction auction) =>
        WithAds(auction, (ad, _) =>
            ad with
            {
                Continuation = 0.8,
                SlotContinuation = Workloads.Many(auction.Slots.Length, _ => 0.8),
            }
        ) with
        {
            Model = auction.Model! with
            {
                Matrix = auction.Model.Matrix.IsDefault
                    ? default
                    : [.. auction.Model.Matrix.Select(row => Workloads.Many(row.Length, _ => 0.8))],
                Groups = auction.Model.Groups.IsDefault
                    ? default
                    : [.. auction.Model.Groups.Select(link => link with { Factor = 0.8 })],
            },
        };

    /// <summary>Each of three ads, 200 times.</summary>
    private static Auction Copies(Auction auction) =>
        auction with
        {
            Ads = Workloads.Many(600, i => auction.Ads[i % 3] with { Id = $"copy{i}" }),
            Model = auction.Model!.Matrix.IsDefault
                ? auction.Model
                : auction.Model with
                {
                    Matrix = Workloads.Many(600, a => Workloads.Many(600, b => auction.Model.Matrix[a % 3][b % 3])),
                },
        };
}
