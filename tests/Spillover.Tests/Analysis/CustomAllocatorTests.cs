using CsCheck;
using Spillover.Analysis;
using Spillover.Synthetic;

namespace Spillover.Tests.Analysis;

public class CustomAllocatorTests
{
    private static readonly Allocator ByBid = Allocator.Custom("by-bid", (auction, _) =>
        [
            .. auction
                .Ads.Where(ad => ad.Bid >= (ad.Reserve ?? auction.Reserve))
                .OrderByDescending(ad => ad.Bid)
                .Take(auction.Slots.Length)
                .Select(ad => ad.Id),
        ]
    );

    [Fact]
    public void A_slate_is_taken_exactly_if_the_exhaustive_search_allows_it_and_nothing_false_is_claimed_of_it()
    {
        var (taken, refused) = (0, 0);
        Gen.Select(Auctions.Small.OfEveryModel(), Gen.Int.Uniform)
            .Holds(4000, (auction, seed) =>
            {
                var random = new Random(seed);
                int[] slate =
                [
                    .. auction.Slots.Select(_ => random.Next(3) == 0 ? -1 : random.Next(-1, auction.Ads.Length)),
                ];
                var oracle = new Oracle(auction);
                auction = auction with
                {
                    Allocator = Fixed([.. slate.Select(ad => ad < 0 ? null : auction.Ads[ad].Id)]),
                };
                if (!oracle.Slates().Any(allowed => allowed.SequenceEqual(slate)))
                {
                    refused++;
                    Assert.StartsWith("slate[", Refusal(auction));
                    return;
                }

                taken++;
                var outcome = Run(auction);
                Near(oracle.Score(oracle.SlateOf(outcome)), outcome.Score);
                AtLeast(oracle.Best(), outcome.Optimal ? outcome.Score : outcome.UpperBound);
                Assert.Equal(
                    (PricingRule.FirstPrice, false, null),
                    (outcome.Pricing, outcome.Truthful, outcome.Guarantee)
                );
                Near(outcome.Welfare, outcome.Revenue);
            });
        Assert.True(Math.Min(taken, refused) > 1000);
    }

    [Fact]
    public void Every_fault_of_a_slate_is_named()
    {
        var auction = Parse(
            """
            {'slots':6,'reserve':1,'rules':{'maxPerGroup':1,'maxDuration':30},'ads':[
              {'id':'a','bid':2,'group':'g','duration':20},{'id':'b','bid':2,'group':'g','duration':20},
              {'id':'c','bid':0},{'id':'d','bid':2,'slots':[1]}]}
            """
        );
        var errors = Assert
            .Throws<InvalidAuctionException>(() =>
                Run(auction with { Allocator = Fixed("a", "b", "c", "d", "a", "z", null) })
            )
            .Errors;
        Assert.Equal(
            [
                "slate: has 7 slots, but the page has 6",
                "slate[1]: 'b' breaks rules.maxPerGroup and rules.maxDuration in slot 2",
                "slate[2]: 'c' bids under its reserve",
                "slate[3]: 'd' breaks ads[].slots in slot 4",
                "slate[4]: 'a' is shown twice",
            ],
            errors.Where(error => error.Path != "slate[5]").Select(error => error.ToString())
        );
        Assert.Contains("'z'", errors.Single(error => error.Path == "slate[5]").Message);
        Assert.Contains("not null", Refusal(auction with { Allocator = Fixed(null) }));
    }

    [Fact]
    public void It_gets_no_price_that_would_need_a_proof_and_no_built_in_name()
    {
        Assert.All([PricingRule.Vcg, PricingRule.Gsp], pricing =>
            Assert.Contains(
                "use first-price",
                Refusal(Parse("{'slots':1,'ads':[]}") with { Allocator = ByBid, Pricing = pricing })
            )
        );
        Assert.Throws<ArgumentException>(() => Allocator.Custom("Exact", (_, _) => []));
    }

    [Fact]
    public void It_may_call_the_engine_and_is_then_compared_as_the_allocator_that_it_calls()
    {
        var wrapper = Allocator.Custom("wrapper", (auction, cancellation) =>
            [.. Auctioneer.Run(auction, cancellation).Slots.Select(slot => slot.Ad)]
        );
        var comparison = new Comparison(
            new Mechanism(Allocator.Exact, PricingRule.FirstPrice),
            new Mechanism(wrapper),
            new Mechanism(ByBid)
        );
        for (var i = 0; i < 30; i++)
            comparison.Add(Workloads.Make("retail", 1, i, 12, 4), Cancellation);
        var results = comparison.Results();
        Assert.Equal(("wrapper:first-price", 0.0), (results[1].Mechanism.ToString(), results[1].Revenue.Difference));
        Assert.True(results[2].Welfare.Difference + results[2].Welfare.Margin < 0);
    }

    [Fact]
    public void An_audit_tells_a_monotone_one_from_one_that_is_not()
    {
        var auction = Parse("{'slots':[1,0.5],'ads':[{'id':'a','bid':3},{'id':'b','bid':2},{'id':'c','bid':1}]}");
        var lowest = Allocator.Custom("lowest", (auction, _) => [auction.Ads.MinBy(ad => ad.Bid).Id]);
        bool Falls(Allocator allocator) =>
            Auditor
                .Audit(auction with { Allocator = allocator }, null, Cancellation)
                .Witnesses.Any(witness => witness.Kind == WitnessKind.ClickRateFell);
        Assert.Equal((false, true), (Falls(ByBid), Falls(lowest)));
    }

    private static Allocator Fixed(params string[] slate) => Allocator.Custom("fixed", (_, _) => slate);
}
