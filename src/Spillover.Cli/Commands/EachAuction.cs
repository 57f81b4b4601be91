using System.Collections.Immutable;
using Spillover.Cli.Input;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

/// <summary>What the commands that read auctions share: progress, the summary and the exit code.</summary>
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
            Printed,
            text => terminal.Output.Write(text.Span),
            refusal => terminal.Output.Write(printer.Refusal(refusal).Span),
            printsAsItGoes: true
        );

        Done<ReadOnlyMemory<byte>> Printed(TInput auction)
        {
            var result = work(auction);
            return new(printer.Result(result), warningsOf(result));
        }
    }

    /// <inheritdoc cref="Entries.Run"/>
    public static int Run<TInput, T>(
        Source<TInput> source,
        int threads,
        Terminal terminal,
        Func<TInput, Done<T>?> work,
        Action<T> onResult,
        Action<Refusal> onRefusal,
        bool printsAsItGoes = false
    )
    {
        var fileFailed = false;
        var job = new Entries { OnUnreadable = SayUnreadable };
        var isHidden = printsAsItGoes && terminal.OutputIsScreen;
        using (new ProgressBar(terminal, isHidden, () => (Wording.Count(job.Count, "auction"), source.Done)))
            job.Run(source.Entries, threads, source.SeveralFiles, work, onResult, onRefusal);

        foreach (var entry in job.Warnings.Entries)
            terminal.Say($"warning{(job.Count == 1 ? "" : $" {entry.Among(job.Count)}")}: {entry.First}");
        var all = Wording.Count(job.Count, "auction");
        if (job.Refused > 0)
            terminal.Say($"{Wording.Number(job.Refused)} of {all} refused, first {job.FirstRefusal}");
        return fileFailed ? ExitCode.WrongCall
            : job.Refused > 0 ? ExitCode.Refused
            : ExitCode.Success;

        void SayUnreadable(IOException unreadable)
        {
            fileFailed = true;
            terminal.Say(unreadable.Message);
        }
    }
}
