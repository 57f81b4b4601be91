using System.CommandLine;
using Spillover.Cli.Output;
using Spillover.Verification;

namespace Spillover.Cli.Commands;

internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        var limit = Options.Number(
            "--time-limit-ms",
            "The time for each record. What it doesn't settle is unconfirmed. Default: 10000.",
            value => value > 0,
            "above 0"
        );
        var sample = Options.Number(
            "--sample",
            "Check only this share of the records, such as 0.01, drawn at random.",
            value => value is > 0 and <= 1,
            "above 0, up to 1"
        );
        var seed = Options.Whole("--sample-seed", "Draws another sample. Default: 0.", long.MinValue);
        var command = new Command(
            "verify",
            """
            Check bills with a second, plain search. Each record is confirmed, wrong or unconfirmed.
            A record is an auction with its outcome. Exits with 1 if one is wrong or refused.
              spillover run examples/search.json --record | spillover verify -
              spillover verify day.records.jsonl.gz --sample 0.01
            """
        )
        {
            limit,
            sample,
            seed,
        };
        var options = new AuctionOptions(command, mechanism: false);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var records = options.Source(call, terminal);
            var timeLimit = call.GetTime(limit);
            var draw = new Draw(call.GetValue(sample) ?? 1, call.GetValue(seed) ?? 0);
            var printer = format.TableOrJson<Verified>(call, terminal, VerifyOutput.Render, VerifyOutput.Write);
            var counts = new long[Enum.GetValues<Verdict>().Length];
            var exit = EachAuction.Print(
                records.With(records.Entries.Select(Drawn)),
                options.Threads(call),
                terminal,
                new Printer<Verified?>(each => each is null ? default : printer.Result(each), printer.Refusal),
                Verify,
                _ => []
            );
            terminal.Say(VerifyOutput.Counts(counts));
            return Math.Max(exit, counts[(int)Verdict.Wrong] > 0 ? ExitCode.Refused : ExitCode.Success);

            // Those that aren't drawn are read too, so that a broken file never passes for a sound one.
            Entry<Entry<Auction>?> Drawn(Entry<Auction> entry)
            {
                var isDrawn = draw.Next();
                return new(entry.File, entry.Line, () => entry.Read() is not null && isDrawn ? entry : null);
            }

            Verified? Verify(Entry<Auction>? entry)
            {
                if (entry is null)
                    return null;
                var report = Verifier.Verify(entry.Read(), timeLimit);
                Interlocked.Increment(ref counts[(int)report.Verdict]);
                return new Verified(report, entry.Line, records.SeveralFiles ? entry.File : null);
            }
        });
        return command;
    }
}
