using System.CommandLine;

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
        var prices = Options.Keyword(
            "--prices",
            "With later, only the slate is found, and 'spillover price' prices its record afterwards.",
            Keywords.PriceTimings
        );
        var output = new OutcomeOptions(command);
        var explore = new ExploreOptions();
        var options = new AuctionOptions(command, explore: explore) { Prices = prices };
        command.Add(prices);
        command.SetAction(call =>
        {
            var marksExplored = call.GetValue(explore.Share) is not null;
            return output.Print(call, terminal, options, auction => Auctioneer.Run(auction), marksExplored);
        });
        return command;
    }
}
