using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Spillover.Server;

/// <summary>What /metrics shows. No label comes from a request.</summary>
internal sealed class Metrics : IDisposable
{
    public const string Name = "Spillover";

    private readonly Meter _meter = new(Name);
    private readonly Histogram<double> _duration;
    private readonly Counter<long> _replies;
    private readonly long[] _warned = new long[Enum.GetValues<WarningKind>().Length];

    public Metrics(Catalogue catalogue)
    {
        _duration = _meter.CreateHistogram(
            "spillover.auction.duration",
            "s",
            "From an auction's arrival to its outcome",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1],
            }
        );
        Refused = new Count(_meter, "spillover.auctions.refused", "Auctions with faults");
        TimedOut = new Count(_meter, "spillover.auctions.timed_out", "Outcomes that the time limit cut short");
        Shed = new Count(_meter, "spillover.auctions.shed", "Requests turned away under overload");
        _meter.CreateObservableCounter(
            "spillover.auctions.warned",
            CountWarned,
            description: "Outcomes with a warning, by its kind"
        );
        _replies = _meter.CreateCounter<long>("spillover.replies", description: "Replies under /v1, by status");
        Earnings = new Earnings(_meter);
        _meter.CreateObservableCounter(
            "spillover.reloads.failed",
            () => catalogue.Failures,
            description: "Changed files that could not be loaded"
        );
        _meter.CreateObservableGauge(
            "spillover.model.age",
            () => catalogue.InUse().Select(AgeOf),
            "s",
            "Since the file of each model in use was written"
        );
    }

    public Earnings Earnings { get; }

    public Count Refused { get; }

    public Count TimedOut { get; }

    public Count Shed { get; }

    public void Note(Outcome outcome) => Note(outcome.TimedOut, outcome.Warnings);

    public void Note(bool timedOut, IEnumerable<AuctionWarning> warnings)
    {
        if (timedOut)
            TimedOut.Add(1);
        foreach (var kind in warnings.Select(warning => warning.Kind).Distinct())
            Interlocked.Increment(ref _warned[(int)kind]);
    }

    public void NoteReply(int status) => _replies.Add(1, new KeyValuePair<string, object?>("status", status));

    public void Time(string route, long start) =>
        _duration.Record(
            Stopwatch.GetElapsedTime(start).TotalSeconds,
            new KeyValuePair<string, object?>("route", route)
        );

    public void Dispose() => _meter.Dispose();

    private static Measurement<double> AgeOf((string Name, Loaded<ModelFile> Model) served) =>
        new(
            (DateTime.UtcNow - served.Model.Written).TotalSeconds,
            new KeyValuePair<string, object?>("name", served.Name),
            new KeyValuePair<string, object?>("hash", served.Model.Content.Hash)
        );

    private IEnumerable<Measurement<long>> CountWarned() =>
        Enum.GetValues<WarningKind>()
            .Select(kind => new Measurement<long>(
                Interlocked.Read(ref _warned[(int)kind]),
                new KeyValuePair<string, object?>("kind", JsonWriting.NameOf(kind))
            ));

    /// <summary>A counter that shows as 0 before anything is counted, so that its first rise has a rate.</summary>
    internal sealed class Count
    {
        private long _value;

        public Count(Meter meter, string name, string description) =>
            meter.CreateObservableCounter(name, () => Interlocked.Read(ref _value), description: description);

        public void Add(long count) => Interlocked.Add(ref _value, count);
    }
}
