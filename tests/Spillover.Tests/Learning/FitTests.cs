using CsCheck;
using Spillover.Learning;
using Spillover.Synthetic;

namespace Spillover.Tests.Learning;

public class FitTests
{
    [Theory]
    [InlineData(ClickModelType.Position, null)]
    [InlineData(ClickModelType.Cascade, null)]
    [InlineData(ClickModelType.SlotAd, 1)]
    [InlineData(ClickModelType.AdAd, 2)]
    public void The_true_model_is_chosen_and_its_best_slates_keep_99_percent_of_the_welfare(
        ClickModelType type,
        int? window
    )
    {
        Property.IsLongRun();
        var simulation = new Simulation(type, window, ads: 12, slots: 5, seed: 1);
        var result = Fitter.Fit(Log(simulation, 100_000), cancellationToken: Cancellation);
        Assert.Equal(
            (type, window, type != ClickModelType.Position),
            (result.Chosen.Type, result.Chosen.Window, result.ExternalitiesHelp)
        );
        Assert.All(result.Model.Slots.Zip(simulation.Truth.Slots), slot => Assert.Equal(slot.Second, slot.First, 0.2));
        var shares = Enumerable
            .Range(0, 100)
            .Select(i => Simulation.Bids(12, 1, i))
            .Select(bids =>
            {
                var truth = simulation.Truth.Apply(bids);
                var oracle = new Oracle(truth);
                return oracle.Welfare(oracle.SlateOf(Run(result.Model.Apply(bids)))) / Run(truth).Welfare;
            });
        Assert.InRange(shares.Average(), 0.99, 1 + 1e-9);
    }

    [Fact]
    public void Without_externalities_position_is_chosen_whatever_the_seed()
    {
        Property.IsLongRun();
        Assert.All(Enumerable.Range(2, 8), seed =>
            Assert.Equal(
                ClickModelType.Position,
                Fitter
                    .Fit(
                        Log(new Simulation(ClickModelType.Position, null, 15, 5, seed), 4000),
                        cancellationToken: Cancellation
                    )
                    .Chosen.Type
            )
        );
    }

    [Fact]
    public void Rare_and_unseen_ads_fall_back_on_their_group_or_the_mean()
    {
        var builder = new ClickLogBuilder();
        for (var i = 0; i < 8000; i++)
            builder.Add(
                $"{i}",
                1,
                $"ad{i % 20}",
                i / 20 % 10 < (i % 2 == 0 ? 4 : 1),
                "q",
                i % 2 == 0 ? "strong" : "weak"
            );
        builder.Add("once", 1, "rare", true, "q", "weak");
        var model = Fitter.Fit(builder.Build(), cancellationToken: Cancellation).Model;
        Assert.InRange(model.Find("rare", "q").Quality.Value, 0.1, 0.2);
        Assert.InRange(model.Find("ad0", "another query").Quality.Value, 0.38, 0.42);
        Assert.InRange(model.Find("new", "q", "strong").Quality.Value, 0.38, 0.42);
        Assert.InRange(model.Find("new").Quality.Value, 0.15, 0.35);
    }

    [Fact]
    public void A_log_in_which_no_ad_moves_gets_a_warning()
    {
        var builder = new ClickLogBuilder();
        for (var i = 0; i < 900; i++)
            builder.Add($"{i / 3}", i % 3 + 1, $"ad{i % 3}", i % 7 == 0);
        Assert.Contains(Fitter.Fit(builder.Build(), cancellationToken: Cancellation).Warnings, warning =>
            warning.Contains("can't tell position from quality", StringComparison.Ordinal)
        );
        var random = Fitter.Fit(
            Log(new Simulation(ClickModelType.Position, null, 9, 3, 1), 300),
            cancellationToken: Cancellation
        );
        Assert.Empty(random.Warnings);
    }

    [Fact]
    public void Gaps_in_the_log_show_what_an_empty_slot_does()
    {
        var truth = new Simulation(ClickModelType.Cascade, null, 8, 5, 1).Truth.Apply(Simulation.Bids(8, 1, 0));
        var (oracle, random, builder) = (
            new Oracle(truth with { Model = truth.Model with { EmptySlot = EmptySlot.Resets } }),
            new Random(1),
            new ClickLogBuilder()
        );
        for (var page = 0; page < 20_000; page++)
        {
            int[] slate =
            [
                .. Enumerable
                    .Range(0, 8)
                    .OrderBy(_ => random.Next())
                    .Take(5)
                    .Select(ad => random.Next(4) == 0 ? -1 : ad),
            ];
            foreach (var (slot, ad) in slate.Index().Where(slot => slot.Item >= 0))
                builder.Add($"{page}", slot + 1, $"a{ad}", random.NextDouble() < oracle.Rate(slate, slot));
        }

        Assert.Equal(
            EmptySlot.Resets,
            Fitter
                .Fit(
                    builder.Build(),
                    new FitOptions { Type = ClickModelType.Cascade, Window = 100 },
                    cancellationToken: Cancellation
                )
                .Model.Model.EmptySlot
        );
    }

    [Fact]
    public void Predictions_are_the_click_rates_of_the_definition() =>
        Gen.Select(Auctions.Sized(1, 6, 1, 6), Gen.Int)
            .Holds(500, (auction, seed) =>
            {
                var random = new Random(seed);
                var builder = new ClickLogBuilder();
                int[] slate =
                [
                    .. Enumerable
                        .Range(0, auction.Ads.Length + auction.Slots.Length)
                        .OrderBy(_ => random.Next())
                        .Take(auction.Slots.Length)
                        .Select(ad => ad < auction.Ads.Length ? ad : -1),
                ];
                var rows = slate.Index().Where(slot => slot.Item >= 0).OrderBy(_ => random.Next()).ToList();
                rows.ForEach(row => builder.Add("p", row.Index + 1, $"a{row.Item}", false));
                var model = new ModelFile(
                    auction.Slots,
                    auction.Model,
                    [
                        .. auction.Ads.Select(ad => new AdValues
                        {
                            Id = ad.Id,
                            Quality = ad.Quality,
                            Group = ad.Group,
                            Continuation = ad.Continuation,
                            SlotContinuation = ad.SlotContinuation,
                        }),
                    ]
                );
                foreach (var (row, rate) in rows.Zip(rows.Count == 0 ? [] : builder.Build().Predict(model)))
                    Near(new Oracle(auction).Rate(slate, row.Index), rate);
            });

    [Fact]
    public void Perplexity_is_the_mean_over_slots_and_log_loss_that_over_rows()
    {
        var builder = new ClickLogBuilder();
        builder.Add("1", 1, "a", true);
        builder.Add("1", 2, "b", false);
        builder.Add("2", 1, "a", false);
        Near((2 + 1.25) / 2, builder.Build().Perplexity([0.5, 0.2, 0.5]));
        Near(-Math.Log(0.5 * 0.8 * 0.5) / 3, builder.Build().LogLoss([0.5, 0.2, 0.5]));
    }

    private static ClickLog Log(Simulation simulation, int pages)
    {
        var builder = new ClickLogBuilder();
        foreach (var (page, slot, ad, click) in simulation.Log(pages))
            builder.Add($"{page}", slot, ad.Id, click, group: ad.Group);
        return builder.Build();
    }
}
