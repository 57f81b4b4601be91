using System.Diagnostics;

namespace Spillover.Verification;

/// <summary>The time limit and the cancellation of one record.</summary>
internal sealed class Clock(TimeSpan limit, CancellationToken cancellation)
{
    private const int TicksPerLook = 64;

    private readonly long _start = Stopwatch.GetTimestamp();
    private long _ticks;

    /// <exception cref="TimeoutException">The time is up.</exception>
    public void Tick()
    {
        _ticks++;
        if (_ticks % TicksPerLook != 0)
            return;
        cancellation.ThrowIfCancellationRequested();
        if (Stopwatch.GetElapsedTime(_start) > limit)
            throw new TimeoutException();
    }
}
