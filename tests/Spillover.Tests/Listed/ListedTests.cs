using System.Collections.Immutable;
using CsCheck;
using Spillover.Analysis;
using Spillover.Verification;

namespace Spillover.Tests.Listed;

/// <summary>The allocator that takes the best of a caller's slates.</summary>
public class ListedTests
{
    private const string Two = """
        {'slots':2,'ads':[{'id':'a','bid':4},{'id':'b','bid':3},{'id':'c','bid':2},{'id':'d','bid':9}],'slates':[
         {'ads':['a','b'],'clickRates':[0.2,0.1]},{'ads':['b','c'],'clickRates':[0.2,0.1]},{'ads':['a','c'],
         'clickRates':[0.2,0.1]}]}
        """;

    private static readonly Gen<PricingRule> AnyPricing = Gen.Enum<PricingRule>();

    // A listed rate is at most 1, which neighbours that help could pass.
    private static readonly Gen<Auction> Cases = Auctions
        .Sized(1, 5, 1, 4)
        .OfEveryModel()
        .Where(auction => EverySlate(auction).All(slate => slate.ClickRates.All(rate => rate <= 1)));

    [Fact]
    public void Listing_every_slate_at_the_models_rates_gives_the_bills_of_exact() =>
        Gen.Select(Cases, AnyPricing)
            .Holds(1500, (auction, pricing) =>
            {
                auction = auction with { Pricing = pricing };
                var exact = Run(auction);
                var listed = Run(auction with { Slates = EverySlate(auction), SlatesIgnoreBids = true });

                Near(exact.Score, listed.Score);
                Assert.Equal(
                    ("listed", true, exact.Truthful),
                    (listed.Allocator.Name, listed.Optimal, listed.Truthful)
                );

                // A tie may go another way, so the solver is given the listed winner to price.
                var shown = auction.WithOutcome(listed).Forged(outcome => outcome["allocator"] = "exact");
                var priced = Auctioneer.Price(shown, cancellationToken: Cancellation);
                foreach (
                    var (ours, theirs) in listed.Slots.Zip(priced.Slots).Where(slot => slot.First.ClickRate > 1e-3)
                )
                {
                    Near(theirs.ClickRate, ours.ClickRate);
                    Assert.Equal((double)theirs.Price, (double)ours.Price, 2e-6 + 1e-5 * exact.Score);
                }
            });

    [Fact]
    public void Any_list_is_confirmed_priced_later_alike_and_the_same_in_any_order() =>
        Gen.Select(Cases, AnyPricing, Gen.Int.Uniform)
            .Holds(1000, (auction, pricing, seed) =>
            {
                var random = new Random(seed);
                auction = WithSomeSlates(auction, random) with { Pricing = pricing };
                var bill = AuctionJson.Serialize(Run(auction) with { Warnings = [] });
                var later = RecordOf(auction with { Prices = PriceTiming.Later });
                var shuffled = auction with { Slates = [.. auction.Slates.OrderBy(_ => random.Next())] };

                AssertConfirmed(AuctionJson.Parse(AuctionJson.Serialize(RecordOf(auction))));
                Assert.Equal(
                    bill,
                    AuctionJson.Serialize(Auctioneer.Price(later, null, null, Cancellation) with { Warnings = [] })
                );
                Assert.Equal(bill, AuctionJson.Serialize(Run(shuffled) with { Warnings = [] }));
            });

    [Fact]
    public void No_lie_pays_where_it_is_called_truthful() =>
        Gen.Select(Cases, Gen.Int.Uniform)
            .Holds(60, (auction, seed) =>
            {
                var report = Auditor.Audit(
                    WithSomeSlates(auction, new Random(seed)) with
                    {
                        SlatesIgnoreBids = true,
                    },
                    null,
                    Cancellation
                );
                Assert.True(!report.Outcome.Truthful || report.Witnesses.IsEmpty);
            });

    [Fact]
    public void An_explanation_has_the_listed_pivots_and_names_an_ad_that_no_slate_shows()
    {
        var explanation = Explainer.ExplainSome(Parse(Two), [], allThresholds: true, null, Cancellation);
        var ads = explanation.Ads.ToDictionary(ad => ad.Ad.Id);

        // Without a's bid, the others would have 0.8 in place of 0.3. Without b's, they would have 1 in place of 0.8.
        Assert.Equal([2.5m, 2m], explanation.Outcome.Slots.Select(slot => slot.Price));
        Assert.Equal((true, false), (explanation.Outcome.Optimal, explanation.Outcome.Truthful));
        Assert.Equal(["b", "c"], ads["a"].Pivot.Slots.AsEnumerable());
        Assert.InRange(ads["c"].Threshold.Bid.Value, 3m, 3.000001m);
        Assert.Equal((ReasonKind.NotListed, null), (ads["d"].Reasons.Single().Kind, ads["d"].Threshold.Bid));
        var text = Piped(Two.Replace('\'', '"'), "explain", "-", "--format", "table").Output;
        Assert.Contains("Click rate 20%, as listed.", text);
        Assert.Contains("The best of the list", text);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(
        "'reserve':2.5,",
        "passed over 2 of 3 slates; in slates[1], 'c' bids under its reserve|each of 'a' and 'b'"
    )]
    [InlineData(
        "'rules':{'maxAds':1},",
        "so no ad is shown, and no click rate is known; in slates[0], 'b' breaks rules.maxAds in slot 2"
    )]
    [InlineData("'allocator':'exact',", "has no effect with the exact allocator")]
    public void What_the_list_lacks_gets_a_warning(string fields, string expected)
    {
        var warnings = Run("{" + fields + Two[1..]).Warnings;
        var parts = expected.Split('|', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(parts.Length, warnings.Length);
        Assert.All(parts.Zip(warnings), pair => Assert.Contains(pair.First, pair.Second.Message));
    }

    [Theory]
    [InlineData("{'ads':['a'],'clickRates':[0,0]}", "slates[0].ads: needs one for each of the page's 2 slots, not 1")]
    [InlineData(
        "{'ads':['a',null],'clickRates':[0,0,0]}",
        "slates[0].clickRates: needs one for each of the page's 2 slots, not 3"
    )]
    [InlineData("{'ads':['a',null]}", "slates[0].clickRates: is required")]
    [InlineData("{'ads':['a','x'],'clickRates':[0,0]}", "slates[0].ads[1]: no ad has the id 'x'")]
    [InlineData("{'ads':['a','a'],'clickRates':[0,0]}", "slates[0].ads[1]: 'a' is shown twice")]
    [InlineData("{'ads':['a','r'],'clickRates':[0,0]}", "slates[0].ads[1]: 'r' is an organic result")]
    [InlineData("{'ads':['a',null],'clickRates':[0,1.5]}", "slates[0].clickRates[1]: must be from 0 to 1, not 1.5")]
    [InlineData("{'ads':['a',null],'clickRates':[NaN,0]}", "slates[0].clickRates[0]: must be a finite number")]
    [InlineData("['a',null]", "slates[0]: must be an object with ads and clickRates")]
    [InlineData(
        "{'ads':['a',null],'clickRates':[1,0]},{'ads':['a',null],'clickRates':[0,0]}",
        "slates[1]: has the ads of slates[0], but other"
    )]
    public void A_bad_slate_is_refused_with_its_path(string slates, string fault) =>
        Assert.StartsWith(
            fault,
            Faults($"{{'slots':2,'ads':[{{'id':'a','bid':1}}],'organic':[{{'id':'r'}}],'slates':[{slates}]}}").Single()
        );

    [Fact]
    public void What_would_need_the_rates_of_other_slates_is_refused()
    {
        Assert.StartsWith("explore: can't go with listed", Faults("{'id':'x','explore':0.1," + Two[1..]).Single());
        Assert.StartsWith("slates: is required", Faults("{'slots':1,'ads':[],'allocator':'listed'}").Single());
        Assert.Throws<InvalidAuctionException>(() => Auctioneer.Evaluate(Parse(Two), ["d"]));
        Assert.Throws<ArgumentException>(() => new Comparison(new(Allocator.Rank), new(Allocator.Listed)));
        Assert.Contains("can't be listed", Command("compare", Example("first.json"), "--mechanism", "listed").Error);
    }

    [Fact]
    public void The_verifier_finds_a_worse_slate_one_that_is_not_listed_a_wrong_price_and_a_false_claim()
    {
        var record = RecordOf(Parse(Two));
        FaultKind KindOf(Auction forged) => Verify(forged).Faults[^1].Kind;

        Assert.Equal(FaultKind.Slate, KindOf(record.Forged(outcome => outcome["slots"][1]["ad"] = "c")));
        Assert.Equal(FaultKind.Rule, KindOf(record.Forged(outcome => outcome["slots"][1]["ad"] = "d")));
        Assert.Equal(2.5m, Verify(record.WithPrice(0, 2.4m)).Faults[^1].RightPrice);
        Assert.Equal(FaultKind.Truthful, KindOf(record.Forged(outcome => outcome["truthful"] = true)));
    }

    /// <summary>Those that break a rule too.</summary>
    private static ImmutableArray<ListedSlate> EverySlate(Auction auction)
    {
        var oracle = new Oracle(auction);
        IEnumerable<int[]> slates =
        [
            [],
        ];
        foreach (var _ in auction.Slots)
            slates =
                from top in slates
                from ad in Enumerable.Range(-1, auction.Ads.Length + 1)
                where ad < 0 || !top.Contains(ad)
                select (int[])[.. top, ad];
        return
        [
            .. slates.Select(slate => new ListedSlate(
                [.. slate.Select(ad => ad < 0 ? null : auction.Ads[ad].Id)],
                [.. slate.Select((_, slot) => oracle.Rate(slate, slot))]
            )),
        ];
    }

    /// <summary>With rates that follow no model, and often tie.</summary>
    private static Auction WithSomeSlates(Auction auction, Random random)
    {
        var some = EverySlate(auction).OrderBy(_ => random.Next()).Take(random.Next(30));
        return auction with
        {
            Slates =
            [
                .. some.Select(slate => slate with { ClickRates = [.. slate.Ads.Select(_ => random.Next(5) / 4.0)] }),
            ],
        };
    }
}
