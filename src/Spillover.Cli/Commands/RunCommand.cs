using System.CommandLine;
using Spillover.Cli.Input;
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
        var record = new Option<bool>("--record")
        {
            Description =
                "Write records as JSON: each auction with the options and the model file's values filled in, and its "
                + "outcome. 'spillover verify' checks them.",
        };
        command.Add(record);
        var explore = new ExploreOptions();
        var options = new AuctionOptions(command, explore: explore);
        var format = new FormatOption(command, Format.Table, Format.Json, Format.Csv);
        command.SetAction(call =>
        {
            var source = options.Source(call, terminal);
            var threads = options.Threads(call);
            if (call.GetValue(record))
            {
                if (format.Given(call) is Format.Table or Format.Csv)
                    throw new CommandException("--record writes JSON, so it can't go with another --format");
                return PrintRecords(source, threads, terminal);
            }

            if (format.Of(call, terminal) == Format.Csv)
            {
                using var csv = new OutcomeCsv(terminal, marksExplored: call.GetValue(explore.Share) is not null);
                return EachAuction.Run(
                    source,
                    threads,
                    terminal,
                    auction => WithWarnings(Run(auction)),
                    csv.Write,
                    csv.Write,
                    printsAsItGoes: true
                );
            }

            var printer = format.TableOrJson<Outcome>(call, terminal, OutcomeTable.Render, AuctionJson.Write);
            return EachAuction.Print(source, threads, terminal, printer, Run, outcome => outcome.Warnings);
        });
        return command;
    }

    private static Outcome Run(Auction auction) => Auctioneer.Run(auction);

    private static int PrintRecords(Source<Auction> source, int threads, Terminal terminal)
    {
        var printer = Printer.Json<(Auction Auction, Outcome Outcome)>(
            (json, ran) => AuctionJson.Write(json, ran.Auction.WithOutcome(ran.Outcome))
        );
        return EachAuction.Print(
            source,
            threads,
            terminal,
            printer,
            auction => (Auction: auction, Outcome: Run(auction)),
            ran => ran.Outcome.Warnings
        );
    }

    private static Done<Outcome> WithWarnings(Outcome outcome) => new(outcome, outcome.Warnings);
}
