using System.Collections.Immutable;
using System.CommandLine;
using Spillover.Analysis;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var mechanisms = new Option<string[]>("--mechanism")
        {
            Description =
                "An allocator, or allocator:pricing. Repeat it; the first is the baseline. Default: rank:gsp and "
                + "exact:vcg.",
            HelpName = "name",
        };
        var html = new Option<string?>("--html")
        {
            Description = "Also write the comparison as one page with charts.",
            HelpName = "file",
        };
        var command = new Command(
            "compare",
            """
            Replay auctions under several mechanisms, and say what switching would change. Bids are held fixed.
              spillover compare bids.jsonl --model model.json --html report.html
            """
        )
        {
            mechanisms,
            html,
        };
        var options = new AuctionOptions(command, allocator: false);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var named = (call.GetValue(mechanisms) ?? []).Select(Parse).ToList();
            var comparison = new Comparison(named.Count == 1 ? [new Mechanism(Allocator.Rank), named[0]] : named);
            using var page = call.GetValue(html) is { } path ? new AtomicFile(path, options.Paths(call)) : null;
            var exit = EachAuction.Run(
                options.Source(call, terminal, oneCurrency: true),
                options.Threads(call),
                terminal,
                auction => (Auction: auction, Outcomes: comparison.Replay(auction)),
                replay => UnderAll(replay.Outcomes),
                replay => comparison.Count(replay.Auction, replay.Outcomes),
                refusal => Printer.Say(terminal, refusal)
            );

            var results = comparison.Results();
            if (results[0].Auctions == 0)
            {
                terminal.Say("there is no auction to compare on");
                return Math.Max(exit, ExitCode.Refused);
            }

            page?.Write(ComparisonPage.Render(results));
            var printer = format.TableOrJson<Comparison>(
                call,
                terminal,
                _ => ComparisonOutput.Render(results),
                AuctionJson.Write
            );
            terminal.Output.Write(printer.Result(comparison).Span);
            return exit;
        });
        return command;
    }

    /// <summary>A setting that one allocator ignores may be meant for another.</summary>
    private static ImmutableArray<AuctionWarning> UnderAll(ImmutableArray<Outcome> outcomes) =>
        outcomes[0]
            .Warnings.RemoveAll(warning =>
                !outcomes.All(outcome => outcome.Warnings.Any(other => other.Path == warning.Path))
            );

    private static Mechanism Parse(string text)
    {
        var parts = text.Split([':', '+', '/'], 2);
        return new Mechanism(
            Allocator.All[Find(Keywords.Allocators, parts[0])],
            parts.Length == 1 ? null : (PricingRule)Find(Keywords.PricingRules, parts[1])
        );

        static int Find(string[] choices, string word) =>
            Keywords.IfFound(Wording.Find(choices, word))
            ?? throw new CommandException(
                $"--mechanism can't have {Wording.Quote(word)}: {Wording.Advice(choices, word)}"
            );
    }
}
