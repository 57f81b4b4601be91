using System.CommandLine;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "run",
            """
            Allocate and price auctions. Outcomes come in input order, and options override the files.
            Exits with 1 if an auction was refused, and 2 for a wrong call or a file that can't be read.
              spillover run examples/search.json
              spillover run examples/listings.csv --model examples/listings.model.json --max-per-advertiser 1
              spillover run day.jsonl.gz --allocator rank > outcomes.jsonl
            """
        );
        var options = new AuctionOptions(command);
        var format = new FormatOption(command, Format.Table, Format.Json, Format.Csv);
        command.SetAction(call =>
        {
            var printer =
                format.Of(call, terminal) == Format.Csv
                    ? CsvOutput.Outcomes(terminal)
                    : format.TableOrJson<Outcome>(call, terminal, OutcomeTable.Render, AuctionJson.Write);
            return EachAuction.Print(
                options.Source(call, terminal),
                options.Threads(call),
                terminal,
                printer,
                auction => Auctioneer.Run(auction),
                outcome => outcome.Warnings
            );
        });
        return command;
    }
}
