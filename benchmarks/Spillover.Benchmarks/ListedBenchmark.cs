using System.Text;
using System.Text.Json;

namespace Spillover.Benchmarks;

/// <summary>Proposing slates against the auction, and running listed ones against their parse.</summary>
internal static class ListedBenchmark
{
    private const int Count = 300;
    private const int Proposed = 64;
    private const int Listed = 1000;

    public static void Run(string[] args)
    {
        var auctions = SpeedBenchmark.Make("retail", seed: 4, Count);
        var listed = auctions.Take(Count / 5).Select(auction => WithScored(auction, Listed)).ToList();
        var texts = listed.ToDictionary(each => each.Id!, each => Encoding.UTF8.GetBytes(AuctionJson.Serialize(each)));
        var second = auctions.ConvertAll(auction => WithScored(auction, Proposed));
        static void Propose(Auction auction) => Proposer.Propose(auction, Proposed);
        void Parse(Auction auction) => JsonDocument.Parse(texts[auction.Id!]).Dispose();
        void ReadAndRun(Auction auction) => Auctioneer.Run(AuctionJson.Parse(texts[auction.Id!]));

        Report.Header("On `retail`", "Median", "Against", "Its median", "Ratio");
        Row($"Proposing {Proposed} slates", auctions, Propose, "The auction", SpeedBenchmark.Prove);
        Row($"The next {Proposed}", second, Propose, "The auction", each =>
            SpeedBenchmark.Prove(each with { Slates = default, Allocator = null })
        );
        Row("Running 1,000 listed slates", listed, SpeedBenchmark.Prove, "`JsonDocument.Parse`", Parse);
        Row("Reading and running them", listed, ReadAndRun, "`JsonDocument.Parse`", Parse);
    }

    /// <summary>The auction's own model stands in for the caller's. A network gives single precision.</summary>
    private static Auction WithScored(Auction auction, int count) =>
        Proposer
            .Run(
                auction,
                slates =>
                    slates.Select(slate =>
                        Auctioneer.Evaluate(auction, slate).ClickRates.Select(rate => Math.Round(rate, 7))
                    ),
                count,
                rounds: 1
            )
            .Scored;

    private static void Row(
        string name,
        List<Auction> auctions,
        Action<Auction> work,
        string other,
        Action<Auction> yardstick
    )
    {
        Timing.WarmUp(auctions, work, seconds: 2);
        Timing.WarmUp(auctions, yardstick, seconds: 1);

        // In turns, since a virtual machine's speed drifts.
        var turns = auctions
            .Chunk(10)
            .Select(turn => (Ours: Timing.Of([.. turn], work).Median, Theirs: Timing.Of([.. turn], yardstick).Median))
            .ToList();
        var ours = turns.Select(turn => turn.Ours).Order().ElementAt(turns.Count / 2);
        var theirs = turns.Select(turn => turn.Theirs).Order().ElementAt(turns.Count / 2);
        Report.Row(name, Report.Time(ours), other, Report.Time(theirs), Report.Times(ours / theirs));
    }
}
