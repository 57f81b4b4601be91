using System.CommandLine;
using Spillover.Analysis;
using Spillover.Cli.Input;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class CompareCommand
{
    private const int Fixed = 1;

    public static Command Create(Terminal terminal)
    {
        var mechanisms = new Option<string[]>("--mechanism")
        {
            Description =
                "An allocator, allocator:pricing, or logged. Repeat it; the first is the baseline. Default: logged if "
                + "every auction has an outcome, else rank:gsp; then exact:vcg and exact:gsp.",
            HelpName = "name",
        };
        var html = new Option<string?>("--html")
        {
            Description = "Also write the comparison as one page with charts.",
            HelpName = "file",
        };
        var bidders = Options.Keyword(
            "--bidders",
            "With fixed, no bidder reacts, unless --advertisers says so. Default: adapted.",
            "adapted",
            "fixed"
        );
        var bidsAreValues = new Option<bool>("--bids-are-values")
        {
            Description = "The bids are true values, as in a simulation. Bidders then adapt to the baseline too.",
        };
        var advertisers = new AdvertisersOption();
        var command = new Command(
            "compare",
            """
            Replay auctions under several mechanisms, and say what switching would change.
            It answers for the first day, and once bidders have settled.
              spillover compare bids.jsonl --model model.json --html report.html
            """
        )
        {
            mechanisms,
            advertisers,
            bidders,
            bidsAreValues,
            html,
        };
        var explore = new ExploreOptions("Also say what it costs to randomise this share of the auctions.");
        var options = new AuctionOptions(command, allocator: false, explore: explore);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var comparison = Comparisons.Of(call.GetValue(mechanisms) ?? [], fault => new CommandException(
                $"--mechanism {fault}"
            ));
            if (call.GetValue(bidders) == Fixed && call.GetValue(bidsAreValues))
                throw new CommandException(
                    "--bids-are-values is for bidders that adapt, so it can't go with --bidders fixed"
                );
            var said = new HashSet<(Allocator, string)>();
            var inputs = options.Paths(call).Append(call.GetValue(advertisers));
            if (call.GetValue(advertisers) == "-" && inputs.Count(input => input == "-") > 1)
                throw new CommandException("--advertisers can't be standard input, which another file is too");

            var aims = advertisers.Load(call, terminal, options.Tables(call, terminal));
            using var page = call.GetValue(html) is { } path ? new AtomicFile(path, inputs) : null;
            var exit = EachAuction.Run(
                options.Source(call, terminal, oneCurrency: true),
                options.Threads(call),
                terminal,
                auction => comparison.Work(auction, default),
                replay => comparison.Count(replay.Auction, replay.Outcomes),
                refusal => SayOnce(terminal, refusal, said)
            );

            if (comparison.Results()[0].Auctions == 0)
            {
                terminal.Say("there is no auction to compare on");
                return Math.Max(exit, ExitCode.Refused);
            }

            var settings = new AdaptOptions
            {
                BidsAreValues = call.GetValue(bidsAreValues),
                Advertisers = aims is null ? default : [.. aims],
                OnlyScenarios = call.GetValue(bidders) == Fixed,
                Threads = options.Threads(call),
            };
            var adaptation = Adapt(comparison, settings, terminal);
            var text = new ComparisonText(comparison, adaptation);
            page?.Write(ComparisonPage.Render(text));
            var printer = format.TableOrJson<Comparison>(
                call,
                terminal,
                _ => ComparisonOutput.Render(text),
                (json, _) => AuctionJson.Write(json, comparison, adaptation)
            );
            terminal.Output.Write(printer.Result(comparison).Span);
            return exit;
        });
        return command;
    }

    private static Adaptation? Adapt(Comparison comparison, AdaptOptions settings, Terminal terminal)
    {
        var done = 0.0;
        using var bar = new ProgressBar(terminal, hidden: false, () => ("letting bidders settle", done));
        return comparison.Settle(settings with { OnProgress = share => done = share }, default);
    }

    /// <summary>
    /// A condition of an allocator is told for the first auction that fails it. The count comes at the end.
    /// </summary>
    private static void SayOnce(Terminal terminal, Refusal refusal, HashSet<(Allocator, string)> said)
    {
        foreach (var error in refusal.Cause.Errors)
        {
            if (error.ConditionOf is not { } allocator || said.Add((allocator, error.Path)))
                terminal.Say($"{Printer.Place(refusal)}: {error}");
        }
    }
}
