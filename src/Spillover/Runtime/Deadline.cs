using System.Diagnostics;

namespace Spillover.Runtime;

/// <summary>The time limit and the cancellation of one auction.</summary>
internal sealed class Deadline
{
    public static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(10);

    private readonly long _start = Stopwatch.GetTimestamp();
    private long _work;

    public Deadline(TimeSpan? limit, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Limit = limit ?? DefaultLimit;
        Cancellation = cancellation;
    }

    public TimeSpan Limit { get; }

    public CancellationToken Cancellation { get; }

    public TimeSpan Remaining => Limit - Stopwatch.GetElapsedTime(_start);

    /// <summary>Whether a look at the clock has found the time spent.</summary>
    public bool Struck { get; private set; }

    /// <summary>Declares the time spent, whatever the clock says.</summary>
    public void Strike() => Struck = true;

    /// <summary>Looks at the clock. Throws if the caller has cancelled.</summary>
    public bool Expired()
    {
        Cancellation.ThrowIfCancellationRequested();
        _work = 0;
        return Struck = Struck || Remaining <= TimeSpan.Zero;
    }

    /// <summary>For inner loops: counts steps of about a nanosecond, and looks at the clock once in some tens of microseconds.</summary>
    public bool Spend(long steps) => (_work += steps) > 30_000 ? Expired() : Struck;
}
