using System.CommandLine;
using Spillover.Analysis;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class ExplainCommand
{
    public static Command Create(Terminal terminal)
    {
        var thresholds = new Option<bool>("--thresholds")
        {
            Description = "Find each loser's least winning bid, which takes several more runs for each.",
        };
        var only = new Option<string[]>("--ad")
        {
            Description = "Explain this ad alone, with its least winning bid. May be repeated.",
            HelpName = "id",
        };
        var command = new Command(
            "explain",
            """
            Say why each ad won or lost, and what set each price.
              spillover explain examples/video.json --thresholds
            """
        )
        {
            thresholds,
            only,
        };
        var options = new AuctionOptions(command);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var printer = format.TableOrJson<Explanation>(call, terminal, ExplanationText.Render, AuctionJson.Write);
            var ids = call.GetValue(only) ?? [];
            var all = call.GetValue(thresholds);
            return EachAuction.Print(
                options.Source(call, terminal),
                options.Threads(call),
                terminal,
                printer,
                auction => Explainer.ExplainSome(auction, ids, all),
                explanation => explanation.Outcome.Warnings
            );
        });
        return command;
    }
}
