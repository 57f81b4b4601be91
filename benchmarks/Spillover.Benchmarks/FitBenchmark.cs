using System.Text.Json.Nodes;
using ParquetSharp;
using Spillover.Learning;
using Spillover.Synthetic;

namespace Spillover.Benchmarks;

/// <summary>How well known models are recovered, and what a long log costs.</summary>
internal static class FitBenchmark
{
    public static void Run(string[] args)
    {
        Report.Header("True model", "Chosen", "Mean share of the best welfare", "Worst share");
        foreach (var (type, window) in new (ClickModelType, int?)[]
        {
            (ClickModelType.Position, null),
            (ClickModelType.Cascade, null),
            (ClickModelType.SlotAd, 1),
            (ClickModelType.AdAd, 2),
        })
        {
            var (simulation, builder) = (
                new Simulation(type, window, ads: 30, slots: 6, seed: 1),
                new ClickLogBuilder()
            );
            foreach (var (page, slot, ad, click) in simulation.Log(200_000))
                builder.Add($"{page}", slot, ad.Id, click, group: ad.Group);
            var result = Fitter.Fit(builder.Build());
            var shares = Enumerable
                .Range(0, 200)
                .Select(i => Share(simulation.Truth, result.Model, Simulation.Bids(30, 1, i)))
                .ToList();
            Report.Row(
                Describe(type, window),
                Describe(result.Chosen.Type, result.Chosen.Window),
                Report.Percent(shares.Average(), 2),
                Report.Percent(shares.Min(), 2)
            );
        }

        var rows = new Simulation(ClickModelType.AdAd, 2, ads: 2000, slots: 10, seed: 1).Log(1_000_000);
        var lines = rows.Select(row => $"{row.Page},{row.Slot},{row.Ad.Id},{row.Ad.Group},{(row.Click ? 1 : 0)}");
        using TemporaryFile csv = new(lines.Prepend("page,slot,ad,group,click")),
            parquet = new([]),
            model = new([]);
        WriteParquet(parquet.Path, rows);
        Report.Header("10,000,000 rows as", "`fit` with defaults", "Peak memory", "Chosen");
        foreach (var (format, log) in new[] { ("CSV", csv), ("Parquet", parquet) })
        {
            var run = CommandRun.Of("fit", log.Path, "--out", model.Path);
            Report.Row(
                format,
                Report.Time(run.Seconds),
                Report.Bytes(run.PeakBytes),
                (string)JsonNode.Parse(run.Output)!["chosen"]!["type"]!
            );
        }
    }

    private static void WriteParquet(string path, IEnumerable<(int Page, int Slot, AdValues Ad, bool Click)> rows)
    {
        using var file = new ParquetFileWriter(
            path,
            [
                new Column<int>("page"),
                new Column<int>("slot"),
                new Column<string>("ad"),
                new Column<string>("group"),
                new Column<bool>("click"),
            ]
        );
        foreach (var some in rows.Chunk(1 << 20))
        {
            using var group = file.AppendRowGroup();
            Write(group, some.Select(row => row.Page));
            Write(group, some.Select(row => row.Slot));
            Write(group, some.Select(row => row.Ad.Id));
            Write(group, some.Select(row => row.Ad.Group));
            Write(group, some.Select(row => row.Click));
        }

        static void Write<T>(RowGroupWriter group, IEnumerable<T> values)
        {
            using var column = group.NextColumn().LogicalWriter<T>();
            column.WriteBatch(values.ToArray());
        }
    }

    private static string Describe(ClickModelType type, int? window) =>
        $"`{type}`{(window is null ? "" : $", window {window}")}";

    /// <summary>The true welfare of the fitted model's best slate, over that of the true model's.</summary>
    private static double Share(ModelFile truth, ModelFile fitted, Auction bids)
    {
        var slate = Auctioneer.Run(fitted.Apply(bids)).Slots.Select(slot => slot.Ad).ToList();
        return Auctioneer.Evaluate(truth.Apply(bids), slate).Welfare / Auctioneer.Run(truth.Apply(bids)).Welfare;
    }
}
