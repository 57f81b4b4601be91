using CsCheck;
using Spillover.Verification;

namespace Spillover.Tests.Verification;

/// <summary>The verifier's own search and bound, against trying every slate.</summary>
public class SearchTests
{
    private static readonly Gen<Auction> Lists = Gen.OneOf(Auctions.Any.OfEveryKind(), Auctions.Small.AsPods());
    private static readonly Gen<Auction> GridsAndPromoted = Auctions.Any.AsGridsOrPromoted();

    [Fact]
    public void It_finds_the_best_slate_at_any_tolls_and_detail() =>
        Seeded(Lists)
            .Holds(3000, test =>
            {
                var (page, oracle, random) = (new Page(test.Auction), new Oracle(test.Auction), new Random(test.Seed));
                var rules = new RuleBook(page);
                var clock = new Clock(TimeSpan.MaxValue, Cancellation);
                var values = page.Values();
                var eligible = Enumerable.Range(0, page.Ads).Where(page.IsEligible);
                var field = new Field(values, [.. eligible.OrderByDescending(ad => values[ad])]);
                var penalties = new Penalties(page, rules);
                var scale = random.NextDouble();
                penalties.Tolls = [.. penalties.Tolls.Select(_ => scale * random.Next(2) * random.NextDouble())];
                var detail = random.Next(2) == 0 ? random.Next(4) : page.Ads;
                var penalised = new Bound(page, rules, field, penalties.OfAds(), detail, clock);
                var unpenalised = new Bound(page, rules, field, new double[page.Ads], detail, clock);

                // With a floor just under the optimum, any bound on the way to it that is too low loses it.
                var best = oracle.Best();
                var goal = new Goal(floor: best * (1 - 1e-9) - 1e-12);
                new Search(page, rules, field, penalised, unpenalised, clock).Run(
                    goal,
                    penalties.Allowance,
                    long.MaxValue
                );

                Assert.True(goal.Found is not null && oracle.IsValid(goal.Found));
                Near(best, oracle.Score(goal.Found));
            });

    [Fact]
    public void It_finds_the_best_grid_and_the_best_page_that_shows_a_product_once() =>
        GridsAndPromoted.Holds(3000, auction =>
        {
            var (page, oracle) = (new Page(auction), new Oracle(auction));
            var searcher = new Searcher(page, new RuleBook(page), new Clock(TimeSpan.MaxValue, Cancellation));
            var best = oracle.Best();

            var found = searcher.Find(page.Values(), new Goal(floor: best * (1 - 1e-9) - 1e-12));

            Assert.True(found is not null && oracle.IsValid(found));
            Near(best, oracle.Score(found));
        });

    [Fact]
    public void It_has_the_rules_and_click_rates_of_the_oracle()
    {
        var broken = 0;
        Seeded(Gen.OneOf(Lists, GridsAndPromoted))
            .Holds(4000, test =>
            {
                var (page, oracle, random) = (new Page(test.Auction), new Oracle(test.Auction), new Random(test.Seed));
                int[] slate = [.. test.Auction.Slots.Select(_ => random.Next(2) == 0 ? -1 : random.Next(-1, page.Ads))];
                var rules = new RuleBook(page);
                var obeys = slate
                    .Index()
                    .All(slot => slot.Item < 0 || rules.Broken(slate, slot.Index, slot.Item) is null);

                Assert.Equal(oracle.IsValid(slate), obeys);
                Assert.All(page.ClickRates(slate), (rate, slot) => Near(oracle.Rate(slate, slot), rate));
                broken += obeys ? 0 : 1;
            });
        Assert.True(broken > 500, "many slates must break a rule");
    }

    [Fact]
    public void It_calls_nothing_of_the_engine_that_works_out_a_number()
    {
        var files = Directory.GetFiles(Path.Combine(Root, "src", "Spillover.Verification"), "*.cs");
        var calls = files
            .SelectMany(File.ReadLines)
            .Where(line => line.Contains("Auctioneer.", StringComparison.Ordinal));

        Assert.Equal(["Auctioneer.Check(record);"], calls.Select(line => line.Trim()));
        Assert.DoesNotContain(
            "Verification",
            File.ReadAllText(Path.Combine(Root, "src", "Spillover", "Spillover.csproj"))
        );
    }

    private static Gen<(Auction Auction, int Seed)> Seeded(Gen<Auction> auctions) => auctions.Select(Gen.Int.Uniform);
}
