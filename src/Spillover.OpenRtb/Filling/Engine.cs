using System.Diagnostics;
using Spillover.Analysis;

namespace Spillover.OpenRtb.Filling;

/// <summary>Runs all auctions of one request, within its one time limit.</summary>
internal sealed class Engine(PodOptions? options, CancellationToken cancellation)
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private bool _wasSlow;

    public PodOptions Options { get; } = options ?? new PodOptions();

    public TimeSpan SlowAfter { get; init; }

    public Action? WhenSlow { get; init; }

    public bool IsOutOfTime => Elapsed >= Options.TimeLimit;

    /// <summary>The time that the auctions have taken, which tells it from that of translating.</summary>
    public TimeSpan Spent { get; private set; }

    private TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    /// <summary>Gives the auction one of so many equal shares of the time that is left.</summary>
    public Outcome Run(Auction auction, int shares = 1)
    {
        var before = Elapsed;
        auction = auction with { TimeLimit = ShareOfRest(before, shares) };
        if (before >= SlowAfter)
            BecomeSlow();
        var outcome = Auctioneer.RunWatched(auction, SlowAfter - before, BecomeSlow, cancellation);
        Spent += Elapsed - before;
        return outcome;
    }

    /// <summary>
    /// Finds the thresholds of some ads in the time that is left. That of many counts as slow at once.
    /// </summary>
    public IReadOnlyDictionary<string, Threshold> FindThresholds(Auction auction, string[] ads)
    {
        var before = Elapsed;
        var left = ShareOfRest(before, shares: 1);
        if (before * (1 + ads.Length) >= SlowAfter)
            BecomeSlow();
        var thresholds = Explainer.FindThresholds(auction with { TimeLimit = left }, ads, left, cancellation);
        Spent += Elapsed - before;
        return thresholds;
    }

    /// <summary>It is never 0, which no auction takes as its limit.</summary>
    private TimeSpan ShareOfRest(TimeSpan elapsed, int shares) =>
        TimeSpan.FromTicks(Math.Max(1, (Options.TimeLimit - elapsed).Ticks / shares));

    private void BecomeSlow()
    {
        if (!_wasSlow)
            WhenSlow?.Invoke();
        _wasSlow = true;
    }
}
