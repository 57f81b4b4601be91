using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Json;
using Spillover.Synthetic;

namespace Spillover.Cli.Commands;

/// <summary>What the commands that read auctions share: all cores, input order, progress, refusals and the exit code.</summary>
internal static class EachAuction
{
    /// <summary>Writes a result for each auction, or the refusal in its place.</summary>
    public static int Print<T>(AuctionSource source, int threads, Terminal terminal, Printer<T> printer, Func<Auction, T> work)
    {
        terminal.Output.Write(printer.Header.Span);
        return Run(
            source,
            threads,
            terminal,
            auction => printer.Result(work(auction)),
            text => terminal.Output.Write(text.Span),
            refusal => terminal.Output.Write(printer.Refusal(refusal).Span),
            printsAsItGoes: true);
    }

    /// <summary>Calls <paramref name="work"/> on any thread, and the other two one at a time, in the order of the input.</summary>
    public static int Run<T>(
        AuctionSource source, int threads, Terminal terminal, Func<Auction, T> work, Action<T> onResult, Action<Refusal> onRefusal, bool printsAsItGoes = false)
    {
        long done = 0, refused = 0;
        using (new ProgressBar(terminal, hidden: printsAsItGoes && terminal.OutputIsScreen, () => ($"{done:N0} auctions", source.Done)))
        {
            new Batch<Entry, Action>(source.Entries(), threads, Work, emit =>
            {
                emit();
                done++;
            }).Run();
        }

        if (refused > 0)
            terminal.Say($"{refused:N0} of {done:N0} {(done == 1 ? "auction" : "auctions")} refused");
        return source.FileFailed ? ExitCode.WrongCall : refused > 0 ? ExitCode.Refused : ExitCode.Success;

        Action Work(Entry entry)
        {
            try
            {
                var auction = entry.Read();
                LookAlikes.Note(auction, terminal);
                if (auction.TimeLimit < TimeSpan.FromSeconds(1))
                    WarmUp.Once();
                var result = work(auction);
                return () => onResult(result);
            }
            catch (InvalidAuctionException cause)
            {
                return () =>
                {
                    refused++;
                    onRefusal(new Refusal(cause, entry.Line, source.SeveralFiles ? entry.File : null));
                };
            }
        }
    }
}
