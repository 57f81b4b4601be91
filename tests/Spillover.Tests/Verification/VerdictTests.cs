using System.Text.Json.Nodes;
using CsCheck;
using Spillover.Synthetic;
using Spillover.Tests.Exact;
using Spillover.Verification;

namespace Spillover.Tests.Verification;

public class VerdictTests
{
    // a takes slot 1 and b slot 2. Under VCG they pay 2.5 and 2, and under GSP 3 and 2.
    private const string Three = "'slots':[1,0.5],'ads':[{'id':'a','bid':4},{'id':'b','bid':3},{'id':'c','bid':2}]";

    private static readonly Gen<Auction> OfEveryMechanism = Gen.Select(
        Gen.OneOf(Auctions.Any.OfEveryModel(), Auctions.Small.AsPods()),
        Mechanisms.Usual,
        (auction, mechanism) => auction with { Allocator = mechanism.Allocator, Pricing = mechanism.Pricing }
    );

    [Fact]
    public void A_right_bill_is_confirmed() =>
        OfEveryMechanism.Holds(4000, auction => AssertConfirmed(RecordOf(auction)));

    [Fact]
    public void A_price_that_is_off_by_two_thousandths_is_wrong_and_gets_the_right_one()
    {
        var forged = 0;
        Gen.Select(OfEveryMechanism, Gen.Int[0, 6], Property.OneOf(0.002m, -0.002m))
            .Holds(4000, (auction, place, change) =>
            {
                var outcome = Run(auction);
                var slot = outcome.Slots[place % outcome.Slots.Length];
                if (slot.Ad is null || slot.ClickRate < 1e-4 * outcome.Score)
                    return;

                var report = Verify(auction.WithOutcome(outcome).WithPrice(slot.Slot - 1, slot.Price + change));

                Assert.Equal(Verdict.Wrong, report.Verdict);
                Assert.All(report.Faults, fault => Assert.Equal((FaultKind.Price, slot.Ad), (fault.Kind, fault.Ad)));
                if (auction.Allocator == Allocator.Exact)
                    Assert.InRange(report.Faults[^1].RightPrice.Value - slot.Price, -0.0001m, 0.0001m);
                forged++;
            });
        Assert.True(forged > 1500);
    }

    [Fact]
    public void Any_slate_that_is_called_optimal_is_wrong_unless_it_is() =>
        Gen.Select(Auctions.Small.OfEveryModel(), Gen.Int[0, 100_000])
            .Holds(1500, (auction, place) =>
            {
                var oracle = new Oracle(auction);
                var slates = oracle
                    .Slates()
                    .Select(slate => slate.ToArray())
                    .OrderByDescending(slate => oracle.Score(slate));
                var shown = slates.Take(place % 20 + 1).Last();
                var slots = shown
                    .Select((ad, slot) => (Ad: auction.Ads.ElementAtOrDefault(ad), Slot: slot + 1))
                    .Where(each => each.Ad is not null)
                    .Select(each => $"{{'slot':{each.Slot},'ad':'{each.Ad.Id}','price':{each.Ad.Bid}}}");
                var claim = $"{{'slots':[{string.Join(',', slots)}],'optimal':true,'pricing':'first-price'}}";

                var report = Verify(auction with { Outcome = Parse($"{{'outcome':{claim}}}").Outcome });

                var isOptimal = oracle.Score(shown) * (1 + 1e-9) >= oracle.Best();
                Assert.Equal(isOptimal ? Verdict.Confirmed : Verdict.Wrong, report.Verdict);
                foreach (var fault in report.Faults)
                    Near(oracle.Best(), Auctioneer.Evaluate(auction, fault.BetterSlate).Score);
            });

    [Theory]
    [InlineData("merged-slate", FaultKind.Slate)]
    [InlineData("merged-price", FaultKind.Price)]
    [InlineData("merged-pairs", FaultKind.Slate)]
    [InlineData("merged-cascade", FaultKind.Slate)]
    [InlineData("merged-slot-ad", FaultKind.Slate)]
    [InlineData("merged-resets", FaultKind.Slate)]
    [InlineData("merged-organic", FaultKind.Slate)]
    [InlineData("merged-slow", FaultKind.Slate)]
    public void The_wrong_bills_of_version_0_3_are_called_wrong(string name, FaultKind kind)
    {
        var report = Verify(AuctionJson.Parse(Misbilled.Record(name).ToJsonString()));

        Assert.Equal(kind, Assert.Single(report.Faults).Kind);
    }

    [Theory]
    [InlineData("retail")]
    [InlineData("slot-ad")]
    [InlineData("dense")]
    [InlineData("flat")]
    public void A_full_size_bill_is_confirmed(string workload) =>
        AssertConfirmed(RecordOf(Workloads.Make(workload, 1, 0)));

    [Theory]
    [InlineData("welfare", "5.6", "The welfare is given as 5.6, but is 5.5.")]
    [InlineData("revenue", "3", "The revenue is given as 3, but is 3.5.")]
    [InlineData("score", "3", "The score is given as 3, but is 5.5.")]
    [InlineData("organicValueLost", "1", "The organic value lost is given as 1, but is 0.")]
    [InlineData("upperBound", "5", "The outcome says that no page can be worth more than 5.")]
    [InlineData("timedOut", "true", "The outcome is called truthful, but it timed out.")]
    [InlineData("slots.0.clickRate", "0.9", "The click rate of slot 1 is given as 0.9, but is 1.")]
    [InlineData("slots.0.organic", "'x'", "Slot 1 has the result 'x', but shows none.")]
    [InlineData("slots.0.slot", "3", "The page has no slot 3.")]
    [InlineData("slots.0.slot", "2", "Slot 2 is filled twice.")]
    [InlineData("slots.0.ad", "'z'", "'z' was shown, but is not in the auction.")]
    [InlineData("slots.1.ad", "'a'", "'a' was shown in slot 2 against the rule that an ad shows once.")]
    public void Each_false_claim_is_named(string path, string value, string message)
    {
        var steps = path.Split('.');
        var record = RecordOf(Parse($"{{{Three}}}"))
            .Forged(outcome =>
            {
                var owner = steps.Length == 1 ? outcome : outcome["slots"][int.Parse(steps[1], null)];
                owner[steps[^1]] = JsonNode.Parse(value.Replace('\'', '"'));
            });

        Assert.StartsWith(message, Assert.Single(Verify(record).Faults).Message);
    }

    [Theory]
    [InlineData(
        "vcg",
        "2.6",
        "'a' was charged 2.6 a click, which is too much. The right price is 2.5. That is what its "
            + "advertiser's bids cost the others, who would otherwise have 'b' in slot 1 and 'c' in slot 2."
    )]
    [InlineData(
        "gsp",
        "2.5",
        "'a' was charged 2.5 a click, which is too little. The right price is 3. At any lower "
            + "bid, a page with 'b' in slot 1 and 'a' in slot 2 would be better."
    )]
    public void A_wrong_price_is_explained(string pricing, string price, string message)
    {
        var record = RecordOf(Parse($"{{{Three},'pricing':'{pricing}'}}")).WithPrice(0, decimal.Parse(price, null));

        Assert.Equal(message, Assert.Single(Verify(record).Faults).Message);
    }

    [Theory]
    [InlineData("'optimal':true,'timedOut':true", "a", "2.4", Verdict.Confirmed)]
    [InlineData("'optimal':true,'timedOut':true", "a", "2.6", Verdict.Wrong)]
    [InlineData("'optimal':true,'timedOut':true", "c", "2", Verdict.Wrong)]
    [InlineData("'optimal':false,'timedOut':true,'upperBound':5.5", "c", "2", Verdict.Confirmed)]
    [InlineData("'optimal':false,'timedOut':true,'upperBound':5.4", "c", "2", Verdict.Wrong)]
    [InlineData("'optimal':false,'timedOut':true,'upperBound':5.5", "c", "2.1", Verdict.Wrong)]
    [InlineData("'optimal':false,'timedOut':true,'guarantee':0.6", "c", "2", Verdict.Confirmed)]
    [InlineData("'optimal':false,'timedOut':true,'guarantee':0.7", "c", "2", Verdict.Wrong)]
    public void An_outcome_that_timed_out_is_held_to_what_it_claims(
        string claims,
        string top,
        string price,
        Verdict verdict
    )
    {
        var slots = $"[{{'slot':1,'ad':'{top}','price':{price}}},{{'slot':2,'ad':'b','price':1}}]";
        var record = Parse($"{{{Three},'outcome':{{'slots':{slots},'allocator':'exact','pricing':'vcg',{claims}}}}}");

        Assert.Equal(verdict, Verify(record).Verdict);
    }

    [Fact]
    public void Wherever_the_limit_strikes_the_engine_claims_nothing_false() =>
        Gen.Select(Auctions.Sized(12, 30, 4, 6).OfEveryModel(), Gen.Int[5, 400], Gen.Bool)
            .Holds(300, (auction, microseconds, isGsp) =>
            {
                AssertConfirmed(
                    RecordOf(auction with
                    {
                        TimeLimit = TimeSpan.FromMicroseconds(microseconds),
                        Pricing = isGsp ? PricingRule.Gsp : PricingRule.Vcg,
                    })
                );
            });

    [Fact]
    public void Ranking_is_held_to_its_order()
    {
        var slots = "[{'slot':1,'ad':'b','price':2},{'slot':2,'ad':'a','price':3}]";
        var report = Verify(Parse($"{{{Three},'allocator':'rank','pricing':'gsp','outcome':{{'slots':{slots}}}}}"));

        Assert.Equal(
            "Ranking gives slot 1 to 'a', but that was not shown there.",
            Assert.Single(report.Faults).Message
        );
    }

    [Theory]
    [InlineData("'reserve':1", "an advertiser of several ads could withdraw one")]
    [InlineData("'weight':2", "an advertiser's ads differ in weight")]
    public void Truthful_is_held_to_its_conditions(string field, string objection)
    {
        var ads = $"[{{'id':'a','bid':2,'advertiser':'p',{field}}},{{'id':'b','bid':1,'advertiser':'p'}}]";
        var record = RecordOf(Parse($"{{'slots':1,'ads':{ads}}}")).Forged(outcome => outcome["truthful"] = true);

        Assert.Contains(objection, Assert.Single(Verify(record).Faults).Message);
    }

    [Fact]
    public void What_is_not_settled_is_unconfirmed_and_says_why()
    {
        var foreign = Parse($"{{{Three},'outcome':{{'Slots':[{{'slot':'2','ad':'c','price':1.2,'theirs':7}}]}}}}");
        var ofPaper = RecordOf(Parse($"{{{Three},'allocator':'single-slot'}}"));
        var hard = RecordOf(TimeLimitTests.Hard with { TimeLimit = TimeSpan.FromMilliseconds(20) })
            .Forged(outcome => outcome["upperBound"] = 98);
        var hurried = Verifier.Verify(hard, TimeSpan.FromTicks(1), Cancellation);

        Assert.Contains("doesn't name its allocator and pricing", Verify(foreign).Reason);
        Assert.Contains("'single-slot'", Verify(ofPaper).Reason);
        Assert.Contains("time limit", hurried.Reason);
        Assert.All([Verify(foreign), Verify(ofPaper), hurried], report =>
            Assert.Equal(Verdict.Unconfirmed, report.Verdict)
        );
    }

    [Theory]
    [InlineData("", "outcome: is required")]
    [InlineData(",'outcome':3", "outcome: must be an object")]
    [InlineData(",'outcome':{}", "outcome.slots: is required")]
    [InlineData(",'outcome':{'slots':[{'slot':1,'ad':'a'}]}", "outcome.slots[0].price: is required")]
    [InlineData(",'outcome':{'slots':[{'slot':1,'id':'a','price':1}]}", "outcome.slots[0].ad: is required")]
    [InlineData(",'outcome':{'slots':[],'pricing':'vgc'}", "outcome.pricing: 'vgc' is unknown")]
    public void What_is_no_record_is_refused_but_still_runs(string outcome, string fault)
    {
        var auction = Parse($"{{{Three}{outcome}}}");

        Assert.StartsWith(fault, Assert.Throws<InvalidAuctionException>(() => Verify(auction)).Message);
        Assert.Equal("a b", Shown(Run(auction)));
    }
}
