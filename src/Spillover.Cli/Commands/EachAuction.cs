using System.Collections.Immutable;
using Spillover.Cli.Input;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

/// <summary>
/// What the commands that read auctions share: all cores, input order, progress, refusals, warnings and the exit code.
/// </summary>
internal static class EachAuction
{
    /// <summary>Writes a result for each auction, or the refusal in its place.</summary>
    public static int Print<TInput, T>(
        Source<TInput> source,
        int threads,
        Terminal terminal,
        Printer<T> printer,
        Func<TInput, T> work,
        Func<T, ImmutableArray<AuctionWarning>> warningsOf
    )
    {
        return Run(
            source,
            threads,
            terminal,
            auction =>
            {
                var result = work(auction);
                return (Text: printer.Result(result), Warnings: warningsOf(result));
            },
            printed => printed.Warnings,
            printed => terminal.Output.Write(printed.Text.Span),
            refusal => terminal.Output.Write(printer.Refusal(refusal).Span),
            printsAsItGoes: true
        );
    }

    /// <summary>
    /// Calls <paramref name="work"/> on any thread, and the others one at a time, in the order of the input.
    /// </summary>
    public static int Run<TInput, T>(
        Source<TInput> source,
        int threads,
        Terminal terminal,
        Func<TInput, T> work,
        Func<T, ImmutableArray<AuctionWarning>> warningsOf,
        Action<T> onResult,
        Action<Refusal> onRefusal,
        bool printsAsItGoes = false
    )
    {
        var warnings = new WarningSummary();
        long ran = 0;
        long refused = 0;
        string? firstRefusal = null;
        var fileFailed = false;
        using (
            new ProgressBar(terminal, hidden: printsAsItGoes && terminal.OutputIsScreen, () =>
                (Wording.Count(ran + refused, "auction"), source.Done)
            )
        )
            new Batch<Entry<TInput>, Action>(source.Entries, threads, Work, emit => emit()).Run();

        foreach (var entry in warnings.Entries)
            terminal.Say($"warning{(ran + refused == 1 ? "" : $" {entry.Among(ran + refused)}")}: {entry.First}");
        if (refused > 0)
            terminal.Say(
                $"{Wording.Number(refused)} of {Wording.Count(ran + refused, "auction")} refused, first {firstRefusal}"
            );
        return fileFailed ? ExitCode.WrongCall
            : refused > 0 ? ExitCode.Refused
            : ExitCode.Success;

        Action Work(Entry<TInput> entry)
        {
            try
            {
                var result = work(entry.Read());
                return () => Emit(entry, result);
            }
            catch (InvalidAuctionException cause)
            {
                return () => Refuse(entry, cause);
            }
            catch (IOException unreadable)
            {
                fileFailed = true;
                return () => terminal.Say(unreadable.Message);
            }
        }

        void Emit(Entry<TInput> entry, T result)
        {
            ran++;
            onResult(result);
            if (warningsOf(result) is { IsEmpty: false } found)
                warnings.Add(found, PlaceOf(entry));
        }

        void Refuse(Entry<TInput> entry, InvalidAuctionException cause)
        {
            refused++;
            firstRefusal ??= $"{PlaceOf(entry)}: {cause.Errors[0]}";
            onRefusal(new Refusal(cause, entry.Line, source.SeveralFiles ? entry.File : null));
        }
    }

    private static string PlaceOf<TInput>(Entry<TInput> entry) => $"in {entry.File}, line {entry.Line}";
}
