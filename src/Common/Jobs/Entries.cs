using System.Collections.Immutable;

namespace Spillover.Common;

/// <summary>One input of a file, which any thread may read.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="Read">Throws <see cref="InvalidAuctionException"/> or <see cref="IOException"/> in its place.</param>
internal sealed record Entry<T>(string File, long Line, Func<T> Read)
{
    public string Place => $"in {File}, line {Line}";
}

/// <summary>What came of one auction.</summary>
internal sealed record Done<T>(T Result, ImmutableArray<AuctionWarning> Warnings);

/// <summary>Works on the auctions of a job in parallel, and counts what comes of them.</summary>
internal sealed class Entries
{
    public long Ran { get; set; }

    public long Refused { get; set; }

    public long Count => Ran + Refused;

    public WarningSummary Warnings { get; } = new();

    /// <summary>With its place.</summary>
    public string? FirstRefusal { get; private set; }

    /// <summary>Hears of a file that can't be read, after which the job goes on. Without it, the job ends.</summary>
    public Action<IOException>? OnUnreadable { get; init; }

    /// <summary>
    /// Calls <paramref name="work"/> on any thread, and the others one at a time, in the order of the input. Where it
    /// gives null, the entry is passed over. A refusal names its file if <paramref name="namesFiles"/>.
    /// </summary>
    public void Run<TInput, T>(
        IEnumerable<Entry<TInput>> entries,
        int threads,
        bool namesFiles,
        Func<TInput, Done<T>?> work,
        Action<T> onResult,
        Action<Refusal> onRefusal
    )
    {
        new Batch<Entry<TInput>, Action>(entries, threads, Work, emit => emit()).Run();

        Action Work(Entry<TInput> entry)
        {
            try
            {
                var done = work(entry.Read());
                return () => Emit(entry, done);
            }
            catch (InvalidAuctionException cause)
            {
                return () => Refuse(entry, cause);
            }
            catch (IOException unreadable) when (OnUnreadable is not null)
            {
                return () => OnUnreadable(unreadable);
            }
        }

        void Emit(Entry<TInput> entry, Done<T>? done)
        {
            if (done is null)
                return;
            Ran++;
            onResult(done.Result);
            if (!done.Warnings.IsEmpty)
                Warnings.Add(done.Warnings, entry.Place);
        }

        void Refuse(Entry<TInput> entry, InvalidAuctionException cause)
        {
            Refused++;
            FirstRefusal ??= $"{entry.Place}: {cause.Errors[0]}";
            onRefusal(new Refusal(cause, entry.Line, namesFiles ? entry.File : null));
        }
    }
}
