using System.Globalization;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>Asymmetric travelling-salesman instances of TSPLIB as auctions, at first price, for 10 s each.</summary>
internal static class ToursBenchmark
{
    private const double Scale = 100_000;

    private static readonly Dictionary<string, int> Published = new()
    {
        ["br17"] = 39,
        ["ftv33"] = 1286,
        ["ftv35"] = 1473,
        ["ftv38"] = 1530,
        ["ftv44"] = 1613,
        ["p43"] = 5620,
    };

    /// <summary>Takes the folder of the .atsp files, which are not part of this project.</summary>
    public static void Run(string[] args)
    {
        Timing.WarmUp([.. WarmUp.Auctions()], (Auction auction) => Auctioneer.Run(auction));
        Report.Header("Instance", "Published", "Found", "Longer by", "Proved at least", "Time", "Past the limit");
        foreach (var (name, shortest) in Published)
        {
            var auction = Read(Path.Combine(args.FirstOrDefault("."), $"{name}.atsp"));
            Outcome? outcome = null;
            var seconds = Timing.Seconds(() => outcome = Auctioneer.Run(auction));
            var (tour, least) = (
                Math.Round((auction.Slots.Length - outcome!.Welfare) * Scale),
                Math.Ceiling((auction.Slots.Length - outcome.UpperBound) * Scale - 1e-3)
            );
            if (least > shortest)
                throw new InvalidOperationException($"The bound on {name} cuts off the published optimum.");
            Report.Row(
                name,
                shortest,
                tour,
                Report.Percent(tour / shortest - 1),
                least,
                Report.Time(seconds),
                outcome.TimedOut ? Report.Time(seconds - 10) : ""
            );
        }
    }

    /// <summary>
    /// Each city is an ad, and the first stands again at the end. A step takes its length, scaled, off its link.
    /// </summary>
    private static Auction Read(string path)
    {
        var parts = File.ReadAllText(path).Split("EDGE_WEIGHT_SECTION");
        int[] lengths =
        [
            .. parts[1]
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                .TakeWhile(word => word != "EOF")
                .Select(word => int.Parse(word, CultureInfo.InvariantCulture)),
        ];
        var cities = (int)Math.Sqrt(lengths.Length);
        double Link(int from, int to) =>
            from == cities || to == 0 || from == to % cities ? 0 : 1 - lengths[from * cities + to % cities] / Scale;
        return new Auction
        {
            Slots = Workloads.Many(cities + 1, _ => 1.0),
            Ads = Workloads.Many(cities + 1, i => new Ad($"c{i}", 1)),
            Model = new ClickModel
            {
                Type = ClickModelType.AdAd,
                Window = 1,
                Matrix = Workloads.Many(cities + 1, from => Workloads.Many(cities + 1, to => Link(from, to))),
            },
            Pricing = PricingRule.FirstPrice,
        };
    }
}
