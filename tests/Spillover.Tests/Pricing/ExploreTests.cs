using CsCheck;
using Spillover.Analysis;
using Spillover.Verification;

namespace Spillover.Tests.Pricing;

public class ExploreTests
{
    private static readonly Auction FourAds = Parse(
        """
        {'id': 'first', 'slots': [1, 0.8, 0.6, 0.4], 'explore': 1, 'exploreDrop': 0,
         'ads': [{'id': 'a', 'bid': 5, 'group': 'g'}, {'id': 'b', 'bid': 4, 'group': 'g'},
                 {'id': 'c', 'bid': 3}, {'id': 'd', 'bid': 2}, {'id': 'e', 'bid': 1}]}
        """
    );

    [Fact]
    public void An_explored_page_obeys_the_rules_keeps_its_prices_and_can_be_made_again() =>
        Gen.Select(Auctions.Small.OfEveryModel(), Gen.Int)
            .Holds(1500, (drawn, seed) =>
            {
                var auction = drawn with { Id = $"{seed}" };
                var usual = Run(auction);
                var exploring = auction with { Explore = 1 };
                var explored = Run(exploring);

                var oracle = new Oracle(auction);
                var slate = oracle.SlateOf(explored);
                Assert.True(oracle.IsValid(slate));
                Near(oracle.Welfare(slate), explored.Welfare);
                Assert.Subset(Bills(usual), Bills(explored));
                Assert.True(explored is { Explored: true, Optimal: false, Truthful: false });
                Assert.Equal(Shown(explored), Shown(Run(exploring.Shuffled(seed))));
                AssertConfirmed(exploring.WithOutcome(explored));
            });

    [Fact]
    public void The_share_is_kept_and_the_other_auctions_are_untouched()
    {
        var pairs = Ids(4000)
            .Select(auction =>
                (
                    Usual: Run(auction with { Explore = null, ExploreDrop = null }),
                    Own: Run(auction with { Explore = 0.1 })
                )
            )
            .ToList();

        Assert.InRange(pairs.Count(pair => pair.Own.Explored), 340, 460);
        Assert.All(pairs.Where(pair => !pair.Own.Explored), pair =>
            Assert.Equal(AuctionJson.Serialize(pair.Usual), AuctionJson.Serialize(pair.Own))
        );
    }

    [Fact]
    public void Each_order_that_obeys_the_rules_is_as_likely()
    {
        var apart = new Rules { MinGroupDistance = 2 };
        var orders = Ids(6000).CountBy(auction => Shown(Run(auction with { Rules = apart }))).ToList();

        // Of the 24 orders, half have 'a' beside 'b'.
        Assert.Equal(12, orders.Count);
        Assert.All(orders, order => Assert.InRange(order.Value, 420, 580));
    }

    [Fact]
    public void Rules_that_leave_few_orders_still_give_each_its_turn()
    {
        const int Slots = 16;
        Ad[] ads = [.. Enumerable.Range(1, Slots).Select(n => new Ad($"a{n}", n) { Slots = n <= 2 ? [1, 2] : [n] })];
        var pinned = FourAds with { Slots = [.. Enumerable.Repeat(1.0, Slots)], Ads = [.. ads] };
        var orders = Enumerable.Range(0, 60).CountBy(id => Shown(Run(pinned with { Id = $"{id}" }))).ToList();

        Assert.Equal(2, orders.Count);
        Assert.All(orders, order => Assert.InRange(order.Value, 18, 42));
    }

    [Fact]
    public void A_quarter_is_left_out_and_ads_move_up_unless_a_result_fills_the_hole()
    {
        var thinned = Ids(1000).Select(auction => auction with { ExploreDrop = null }).ToList();
        var alone = thinned.ConvertAll(auction => Shown(Run(auction)));
        Assert.InRange(alone.Average(page => page.Count('-')), 0.9, 1.1);
        Assert.All(alone, page => Assert.DoesNotMatch("- [a-e]", page));

        var results = Enumerable.Range(0, 4).Select(result => new OrganicResult($"r{result}"));
        var amongResults = thinned.Select(auction => Shown(Run(auction with { Organic = [.. results] })));
        Assert.Contains(amongResults, page => page.StartsWith("- a", StringComparison.Ordinal));

        var spaced = new Rules { MinAdDistance = 3 };
        var pages = thinned.Select(auction => Shown(Run(auction with { Rules = spaced })));
        Assert.Equal(
            ["- - - -", "a - - -", "a - - b", "b - - -", "b - - a"],
            pages.Distinct().Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void Exploring_needs_an_id_and_shares_from_0_to_1()
    {
        Assert.Contains("id: is required with explore", Refusal(FourAds with { Id = null, Explore = 0.01 }));
        Assert.Contains("explore: must be from 0 to 1, not 5", Refusal(FourAds with { Explore = 5 }));
        Assert.Contains("exploreDrop: must be from 0 to 1", Refusal(FourAds with { ExploreDrop = double.NaN }));
    }

    [Fact]
    public void An_explored_bill_at_another_price_is_wrong()
    {
        var record = RecordOf(FourAds);
        var price = RecordedOutcome.Of(record).Slots[0].Price.Value;

        Assert.Equal(price, Verify(record.WithPrice(0, price + 0.002m)).Faults.Single().RightPrice);
        Assert.Equal(Verdict.Wrong, Verify(record.Forged(outcome => outcome["unexplored"]["welfare"] = 1)).Verdict);
        Assert.Equal(Verdict.Unconfirmed, Verify(record.Forged(outcome => outcome["unexplored"] = null)).Verdict);
    }

    [Fact]
    public void An_audit_and_an_explanation_are_of_the_slate_before_it_is_randomised()
    {
        var audit = Auditor.Audit(FourAds, cancellationToken: Cancellation);
        var explanation = Explainer.Explain(FourAds, ["e"], Cancellation);

        Assert.Equal("a b c d", Shown(audit.Outcome));
        Assert.Equal("explore", explanation.Outcome.Warnings.Single().Path);
    }

    [Fact]
    public void The_cost_of_exploring_is_what_running_it_loses()
    {
        var auctions = Ids(3000).Select(auction => auction with { Explore = 0.2, ExploreDrop = 0.5 }).ToList();
        var comparison = new Comparison(new Mechanism(Allocator.Rank), new Mechanism(Allocator.Exact));
        auctions.ForEach(auction => comparison.Add(auction, Cancellation));
        var exact = comparison.Results()[1];

        // An ad is worth 3.5 on average, and the slots that 1 to 4 survivors fill add up to 1, 1.8, 2.4 and 2.8.
        const double Usual = 5 + 4 * 0.8 + 3 * 0.6 + 2 * 0.4;
        const double Explored = 3.5 * (4 * 1 + 6 * 1.8 + 4 * 2.4 + 2.8) / 16;
        Near(Usual, exact.Welfare.Value);
        Assert.Equal(0.2 * (Explored - Usual), exact.Exploring.Welfare.Difference, 2 * exact.Exploring.Welfare.Margin);
        Assert.InRange(exact.Exploring.Welfare.Margin, 0.001, 0.03);
    }

    [Fact]
    public async Task The_command_and_the_service_explore_alike()
    {
        var text = AuctionJson.Serialize(FourAds with { Explore = null, ExploreDrop = null });
        using var server = new ServerProcess(key: null, "--explore", "1", "--explore-drop", "0.5");
        var served = await server.Text("/v1/auctions", text);

        Assert.Equal(Piped(text, "run", "-", "--explore", "1", "--explore-drop", "0.5").Output.Trim(), served.Trim());
        Assert.True(System.Text.Json.JsonSerializer.Deserialize<Outcome>(served).Explored);
        Assert.Matches(",explored\n.*,true\n", Piped(text, "run", "-", "--explore", "1", "--format", "csv").Output);
    }

    private static IEnumerable<Auction> Ids(int count) =>
        Enumerable.Range(0, count).Select(id => FourAds with { Id = $"{id}" });

    private static HashSet<(string, decimal)> Bills(Outcome outcome) =>
        [.. outcome.Slots.Where(slot => slot.Ad is not null).Select(slot => (slot.Ad, slot.Price))];
}
