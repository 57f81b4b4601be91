using Spillover.Analysis;

namespace Spillover.Tests.Analysis;

public class AuditTests
{
    [Theory]
    [InlineData("paper/rounded.json", "a2")]
    [InlineData("paper/set-packing.json", "a4")]
    public void It_finds_the_papers_examples(string example, string owner)
    {
        var call = Command("audit", Example(example));
        Assert.Equal(1, call.Exit);
        Assert.Contains(call.Lines[0]["witnesses"].AsArray(), witness =>
            (string)witness["kind"] == "click-rate-fell" && (string)witness["owner"] == owner
        );
    }

    [Fact]
    public void It_finds_a_lie_under_gsp_and_none_under_vcg()
    {
        var (gsp, vcg) = (
            Command("audit", Example("search.json"), "--allocator", "rank", "--format", "table"),
            Command("audit", Example("search.json"), "--format", "table")
        );
        Assert.Equal((1, 0), (gsp.Exit, vcg.Exit));
        Assert.Contains("a page by bidding", gsp.Output);
        Assert.Contains("Searched 6 of 6 owners", vcg.Output);
    }

    [Fact]
    public void A_truthful_outcome_has_no_witness() =>
        Auctions
            .Small.WithOrWithoutRules()
            .Holds(150, auction =>
            {
                var report = Auditor.Audit(auction, cancellationToken: Cancellation);
                Assert.Equal((report.Owners, 0), (report.OwnersSearched, report.RunsSkipped));
                Assert.True(!report.Outcome.Truthful || report.Witnesses.IsEmpty);
            });

    [Fact]
    public void Every_witness_can_be_replayed()
    {
        var found = 0;
        Auctions
            .Small.WithOrWithoutRules()
            .Holds(100, auction =>
            {
                auction = auction with { Allocator = Allocator.Rank };
                foreach (var witness in Auditor.Audit(auction, cancellationToken: Cancellation).Witnesses)
                {
                    var (before, after) = (Replay(witness.Before), Replay(witness.After));
                    Assert.True(
                        witness.Kind == WitnessKind.LiePays ? after.Utility > before.Utility : after.Rate < before.Rate
                    );
                    found++;

                    (double Rate, double Utility) Replay(Trial trial)
                    {
                        var bids = trial.Bids.ToDictionary();
                        var slots = Run(auction with
                        {
                            Ads =
                            [
                                .. auction.Ads.Select(ad =>
                                    ad with
                                    {
                                        Bid = bids.GetValueOrDefault(ad.Id, ad.Bid),
                                    }
                                ),
                            ],
                        }).Slots;
                        var own = auction
                            .Ads.Where(ad => (ad.Advertiser ?? ad.Id) == witness.Owner)
                            .Join(slots, ad => ad.Id, slot => slot.Ad, (ad, slot) => (ad, slot))
                            .ToList();
                        return (
                            own.Where(shown => bids.ContainsKey(shown.ad.Id)).Sum(shown => shown.slot.ClickRate),
                            own.Sum(shown => shown.slot.ClickRate * (double)(shown.ad.Bid - shown.slot.Price))
                        );
                    }
                }
            });
        Assert.True(found > 20);
    }

    [Fact]
    public void An_audit_that_runs_out_of_time_says_how_little_it_searched()
    {
        var report = Auditor.Audit(
            AuctionJson.Parse(File.ReadAllText(Example("search.json"))),
            TimeSpan.FromTicks(1),
            Cancellation
        );
        Assert.Equal((6, 0), (report.Owners, report.OwnersSearched));
    }
}
