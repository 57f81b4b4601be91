using System.CommandLine;
using Spillover.Synthetic;

namespace Spillover.Cli.Commands;

internal static class PriceCommand
{
    public static Command Create(Terminal terminal)
    {
        var ad = new Option<string?>("--ad")
        {
            Description = "Price only this shown ad, with the others of its advertiser.",
            HelpName = "id",
        };
        var limit = Options.Number(
            "--time-limit-ms",
            "The time for each record's prices, whatever its slate had. Default: 10000.",
            value => value > 0,
            "above 0"
        );
        var command = new Command(
            "price",
            """
            Price slates that have been shown. They get the prices that they would have got at once.
            It takes records: auctions with their outcomes.
              spillover run examples/search.json --prices later --record > shown.jsonl
              spillover price shown.jsonl --ad harbour-hotel
            """
        )
        {
            ad,
            limit,
        };
        var output = new OutcomeOptions(command);
        var options = new AuctionOptions(command, mechanism: false);
        command.SetAction(call =>
        {
            var clicked = call.GetValue(ad);
            var timeLimit = call.GetTime(limit);
            WarmUp.OnceIfShort(timeLimit);
            return output.Print(call, terminal, options, record => Auctioneer.Price(record, clicked, timeLimit));
        });
        return command;
    }
}
