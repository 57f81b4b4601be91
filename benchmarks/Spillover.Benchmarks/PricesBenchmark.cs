using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>
/// The best slate at both prices against rank with GSP, at equal bids; and what GSP's prices cost in time.
/// </summary>
internal static class PricesBenchmark
{
    private const double MostTimeOverVcg = 2.5;

    public static void Run(string[] args)
    {
        var warm = Workloads.Names.SelectMany(name => SpeedBenchmark.Make(name, -1, 4)).ToList();
        Timing.WarmUp([.. warm, .. warm.Select(AtGsp)], SpeedBenchmark.Prove, 3);
        Report.Header("Workload", "Welfare", "Revenue, `vcg`", "Revenue, `gsp`", "Time of `gsp` over `vcg`");
        var slowest = 0.0;
        foreach (var name in Workloads.Names)
        {
            var auctions = SpeedBenchmark.Make(name, 1, name == "long" ? 100 : 300);
            var (rank, vcg, gsp) = (new List<Outcome>(), new List<Outcome>(), new List<Outcome>());
            var ratios = new List<double>();
            foreach (var auction in auctions)
            {
                rank.Add(Auctioneer.Run(auction with { Allocator = Allocator.Rank }));
                var ofVcg = Timing.Seconds(() => vcg.Add(Auctioneer.Run(auction)));
                ratios.Add(Timing.Seconds(() => gsp.Add(Auctioneer.Run(AtGsp(auction)))) / ofVcg);
            }

            var ratio = ratios.Order().ElementAt(ratios.Count / 2);
            slowest = Math.Max(slowest, ratio);
            Report.Row(
                $"`{name}`",
                Change(vcg, each => each.Welfare),
                Change(vcg, each => each.Revenue),
                Change(gsp, each => each.Revenue),
                Report.Times(ratio)
            );

            string Change(List<Outcome> outcomes, Func<Outcome, double> measure) =>
                $"{100 * (outcomes.Sum(measure) / rank.Sum(measure) - 1):+0.0;−0.0}%";
        }

        Console.WriteLine($"\nTarget of {MostTimeOverVcg}× at most: {Report.Met(slowest <= MostTimeOverVcg)}.");
    }

    private static Auction AtGsp(Auction auction) => auction with { Pricing = PricingRule.Gsp };
}
