using System.CommandLine;
using Spillover.Analysis;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var relax = new Option<bool>("--relax")
        {
            Description = "Write the linear relaxation, whose optimum is an upper bound.",
        };
        var command = new Command(
            "export",
            """
            Write one auction's integer program in CPLEX LP format.
              spillover export auction.json > auction.lp && glpsol --lp auction.lp
            """
        )
        {
            relax,
        };
        var options = new AuctionOptions(command, mechanism: false);
        command.SetAction(call =>
        {
            var source = options.Source(call, terminal);
            var entries = source.Entries.Take(2).ToList();
            if (entries is not [var entry])
                throw new CommandException(
                    $"an LP file holds one auction, but the input has {(entries.Count == 0 ? "none" : "several")}"
                );
            try
            {
                var auction = entry.Read();
                using var output = terminal.OutputText();
                LpFormat.Write(auction, output, call.GetValue(relax));
                terminal.Warn(Auctioneer.Check(auction));
                return ExitCode.Success;
            }
            catch (InvalidAuctionException cause)
            {
                Printer.Say(terminal, new Refusal(cause, entry.Line, entry.File));
                return ExitCode.Refused;
            }
        });
        return command;
    }
}
