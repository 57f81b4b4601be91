using System.Text.Json.Nodes;
using Spillover.Learning;

namespace Spillover.Benchmarks;

/// <summary>How well known models are recovered, and what a long log costs.</summary>
internal static class FitBenchmark
{
    public static void Run(string[] args)
    {
        Report.Header("True model", "Chosen", "Mean share of the best welfare", "Worst share");
        foreach (var (type, window) in new (ClickModelType, int?)[] { (ClickModelType.Position, null), (ClickModelType.Cascade, null), (ClickModelType.SlotAd, 1), (ClickModelType.AdAd, 2) })
        {
            var (simulation, builder) = (new Simulation(type, window, ads: 30, slots: 6, seed: 1), new ClickLogBuilder());
            foreach (var (page, slot, ad, click) in simulation.Log(200_000))
                builder.Add($"{page}", slot, ad.Id, click, group: ad.Group);
            var result = Fitter.Fit(builder.Build());
            var shares = Enumerable.Range(0, 200).Select(i => Share(simulation.Truth, result.Model, Simulation.Bids(30, 1, i))).ToList();
            Report.Row(Describe(type, window), Describe(result.Chosen.Type, result.Chosen.Window), Report.Percent(shares.Average(), 2), Report.Percent(shares.Min(), 2));
        }

        var rows = new Simulation(ClickModelType.AdAd, 2, ads: 2000, slots: 10, seed: 1).Log(1_000_000).Select(row => $"{row.Page},{row.Slot},{row.Ad.Id},{row.Ad.Group},{(row.Click ? 1 : 0)}");
        using TemporaryFile log = new(rows.Prepend("page,slot,ad,group,click")), model = new([]);
        var run = CommandRun.Of("fit", log.Path, "--out", model.Path);
        Report.Header("Rows", "`fit` with defaults", "Peak memory", "Chosen");
        Report.Row("10,000,000", Report.Time(run.Seconds), Report.Bytes(run.PeakBytes), (string)JsonNode.Parse(run.Output)!["chosen"]!["type"]!);
    }

    private static string Describe(ClickModelType type, int? window) => $"`{Input.Keywords.Name(type)}`{(window is null ? "" : $", window {window}")}";

    /// <summary>The true welfare of the fitted model's best slate, over that of the true model's.</summary>
    private static double Share(ModelFile truth, ModelFile fitted, Auction bids)
    {
        var (shown, builder) = (Auctioneer.Run(fitted.Apply(bids)).Slots.Where(slot => slot.Ad is not null).ToList(), new ClickLogBuilder());
        shown.ForEach(slot => builder.Add("page", slot.Slot, slot.Ad, click: false));
        return builder.Build().Predict(truth).Zip(shown, (rate, slot) => rate * (double)bids.Ads.First(ad => ad.Id == slot.Ad).Bid).Sum() / Auctioneer.Run(truth.Apply(bids)).Welfare;
    }
}
