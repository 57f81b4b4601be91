using System.CommandLine;
using Spillover.Analysis;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class AuditCommand
{
    public static Command Create(Terminal terminal)
    {
        var limit = Options.Number(
            "--audit-time-limit-ms",
            "The time for each auction's whole audit. Default: 60000.",
            value => value > 0,
            "above 0"
        );
        var command = new Command(
            "audit",
            """
            Look for a bid at which an advertiser gains by lying, or gets fewer clicks for bidding more.
            Exits with 1 if there is one.
              spillover audit examples/search.json --allocator rank
            """
        )
        {
            limit,
        };
        var options = new AuctionOptions(command);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var printer = format.TableOrJson<AuditReport>(call, terminal, AuditOutput.Render, AuctionJson.Write);
            var timeLimit = call.GetTime(limit);
            var found = 0;
            var exit = EachAuction.Print(
                options.Source(call, terminal),
                options.Threads(call),
                terminal,
                printer,
                auction =>
                {
                    var report = Auditor.Audit(auction, timeLimit);
                    Interlocked.Add(ref found, report.Witnesses.Length);
                    return report;
                },
                report => report.Outcome.Warnings
            );
            return Math.Max(exit, found > 0 ? ExitCode.Refused : ExitCode.Success);
        });
        return command;
    }
}
