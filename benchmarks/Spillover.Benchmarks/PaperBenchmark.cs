using Spillover.OrTools;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>Each allocator's share of the optimum and its time with prices, beside its guarantee.</summary>
internal static class PaperBenchmark
{
    public static void Run(string[] args)
    {
        var page = Enumerable.Range(0, 50).Select(i => Workloads.Make("dense", 1, i, ads: 16, slots: 6)).ToList();
        var window = With(page, model => model with { Window = 1 });
        var reset = With(page, model => model with { Window = 2, EmptySlot = EmptySlot.Resets });
        var acyclic = With(page, model =>
            model with
            {
                Matrix = Workloads.Many(16, a => Workloads.Many(16, b => a < b ? model.Matrix[a][b] : 0)),
            }
        );
        var slotAd = Enumerable.Range(0, 50).Select(i => Workloads.Make("slot-ad", 1, i, ads: 16, slots: 6)).ToList();

        Report.Header("Auctions", "Allocator", "Guarantee", "Mean share", "Worst share", "Median time");
        Rows(
            "Full window",
            page,
            Allocator.Rank,
            Allocator.SingleSlot,
            Allocator.ColorCoding,
            Allocator.ColorCodingTruncated,
            Allocator.ColorCodingRounded,
            Allocator.SetPacking
        );
        Rows("Window 1", window, Allocator.ColorCoding, Allocator.ColorCodingTruncated, Allocator.SetPacking);
        Rows("Acyclic", acyclic, Allocator.Dag);
        Rows("Window 2, resets", reset, Allocator.Alternate);
        Rows("Slot-ad", slotAd, OrToolsAllocator.IntegerProgram);
    }

    private static List<Auction> With(List<Auction> auctions, Func<ClickModel, ClickModel> change) =>
        [.. auctions.Select(auction => auction with { Model = change(auction.Model!) })];

    private static void Rows(string name, List<Auction> auctions, params Allocator[] allocators)
    {
        foreach (var allocator in allocators.Prepend(Allocator.Exact))
        {
            List<Auction> runs = [.. auctions.Select(auction => auction with { Allocator = allocator })];
            var outcomes = new List<Outcome>();
            Timing.WarmUp(runs, auction => Auctioneer.Run(auction), 0.5);
            var timing = Timing.Of(runs, auction => outcomes.Add(Auctioneer.Run(auction)));
            var shares = outcomes
                .Zip(auctions, (outcome, auction) => outcome.Welfare / Auctioneer.Run(auction).Welfare)
                .ToList();
            var promise =
                outcomes.Min(outcome => outcome.Guarantee) is { } share ? Report.Percent(share)
                : outcomes[0].Confidence is { } chance ? $"100% with chance {Report.Percent(chance)}"
                : "none";
            Report.Row(
                name,
                $"`{allocator}`",
                promise,
                Report.Percent(shares.Average()),
                Report.Percent(shares.Min()),
                Report.Time(timing.Median)
            );
        }
    }
}
