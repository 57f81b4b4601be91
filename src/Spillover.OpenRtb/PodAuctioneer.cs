// A request takes one way: read it and its responses, admit or reject each bid, hand each pod to the engine as an
// auction, and tell each bid what became of it.

using Spillover.OpenRtb.Admitting;
using Spillover.OpenRtb.Filling;
using Spillover.OpenRtb.Reading;
using Spillover.OpenRtb.Writing;

namespace Spillover.OpenRtb;

/// <summary>Fills and prices OpenRTB 2.6 ad pods. It calls no URL. Safe to call from many threads.</summary>
public static class PodAuctioneer
{
    /// <summary>The most bytes of a request and its responses together.</summary>
    public const int MaxBytes = 16 << 20;

    /// <summary>Runs the pods of <c>{"request": BidRequest, "responses": [BidResponse, …]}</c>.</summary>
    /// <exception cref="InvalidAuctionException">
    /// The request has faults, or the whole is past a limit. A bad bid or response only loses.
    /// </exception>
    public static PodResult Run(
        ReadOnlyMemory<byte> json,
        PodOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Run(Envelope.Read(json), new Engine(options, cancellationToken));

    /// <summary>The same from the bodies as they came, so that even a response that isn't JSON only loses.</summary>
    /// <param name="request">The bid request.</param>
    /// <param name="responses">The bid responses. An empty one has no bids.</param>
    /// <param name="options">The seller's choices.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">The request has faults, or the whole is past a limit.</exception>
    public static PodResult RunBodies(
        ReadOnlyMemory<byte> request,
        IEnumerable<ReadOnlyMemory<byte>> responses,
        PodOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(responses);
        return Run(Envelope.Read(request, [.. responses]), new Engine(options, cancellationToken));
    }

    /// <summary>
    /// As <see cref="Run(ReadOnlyMemory{byte}, PodOptions, CancellationToken)"/>, for a host that treats hard work
    /// apart.
    /// </summary>
    /// <param name="json">The request with its responses.</param>
    /// <param name="options">The seller's choices.</param>
    /// <param name="slowAfter">The time from which it counts as slow.</param>
    /// <param name="whenSlow">
    /// Called once, on the calling thread, if it takes longer. It may throw to abandon the work.
    /// </param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">The request has faults, or the whole is past a limit.</exception>
    public static PodResult RunWatched(
        ReadOnlyMemory<byte> json,
        PodOptions? options,
        TimeSpan slowAfter,
        Action whenSlow,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(whenSlow);
        return Run(
            Envelope.Read(json),
            new Engine(options, cancellationToken) { SlowAfter = slowAfter, WhenSlow = whenSlow }
        );
    }

    internal static PodResult Run(Envelope envelope, Engine engine)
    {
        var request = envelope.Request;
        var admission = new Admission(request, engine.Options, envelope.Warnings);
        var contenders = request.Pods.Select(_ => new List<Contender>()).ToList();
        foreach (var bid in envelope.Bids)
        {
            if (admission.Admit(bid) is not { } contender)
                continue;
            var rivals = contenders[contender.Imp.Pod];
            bid.Entry = (contender.Imp.Pod, rivals.Count);
            rivals.Add(contender);
        }

        // All pods are filled before any time goes into what losers are told.
        var pods = request
            .Pods.Select((pod, place) => new PodAuction(request.Id, pod, contenders[place], engine))
            .ToList();
        foreach (var (place, pod) in pods.Index())
            pod.Fill(podsLeft: pods.Count - place);
        return new Notices(envelope, pods).Result();
    }
}
