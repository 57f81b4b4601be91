using System.Diagnostics;

namespace Spillover.Runtime;

/// <summary>The time limit and the cancellation of one auction.</summary>
internal sealed class Deadline
{
    public static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(0.5);

    private readonly long _start = Stopwatch.GetTimestamp();
    private long _work;
    private TimeSpan _keptBack;
    private bool _isSpent;
    private (TimeSpan After, Action Ring)? _alarm;

    public Deadline(TimeSpan? limit, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Limit = limit ?? DefaultLimit;
        Cancellation = cancellation;
    }

    public TimeSpan Limit { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>
    /// Rung once, on the auction's thread, at the first look at the clock after so long. It may throw to abandon the
    /// work.
    /// </summary>
    public (TimeSpan After, Action Ring) Alarm
    {
        init => _alarm = value;
    }

    public TimeSpan Remaining => Limit - Stopwatch.GetElapsedTime(_start);

    /// <summary>All that were counted by <see cref="Spend"/>. They don't depend on the machine.</summary>
    public long Steps { get; private set; }

    /// <summary>Whether a look at the clock has found the time spent.</summary>
    public bool Struck { get; private set; }

    /// <summary>Declares the time spent, whatever the clock says.</summary>
    public void Strike()
    {
        _isSpent = true;
        Struck = true;
    }

    /// <summary>Whether even quick work should be cut to the least, since the limit is well behind.</summary>
    public bool IsLongPast => _isSpent || (Struck && -Remaining > Grace);

    /// <summary>From now on it strikes so much before the limit. That may give back time after it has struck.</summary>
    public void KeepBack(TimeSpan time)
    {
        _keptBack = time;
        Struck = _isSpent || (Struck && Remaining <= time);
    }

    /// <summary>Looks at the clock. Throws if the caller has cancelled.</summary>
    public bool Expired()
    {
        Cancellation.ThrowIfCancellationRequested();
        _work = 0;
        var elapsed = Stopwatch.GetElapsedTime(_start);
        if (_alarm is { } alarm && elapsed >= alarm.After)
        {
            _alarm = null;
            alarm.Ring();
        }

        Struck |= elapsed >= Limit - _keptBack;
        return Struck;
    }

    /// <summary>
    /// For inner loops: counts steps of about a nanosecond, and looks at the clock once in some tens of microseconds.
    /// </summary>
    public bool Spend(long steps)
    {
        _work += steps;
        Steps += steps;
        return _work > 30_000 ? Expired() : Struck;
    }
}
