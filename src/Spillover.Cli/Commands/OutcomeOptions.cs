using System.CommandLine;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

/// <summary>
/// How a command that gives an outcome for each auction writes them: as a table, JSON, CSV or records.
/// </summary>
internal sealed class OutcomeOptions
{
    private readonly Option<bool> _record = new("--record")
    {
        Description =
            "Write records as JSON: each auction with the options and the model file's values filled in, and its "
            + "outcome. 'spillover verify' checks them.",
    };

    private readonly FormatOption _format;

    public OutcomeOptions(Command command)
    {
        command.Add(_record);
        _format = new FormatOption(command, Format.Table, Format.Json, Format.Csv);
    }

    /// <summary>Returns the exit code. With <paramref name="marksExplored"/>, CSV has a column for that.</summary>
    public int Print(
        ParseResult call,
        Terminal terminal,
        AuctionOptions options,
        Func<Auction, Outcome> work,
        bool marksExplored = false
    )
    {
        var source = options.Source(call, terminal);
        var threads = options.Threads(call);
        if (call.GetValue(_record))
        {
            if (_format.Given(call) is Format.Table or Format.Csv)
                throw new CommandException("--record writes JSON, so it can't go with another --format");
            var records = Printer.Json<(Auction Auction, Outcome Outcome)>(
                (json, ran) => AuctionJson.Write(json, ran.Auction.WithOutcome(ran.Outcome))
            );
            return EachAuction.Print(source, threads, terminal, records, WithAuction, ran => ran.Outcome.Warnings);
        }

        if (_format.Of(call, terminal) == Format.Csv)
        {
            using var csv = new OutcomeCsv(terminal, marksExplored);
            return EachAuction.Run(source, threads, terminal, WithWarnings, csv.Write, csv.Write, printsAsItGoes: true);
        }

        var printer = _format.TableOrJson<Outcome>(call, terminal, OutcomeTable.Render, AuctionJson.Write);
        return EachAuction.Print(source, threads, terminal, printer, work, outcome => outcome.Warnings);

        (Auction Auction, Outcome Outcome) WithAuction(Auction auction) => (auction, work(auction));

        Done<Outcome> WithWarnings(Auction auction)
        {
            var outcome = work(auction);
            return new(outcome, outcome.Warnings);
        }
    }
}
