using System.CommandLine;
using Spillover.Cli.Output;
using Spillover.Synthetic;

namespace Spillover.Cli.Commands;

/// <summary>The kinds of <c>generate</c> that make up a market: its clicks and its bids.</summary>
internal static class SimulateCommands
{
    private const int DefaultAds = 30;

    public static Command Clicks(Terminal terminal)
    {
        var type = Options.Keyword(
            "--type",
            "The true click model. Default: ad-ad. Neighbours has two columns.",
            Keywords.ModelTypes
        );
        var window = Options.Whole("--window", "Its window. Default: all slots.", 1, int.MaxValue);
        var pages = Options.Whole("--pages", "Default: 50000.", 1, int.MaxValue - 1);
        var slots = Options.Whole("--slots", "Default: 6.", 1, Limits.Slots);
        var ads = Ads();
        var seed = GenerateCommand.Seed();
        var truth = new Option<string?>("--truth")
        {
            Description = "Also write the true model to this file.",
            HelpName = "file",
        };
        var command = new Command("clicks", "A click log, as CSV, of pages in random order under a made-up model.")
        {
            type,
            window,
            pages,
            ads,
            slots,
            seed,
            truth,
        };
        command.SetAction(call =>
        {
            var simulation = new Simulation(
                (ClickModelType?)call.GetValue(type) ?? ClickModelType.AdAd,
                (int?)call.GetValue(window),
                (int)(call.GetValue(ads) ?? DefaultAds),
                (int)(call.GetValue(slots) ?? 6),
                call.GetValue(seed) ?? 1
            );
            using var truthFile = call.GetValue(truth) is { } path ? new AtomicFile(path) : null;
            truthFile?.Write(simulation.Truth.Serialize());
            var count = (int)(call.GetValue(pages) ?? 50_000);
            var done = 0;
            using var bar = new ProgressBar(terminal, terminal.OutputIsScreen, () =>
                ($"{done:N0} pages", (double)done / count)
            );
            using var text = terminal.OutputText();
            using var csv = new CsvOutput(text, terminal);
            csv.Write(["page", "slot", "ad", "group", "click"]);
            foreach (var (page, slot, ad, click) in simulation.Log(count))
            {
                done = page;
                csv.Write([$"{page}", $"{slot}", ad.Id, ad.Group, click ? "1" : "0"]);
            }
        });
        return command;
    }

    public static Command Bids(Terminal terminal)
    {
        var count = GenerateCommand.Count();
        var ads = Ads();
        var seed = GenerateCommand.Seed();
        var command = new Command("bids", "Auctions with bids alone, for the ads of 'generate clicks'.")
        {
            count,
            ads,
            seed,
        };
        GenerateCommand.SetSeries(command, count, seed, terminal, (call, seed, index) =>
            Simulation.Bids((int)(call.GetValue(ads) ?? DefaultAds), seed, index)
        );
        return command;
    }

    private static Option<long?> Ads() => Options.Whole("--ads", $"Default: {DefaultAds}.", 1, Limits.Ads);
}
