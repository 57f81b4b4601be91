using CsCheck;
using Spillover.Analysis;
using Spillover.Compilation;
using Spillover.Runtime;
using Spillover.Synthetic;

namespace Spillover.Tests.Exact;

public class ThresholdTests
{
    private const decimal Step = 0.000001m;

    [Fact]
    public void Under_rank_a_loser_wins_at_its_threshold_and_not_below() =>
        Auctions
            .Small.OfEveryModel()
            .Holds(750, drawn =>
            {
                var auction = drawn with { Allocator = Allocator.Rank };
                foreach (var loser in Losers(auction))
                    AssertWinsFrom(auction, loser, below: Step);
            });

    /// <summary>At a tie, or within the solver's tolerance of one, a rerun may go either way.</summary>
    [Fact]
    public void Under_exact_it_does_so_but_for_a_tie() =>
        Gen.OneOf(Auctions.Small.OfEveryModel(), Auctions.Crowded.OfEveryModel(), Auctions.Small.AsPods())
            .Holds(1500, auction =>
            {
                foreach (var loser in Losers(auction))
                    AssertWinsFrom(auction, loser, below: 2 * Step + Leeway(auction, loser));
            });

    /// <summary>Here most losers share a probe, or lie between two.</summary>
    [Theory]
    [InlineData("search")]
    [InlineData("retail")]
    [InlineData("feed")]
    [InlineData("shop")]
    [InlineData("pod")]
    [InlineData("mixed")]
    public void Shared_probes_give_what_rerunning_the_auction_does(string name)
    {
        for (var index = 0; index < (name == "mixed" ? 30 : 2) * Property.Scale; index++)
        {
            var drawn = name == "mixed" ? MixedWorkload.Make(1, index) : Workloads.Make(name, 1, index, 120, 5);
            if (drawn.Slots.Length > 6)
                continue;
            var auction = drawn with { Reserve = index % 2, TimeLimit = TimeSpan.FromMinutes(5) };
            using var scratch = Scratch.Take();
            var reruns = new ThresholdSearch(
                Market.Compile(auction, scratch),
                new Deadline(auction.TimeLimit, Cancellation)
            );
            foreach (var loser in Losers(auction).Where((_, place) => place < 20 || place % 10 == 0))
            {
                var expected = reruns.Find(auction.Ads.IndexOf(loser.Ad)).Bid ?? -1;
                var error = Step + Leeway(auction, loser);
                Assert.InRange(loser.Threshold.Bid ?? -1, expected - error, expected + error);
            }
        }
    }

    [Fact]
    public void Asked_for_alone_they_are_those_of_the_explanation() =>
        Gen.OneOf(Auctions.Small.OfEveryModel(), Auctions.Small.AsPods())
            .Holds(200, auction =>
            {
                var expected = Losers(auction).ToDictionary(loser => loser.Ad.Id, loser => loser.Threshold);

                var found = Explainer.FindThresholds(auction, auction.Ads.Select(ad => ad.Id), null, Cancellation);

                Assert.Equal(expected, found);
            });

    private static IEnumerable<AdExplanation> Losers(Auction auction) =>
        Explainer
            .ExplainSome(auction, [], allThresholds: true, null, Cancellation)
            .Ads.Where(ad => ad.Threshold is not null);

    /// <summary>What moves the score by twice the tolerance, in the slate that the loser would get.</summary>
    private static decimal Leeway(Auction auction, AdExplanation loser)
    {
        if (loser.Threshold.Slots.IsEmpty)
            return 0;
        var value = Auctioneer.Evaluate(auction, loser.Threshold.Slots);
        var clicks = value.ClickRates[loser.Threshold.Slots.IndexOf(loser.Ad.Id)];
        return (decimal)Math.Min(4e-10 * Run(auction).Score / (clicks * (loser.Ad.Weight ?? 1)), 1e9);
    }

    private static void AssertWinsFrom(Auction auction, AdExplanation loser, decimal below)
    {
        bool Wins(decimal bid) =>
            Run(auction.WithBid(auction.Ads.IndexOf(loser.Ad), Math.Round(bid, 6, MidpointRounding.ToZero)))
                .Slots.Any(slot => slot.Ad == loser.Ad.Id && slot.ClickRate > 0);

        var least = loser.Threshold.Bid ?? 1_000_000_000 + Step;
        Assert.False(loser.Threshold.TimedOut);
        Assert.True(loser.Threshold.Bid is null || Wins(least), $"{loser.Ad.Id} loses at {least}");
        Assert.DoesNotContain([least - below, least * 0.99m, least / 2, least / 5, 0.5m, 1.5m, 3.5m, 20], bid =>
            bid >= 0 && bid <= least - below && Wins(bid)
        );
    }
}
