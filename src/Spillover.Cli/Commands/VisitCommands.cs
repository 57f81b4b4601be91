using System.CommandLine;
using Spillover.Cli.Output;
using Spillover.Synthetic;

namespace Spillover.Cli.Commands;

/// <summary>The kinds of <c>generate</c> that stand in for a site's visitors, before and after its auctions.</summary>
internal static class VisitCommands
{
    private const Habits PagesDiffer = Habits.Topics | Habits.Intent | Habits.Devices;

    public static Command Visits(Terminal terminal)
    {
        var count = GenerateCommand.Count();
        var seed = GenerateCommand.Seed();
        var day = Options.Whole("--day", "Another day has other visits to the same site. Default: 1.", 1, int.MaxValue);
        var command = new Command("visits", "Auctions with bids alone, for visitors whose topics and devices differ.")
        {
            count,
            seed,
            day,
        };
        GenerateCommand.SetSeries(command, count, seed, terminal, (call, seed, index) =>
            new Visitors(seed, PagesDiffer).Bids($"day{call.GetValue(day) ?? 1}-{index + 1}")
        );
        return command;
    }

    public static Command Clicks(Terminal terminal)
    {
        var seed = GenerateCommand.Seed();
        var noEffects = new Option<bool>("--no-effects")
        {
            Description = "No ad affects another. By default, one right below a rival loses 40% of its clicks.",
        };
        var command = new Command("visitors", "The click log, as CSV, of those visits, from 'run --record' of them.")
        {
            seed,
            noEffects,
        };
        var options = new AuctionOptions(command, mechanism: false);
        command.SetAction(call =>
        {
            var habits = call.GetValue(noEffects) ? PagesDiffer : PagesDiffer | Habits.Rivals;
            var visitors = new Visitors(call.GetValue(seed) ?? 1, habits);
            var source = options.Source(call, terminal);
            using var text = terminal.OutputText();
            using var csv = new CsvOutput(text, terminal);
            csv.Write(["page", "slot", "ad", "group", "click", "explored", "device"]);
            return EachAuction.Run(
                source,
                options.Threads(call),
                terminal,
                record => new Done<List<string?[]>>(Rows(visitors, record), []),
                rows => rows.ForEach(row => csv.Write(row)),
                refusal => Printer.Say(terminal, refusal),
                printsAsItGoes: true
            );
        });
        return command;
    }

    private static List<string?[]> Rows(Visitors visitors, Auction record)
    {
        var outcome = RecordedOutcome.Of(record);
        var shown = outcome.Slots.Where(slot => slot.Ad is not null).ToList();
        var areOurs = shown.TrueForAll(slot => slot.Slot is >= 1 and <= Limits.Slots && visitors.HasAd(slot.Ad!));
        if (record.Id is not { } visit || !areOurs)
            throw new InvalidAuctionException(record.Id, "outcome", "is not that of one of 'generate visits'");

        var slate = new string?[shown.Select(slot => slot.Slot).DefaultIfEmpty().Max()];
        shown.ForEach(slot => slate[slot.Slot - 1] = slot.Ad);
        var clicks = visitors.Clicks(visit, slate);
        return shown.ConvertAll(
            string?[] (slot) =>
                [
                    visit,
                    $"{slot.Slot}",
                    slot.Ad,
                    visitors.GroupOf(slot.Ad!),
                    clicks[slot.Slot - 1] ? "1" : "0",
                    outcome.Explored == true ? "true" : "false",
                    visitors.DeviceOf(visit),
                ]
        );
    }
}
