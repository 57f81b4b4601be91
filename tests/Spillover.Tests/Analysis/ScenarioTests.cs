using Spillover.Analysis;
using Spillover.Analysis.Bidders;
using Spillover.Synthetic;

namespace Spillover.Tests.Analysis;

public sealed class ScenarioTests : IDisposable
{
    private static readonly Mechanism RankGsp = new(Allocator.Rank);
    private static readonly Mechanism FirstPrice = new(Allocator.Rank, PricingRule.FirstPrice);
    private static readonly Mechanism ExactGsp = new(Allocator.Exact, PricingRule.Gsp);

    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    // One slot. A bids f, and B's bid is spread evenly from 0 to 1, so A wins a share f of the auctions.
    // At the second price A pays f²/2 and B pays f(1 − f). At the first, A pays f² and B pays (1 − f²)/2.
    // At the logged f = 1, A pays 0.5 for clicks that are worth 1.
    [Theory]
    [InlineData(Aim.Spend, 125.0, 1.0, 0.375, 0.5625)]
    [InlineData(Aim.Spend, null, null, 0.5, 0.75)]
    [InlineData(Aim.Spend, 1e9, 0.5, 0.5, 2)]
    [InlineData(Aim.Spend, 0.0, null, 0, 0.5)]
    [InlineData(Aim.Return, null, null, 0.5, 0.625)]
    [InlineData(Aim.Return, 125.0, null, 0.375, 0.5625)]
    [InlineData(Aim.Fixed, 125.0, null, 0.5, 1)]
    public void A_market_solved_by_hand(Aim aim, double? budget, double? pacing, double second, double first)
    {
        var auctions = Enumerable.Range(0, 1000).Select(i => Duel($"{i}", (i + 0.5m) / 1000));
        var given = Given(auctions, FirstPrice, [new("A", aim) { Budget = (decimal?)budget, Pacing = pacing }]);

        Assert.True(given.HasSettled);
        Assert.Equal(second, given.Results[0].Revenue.Value, 0.005);
        Assert.Equal(first, given.Results[1].Revenue.Value, 0.005);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(2500)]
    public void Revenue_is_the_sum_of_the_budgets_when_all_bind_in_a_sample_too(int count)
    {
        var auctions = Market(count);
        var budgets = Spend(auctions, RankGsp)
            .Select(
                (owner, i) =>
                    new AdvertiserAim(owner.Key, Aim.Spend)
                    {
                        Budget = (decimal)(owner.Value.Spend * (0.5 + i % 3 * 0.1)),
                        Pacing = 1,
                    }
            )
            .ToList();
        var given = Given(auctions, FirstPrice, budgets);
        var all = (double)budgets.Sum(owner => owner.Budget);

        // The sample has its own share of the log's spend.
        Assert.True(given.HasSettled);
        Assert.Equal(Math.Min(count, 2000), given.Results[0].Auctions);
        Assert.All(given.Results, each =>
            Assert.Equal(all, count * each.Revenue.Value, (count > 2000 ? 0.015 : 0.002) * all)
        );
        Assert.Contains("check that its budgets are for the period of the log", given.Note);
    }

    [Theory]
    [InlineData(0.25, 0.25, false)]
    [InlineData(0.1, 0.2, true)]
    public void An_owner_that_can_buy_no_more_at_a_fifth_of_its_bids_asks_for_half_its_return(
        double price,
        double firstPrice,
        bool isNamed
    )
    {
        var auctions = Enumerable.Range(0, 200).Select(i => Duel($"{i}", (decimal)price * (i % 2 == 0 ? 0.9m : 1.1m)));
        var given = Given(auctions, FirstPrice, [new("A", Aim.Return)]);

        Assert.Equal(firstPrice, given.Results[1].Revenue.Value, 0.015);
        Assert.Equal(isNamed, given.Note.Contains("the return that 'A' would ask for"));
    }

    [Fact]
    public void The_range_is_what_plain_small_steps_come_to()
    {
        var auctions = Market(150);
        var logged = Spend(auctions, RankGsp);
        var factors = logged.ToDictionary(owner => owner.Key, _ => 1.0);
        var revenue = 0.0;
        for (var round = 0; round < 40; round++)
        {
            var now = Spend(auctions, ExactGsp, factors);
            revenue = now.Values.Sum(owner => owner.Spend) / auctions.Count;
            foreach (var (name, own) in now.Where(owner => logged.ContainsKey(owner.Key)))
                factors[name] *= Math.Pow(own.Worth / own.Spend * logged[name].Spend / logged[name].Worth, 0.5);
        }

        var comparison = Compared(auctions, RankGsp, ExactGsp);
        var range = comparison.Adapt(new AdaptOptions { OnlyScenarios = true }, Cancellation).Scenarios;
        Assert.Equal([("spend", true), ("return", true)], range.Select(each => (each.Bidders, each.HasSettled)));
        Assert.Equal(0, range[0].Results[1].Revenue.Difference, 0.002 * revenue);
        Assert.Equal(revenue, range[1].Results[1].Revenue.Value, 0.01 * revenue);
        Assert.NotEqual(revenue, comparison.Results()[1].Revenue.Value, 0.03 * revenue);
    }

    [Fact]
    public void Owners_with_few_wins_in_a_sample_still_keep_the_budgets_of_the_whole_log()
    {
        // Each has two auctions, so a sample has both of few, and none of many.
        var random = new Random(1);
        var auctions = Enumerable
            .Range(0, 6000)
            .Select(i => Duel($"{i}", (decimal)Math.Round(random.NextDouble(), 4), owner: $"A{i / 2}"));
        var given = Given(
            auctions,
            FirstPrice,
            Enumerable.Range(0, 3000).Select(i => new AdvertiserAim($"A{i}", Aim.Return))
        );

        Assert.True(given.HasSettled);
        Assert.Equal(0.625, given.Results[1].Revenue.Value, 0.02);
    }

    [Fact]
    public void Owners_for_profit_bid_their_values_under_vcg_while_the_others_pace()
    {
        var auctions = Market(200);
        var aims = auctions[0]
            .Ads.Select((ad, i) => new AdvertiserAim(ad.Advertiser, i % 2 == 0 ? Aim.Profit : Aim.Spend));
        var given = Given(auctions, new Mechanism(Allocator.Exact), aims);
        var paced = aims.Where(owner => owner.Aim == Aim.Spend).Select(owner => owner.Advertiser);
        var changes = given.Results[1].Owners.Where(owner => paced.Contains(owner.Owner));

        Assert.Equal(0, changes.Sum(owner => owner.Spend), 0.005 * changes.Sum(owner => owner.BaselineSpend));
        Assert.True(
            given.Results[0].Welfare.Value > 1.03 * Compared(auctions, RankGsp, ExactGsp).Results()[0].Welfare.Value
        );
    }

    [Fact]
    public void A_scenario_that_has_not_settled_says_so()
    {
        // A pays 0.5 or nothing, and its budget lies between.
        var table = _folder.Write("aims.csv", "advertiser,aim,budget\nA,spend,0.25\nC,fixed,\n");
        string[] flags = ["compare", "-", "--mechanism", "rank:first-price", "--advertisers", table];
        var auction = AuctionJson.Serialize(Duel("1", 0.5m));
        var report = Piped(auction, flags).Lines.Single();

        Assert.False((bool)report["scenarios"][0]["settled"]);
        Assert.Equal("unsettled", (string)report["scenarios"][0]["mechanisms"][0]["bids"]);
        Assert.Matches("not settled.*no row for 'B'.*the table's 'C'", (string)report["summary"]);
        Assert.Matches(@"had\s+not\s+settled", Piped(auction, [.. flags, "--format", "table"]).Output);
    }

    [Fact]
    public void The_work_is_counted_so_a_stalled_machine_gives_the_same_report()
    {
        Property.IsLongRun();
        var comparison = Compared(Market(120), RankGsp, ExactGsp);
        var little = new AdaptOptions { TimeLimit = TimeSpan.FromSeconds(0.2) };
        var stalls = 0;
        var stalled = little with { Threads = 1, OnProgress = _ => Thread.Sleep(stalls++ < 5 ? 100 : 0) };
        var adaptation = comparison.Adapt(little, Cancellation);

        Assert.Equal(BiddingKind.Unsettled, adaptation.Bidding[1].Kind);
        Assert.Equal(Figures(adaptation), Figures(comparison.Adapt(stalled, Cancellation)));

        static IEnumerable<Estimate> Figures(Adaptation adaptation) =>
            adaptation
                .Scenarios.SelectMany(each => each.Results)
                .Concat(adaptation.Results)
                .Select(each => each.Revenue);
    }

    [Theory]
    [InlineData("retail")]
    [InlineData("slot-ad")]
    public void A_sweep_leaves_out_only_auctions_that_the_owner_can_not_win(string workload)
    {
        var auctions = Market(60, workload, ads: 50);
        var trials = new Trials(auctions, new AdaptOptions(), Cancellation);
        var sweeper = new Sweeper(trials, auctions.Count, ExactGsp);
        var swept = 0;
        foreach (var (number, owner) in trials.Owners.Index().Where(owner => owner.Index % 3 == 0))
        {
            var sweep = sweeper.Sweep(number, [1.25]);
            var plain = Spend(auctions, ExactGsp, new() { [owner.Name] = 1.25 }).GetValueOrDefault(owner.Name);
            Near(plain.Worth, sweep.Sum(each => each.Gains[0].Worth));
            swept += sweep.Length;
        }

        Assert.InRange(swept, 1, 0.8 * auctions.Count * trials.Owners.Length / 3);
    }

    [Theory]
    [InlineData("advertiser,aim,budget,pacing\nA,spend,1250.5,0.5\n103,return,,\n")]
    [InlineData(
        "\uFEFFAdvertiser;Aim;Budget (EUR);Pacing\r\nA; Spend ;1.250,50;50 %\r\n103;RETURN;-;\r\nTotal;;1.250,50;\r\n"
    )]
    [InlineData(
        "Q3 plan\n\nadvertiser_id\tgoal\tbudget_micros\tpacing\nA\tspend\t1250500000\t.5\n103\treturn\tNULL\t\n"
    )]
    [InlineData(
        """[{"advertiser":"A","aim":"spend","budget":1250.5,"pacing":0.5},{"advertiser":103,"aim":"return"}]"""
    )]
    public void A_table_of_advertisers_reads_as_people_save_it(string text) =>
        Assert.Equal(
            [new("A", Aim.Spend) { Budget = 1250.5m, Pacing = 0.5 }, new AdvertiserAim("103", Aim.Return)],
            Spillover.Tables.AdvertiserFiles.Read(_folder.Write("aims", text)).ToList()
        );

    [Theory]
    [InlineData("advertiser,aim\nA,spned", "can't be 'spned': did you mean 'spend'? (line 2)")]
    [InlineData("advertiser,aim\n7,spend\n7.0,fixed", "'7.0' is on line 2 too (line 3)")]
    [InlineData("advertiser,aim\n,spend", "advertiser: is empty")]
    [InlineData("advertiser,aim,budget\nA,spend,-1", "budget: must be 0 or more")]
    [InlineData("advertiser,aim,pacing\nA,spend,50", "pacing: must be above 0, up to 1")]
    [InlineData("advertiser,aim,budget\nA,spend,$1\nB,spend,€1", "two currencies")]
    [InlineData("advertiser,budget\nA,1", "needs the columns advertiser and aim")]
    [InlineData("advertiser,aim\n", "has no advertiser")]
    public void A_bad_table_of_advertisers_stops_the_command_and_names_its_fault(string text, string fault)
    {
        var call = Command("compare", Example("search.json"), "--advertisers", _folder.Write("aims.csv", text));
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(fault, call.Error);
    }

    /// <summary>The same advertisers and links in each auction, with bids that vary around each one's own.</summary>
    internal static List<Auction> Market(int count, string workload = "retail", int ads = 9)
    {
        var random = new Random(1);
        var usual = Workloads.Make(workload, 1, 0, ads, slots: 4);
        Ad Varied(Ad ad) =>
            ad with
            {
                Advertiser = ad.Id,
                Bid = Math.Round(
                    (ad.Bid + 1) * (decimal)Math.Exp(1.5 * (random.NextDouble() - random.NextDouble())),
                    4
                ),
            };
        return
        [
            .. Enumerable.Range(0, count).Select(i => usual with { Id = $"{i}", Ads = [.. usual.Ads.Select(Varied)] }),
        ];
    }

    internal static Comparison Compared(IEnumerable<Auction> auctions, params Mechanism[] mechanisms)
    {
        var comparison = new Comparison(mechanisms);
        foreach (var auction in auctions)
            comparison.Add(auction, Cancellation);
        return comparison;
    }

    private static Auction Duel(string id, decimal bidOfB, string owner = "A") =>
        new()
        {
            Id = id,
            Slots = [1],
            Ads = [new Ad(owner, 1), new Ad("B", bidOfB)],
        };

    private static Scenario Given(IEnumerable<Auction> auctions, Mechanism other, IEnumerable<AdvertiserAim> aims) =>
        Compared(auctions, RankGsp, other)
            .Adapt(new AdaptOptions { Advertisers = [.. aims], OnlyScenarios = true }, Cancellation)
            .Scenarios.Single();

    /// <summary>By ad, with its bids times a factor. It shares no code with the comparison.</summary>
    private static Dictionary<string, (double Spend, double Worth)> Spend(
        List<Auction> auctions,
        Mechanism mechanism,
        Dictionary<string, double> factors = null
    )
    {
        Ad Scaled(Ad ad) =>
            ad with
            {
                Bid = Math.Round(ad.Bid * (decimal)(factors?.GetValueOrDefault(ad.Id, 1) ?? 1), 9),
            };
        return auctions
            .SelectMany(
                each =>
                    Run(
                        each with
                        {
                            Ads = [.. each.Ads.Select(Scaled)],
                            Allocator = mechanism.Allocator,
                            Pricing = mechanism.Pricing,
                        }
                    ).Slots,
                (auction, slot) =>
                    (slot.Ad, slot.ClickRate, slot.Price, auction.Ads.FirstOrDefault(ad => ad.Id == slot.Ad)?.Bid)
            )
            .Where(won => won.Ad is not null)
            .GroupBy(won => won.Ad)
            .ToDictionary(
                ad => ad.Key,
                ad => (ad.Sum(won => won.ClickRate * (double)won.Price), ad.Sum(won => won.ClickRate * (double)won.Bid))
            );
    }
}
