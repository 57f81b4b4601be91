using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Spillover.Synthetic;
using Spillover.Verification;

namespace Spillover.Tests.Pricing;

/// <summary>The slate at once, and its prices afterwards.</summary>
public class LaterTests
{
    private const string Three = "'slots':[1,0.5],'ads':[{'id':'a','bid':4},{'id':'b','bid':3},{'id':'c','bid':1}]";

    private static readonly Gen<Auction> Cases = Gen.Select(
        Gen.OneOf(Auctions.Any.OfEveryModel(), Auctions.Small.AsPods()),
        Mechanisms.Usual,
        Property.OneOf(0, 0, 1),
        (auction, way, explore) =>
            auction with
            {
                Id = "x",
                Allocator = way.Allocator,
                Pricing = way.Pricing,
                Explore = explore,
            }
    );

    [Fact]
    public void A_record_gets_the_very_outcome_that_it_would_have_got_at_once() => Cases.Holds(1000, auction =>
        {
            var atOnce = Run(auction);
            var record = AuctionJson.Parse(AuctionJson.Serialize(Later(auction)));
            var pending = JsonNode.Parse(record.Outcome.Value.GetRawText());

            Assert.True((bool)pending["pricesPending"]);
            Assert.DoesNotMatch("\"(price|revenue)\"", pending.ToJsonString());
            AssertConfirmed(record);
            Assert.Equal(AuctionJson.Serialize(atOnce), AuctionJson.Serialize(Price(record)));
        });

    [Fact]
    public void So_does_each_clicked_ad_alone() =>
        Cases.Holds(500, auction => AssertEachAdAlone(auction, verifies: true));

    [Fact]
    public void And_so_at_full_size()
    {
        foreach (var name in Workloads.Names.Except(["long"]))
        {
            AssertEachAdAlone(Workloads.Make(name, 1, 0), verifies: false);
            AssertEachAdAlone(Workloads.Make(name, 1, 1) with { Pricing = PricingRule.Gsp }, verifies: false);
        }
    }

    /// <summary>The oracle gives what each owner adds to the best slate, which is what VCG leaves it.</summary>
    [Fact]
    public void On_a_worse_slate_each_owner_keeps_what_the_best_would_have_left_it()
    {
        var worse = 0;
        Gen.Select(Auctions.Small.OfEveryModel(), Gen.Int.NonNegative)
            .Holds(1000, (auction, pick) =>
            {
                var oracle = new Oracle(auction);
                var slates = oracle.Slates().Select(slate => slate.ToArray()).ToList();
                var slate = slates[pick % slates.Count];
                string[] ids = [.. slate.Select(ad => ad < 0 ? null : auction.Ads[ad].Id)];

                var outcome = Price(Showing(auction, ids));

                Assert.Equal(ids, outcome.Slots.Select(slot => slot.Ad));
                AssertConfirmed(auction.WithOutcome(outcome));
                worse += outcome.Optimal ? 0 : 1;
                var shown = outcome.Slots.Where(slot => slot.Ad is not null);
                foreach (var slots in shown.GroupBy(slot => Oracle.Owner(AdOf(slot))))
                {
                    var added = oracle.Best() - new Oracle(auction.AtReserves(slots.Key)).Best();
                    var surplus = slots.Sum(slot => KeptAt(slot, AdOf(slot).Reserve ?? auction.Reserve));
                    Assert.Equal(Math.Min(added, surplus), slots.Sum(slot => KeptAt(slot, slot.Price)), 2e-5);
                }

                Ad AdOf(Placement slot) => auction.Ads.Single(ad => ad.Id == slot.Ad);

                double KeptAt(Placement slot, decimal price) =>
                    slot.ClickRate * (AdOf(slot).Weight ?? 1) * (double)(AdOf(slot).Bid - price);
            });
        Assert.True(worse > 300, "many slates must be worse than the best");
    }

    [Fact]
    public void The_manuals_example_of_a_worse_slate()
    {
        var outcome = Price(Showing(Parse($"{{{Three}}}"), "a", "c"));

        Assert.Equal([2m, 1m], outcome.Slots.Select(slot => slot.Price));
        Assert.Equal(
            (false, false, true, 5.5),
            (outcome.Optimal, outcome.Truthful, outcome.TimedOut, outcome.UpperBound)
        );
    }

    [Fact]
    public void The_manuals_commands_end_in_bills_that_are_confirmed()
    {
        using var folder = new Folder();

        var billed = RunManual("prices.md", folder)["price"].Output;

        Assert.Contains("3 confirmed", Piped(billed, "verify", "-").Error);
    }

    [Fact]
    public void The_slates_time_limit_is_not_that_of_the_prices()
    {
        var auction = Workloads.Make("long", 1, 0);
        var record = Later(auction) with { TimeLimit = TimeSpan.FromTicks(1) };

        Assert.True(Price(record).Truthful);
        Assert.True(
            Auctioneer.Price(record, timeLimit: TimeSpan.FromTicks(1), cancellationToken: Cancellation).TimedOut
        );
    }

    [Theory]
    [InlineData("'slots':[{'slot':1,'ad':'a'},{'slot':2,'ad':'b'}]", null, "'b' breaks rules.maxAds in slot 2")]
    [InlineData("'slots':[{'slot':3,'ad':'a'}]", null, "the page has slots 1 to 2")]
    [InlineData("'slots':[{'slot':1,'ad':'z'}]", null, "'z'")]
    [InlineData("'slots':[{'slot':1,'ad':'a'}]", "b", "'b' was not shown")]
    [InlineData("'slots':[{'slot':1,'ad':'a'}],'explored':true", null, "outcome.unexplored: is required")]
    [InlineData("'slots':[{'slot':1,'ad':'a'}],'explored':true,'unexplored':{'slots':[]}", null, "had not won")]
    [InlineData("'slots':[],'model':'0123456789ab'", null, "names the model file '0123456789ab'")]
    [InlineData("'slots':[],'allocator':'theirs'", null, "'theirs'")]
    public void What_cannot_be_billed_is_refused(string outcome, string? ad, string fault)
    {
        var record = Parse($"{{{Three},'rules':{{'maxAds':1}},'outcome':{{{outcome}}}}}");

        Assert.Contains(fault, Assert.Throws<InvalidAuctionException>(() => Price(record, ad)).Message);
    }

    [Fact]
    public void A_pending_price_is_never_read_as_0()
    {
        var record = Later(Parse($"{{{Three}}}"));
        var text = AuctionJson.Serialize(record);
        var outcome = record.Outcome.Value.Deserialize<Outcome>();

        Assert.True(outcome.PricesPending && outcome.Slots.All(slot => slot.PricePending));
        Assert.Contains(",1,a,1,,5.5,,true,", Piped(text, "run", "-", "--format", "csv").Output);
        Assert.Contains("prices are pending", Piped(text, "run", "-", "--format", "table").Output);
        Assert.Contains("'spillover price --record'", Piped(text, "compare", "-", "--mechanism", "logged").Error);
        Assert.Equal(2, (int)Piped(text, "explain", "-").Lines[0]["ads"][0]["price"]);
        Assert.Equal(0, Piped(text, "audit", "-").Exit);
        Assert.Equal(Verdict.Wrong, Verify(record.Forged(json => json["truthful"] = true)).Verdict);
        Assert.Equal(Verdict.Wrong, Verify(record.Forged(json => json["slots"][0]["price"] = 3)).Verdict);
    }

    [Fact]
    public async Task The_command_and_the_service_take_both_steps()
    {
        var file = Example("search.json");
        var record = Command("run", file, "--prices", "later", "--record").Output;
        var clicked = Piped(record, "price", "-", "--ad", "harbour-hotel").Output;
        using var server = new ServerProcess(null, "--time-limit-ms", "10000", "--price-time-limit-ms", "10000");
        var served = await server.Text("/v1/auctions?prices=later&record=true", File.ReadAllText(file));

        Assert.Equal(Command("run", file).Output, Piped(record, "price", "-").Output);
        Assert.Equal(Command("run", file).Output, await server.Text("/v1/prices", served));
        Assert.Equal(clicked, await server.Text("/v1/prices?ad=harbour-hotel", served));
        Assert.Contains("1 confirmed", Piped(await server.Text("/v1/prices?record=true", served), "verify", "-").Error);
        foreach (var path in (string[])["/v1/auctions?prices=never", "/v1/prices?ads=a", "/v1/prices?ad=nobody"])
            Assert.Equal(HttpStatusCode.BadRequest, (await server.Post(path, served)).StatusCode);
    }

    private static Auction Later(Auction auction) => RecordOf(auction with { Prices = PriceTiming.Later });

    private static Outcome Price(Auction record, string ad = null) =>
        Auctioneer.Price(record, ad, TimeSpan.FromMinutes(5), Cancellation);

    /// <summary>The record of a slate that a time-out left.</summary>
    private static Auction Showing(Auction auction, params string[] ads)
    {
        var slots = ads.Select((ad, slot) => new { slot = slot + 1, ad });
        return auction with { Outcome = JsonSerializer.SerializeToElement(new { slots, timedOut = true }) };
    }

    private static void AssertEachAdAlone(Auction auction, bool verifies)
    {
        var record = Later(auction);
        var owners = auction.Ads.ToDictionary(ad => ad.Id, Oracle.Owner);
        var atOnce = Run(auction).Slots.Where(slot => slot.Ad is not null).ToList();
        foreach (var clicked in atOnce)
        {
            var outcome = Price(record, clicked.Ad);

            var priced = outcome.Slots.Where(slot => slot is { Ad: not null, PricePending: false });
            Assert.Equal(atOnce.Where(slot => owners[slot.Ad] == owners[clicked.Ad]), priced);
            if (verifies)
                AssertConfirmed(auction.WithOutcome(outcome));
        }
    }
}
