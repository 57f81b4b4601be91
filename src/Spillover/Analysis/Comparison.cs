using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Spillover.Analysis.Bidders;

namespace Spillover.Analysis;

/// <summary>
/// Replays auctions under several mechanisms and compares each with the first, auction by auction.
/// <see cref="Results"/> holds the bids fixed, and <see cref="Adapt"/> lets bidders adapt. Memory grows with the number
/// of owners, not of auctions: the sample that it keeps for adapting has at most 2,000.
/// </summary>
[JsonConverter(typeof(AuctionJsonConverter))]
public sealed class Comparison
{
    /// <summary>What every report of a comparison must say.</summary>
    public const string Caveat =
        "Bids are held fixed, as if no bidder reacted to another mechanism or had a budget. Clicks are those that "
        + "the click model predicts.";

    private static readonly ImmutableArray<Mechanism> Usual =
    [
        new(Allocator.Exact),
        new(Allocator.Exact, PricingRule.Gsp),
    ];

    private readonly Lock _lock = new();
    private readonly Ledger _ledger;

    // The same with the log for the baseline, if that is to be taken where every auction has an outcome.
    private readonly Ledger? _ofLog;
    private readonly Sample _sample = new();

    /// <summary>
    /// Compares two mechanisms or more; by default rank with GSP, exact with VCG, and exact with GSP.
    /// <see cref="Mechanism.Logged"/> alone takes the place of the first of those.
    /// </summary>
    public Comparison(params IEnumerable<Mechanism> mechanisms)
        : this([.. mechanisms], prefersLog: false) { }

    private Comparison(ImmutableArray<Mechanism> mechanisms, bool prefersLog)
    {
        if (mechanisms.IsEmpty)
            mechanisms = [Mechanism.Rank, .. Usual];
        if (mechanisms is [{ IsLogged: true }])
            mechanisms = [Mechanism.Logged, .. Usual];
        ArgumentOutOfRangeException.ThrowIfLessThan(mechanisms.Length, 2, nameof(mechanisms));
        if (mechanisms.Any(mechanism => mechanism.Allocator == Allocator.Listed))
            throw new ArgumentException(
                "A list of slates holds only for the bids that it was made for.",
                nameof(mechanisms)
            );
        _ledger = new Ledger(mechanisms);
        _ofLog = prefersLog ? new Ledger(mechanisms.SetItem(0, Mechanism.Logged)) : null;
    }

    /// <summary>The baseline, and then the others.</summary>
    public ImmutableArray<Mechanism> Mechanisms => Ledger.Mechanisms;

    /// <summary>
    /// What the click model of the auctions so far rests on: <c>experiment</c> or <c>association</c>. Null unless
    /// <see cref="ModelFile.Apply"/> filled them in from a file that says.
    /// </summary>
    public string? Evidence => Ledger.Model.Evidence;

    /// <summary>Whether the margins include the error of the click model. Only a fitted model's file has one.</summary>
    public bool IncludesModelError => Ledger.Model.IsKnown;

    /// <summary>Those two in sentences, which every report should have beside its answer.</summary>
    public string ModelNote => Ledger.Model.Note;

    /// <summary>It counts no auction unless the baseline is rank with GSP, or a mechanism is the log.</summary>
    public RankCheck RankCheck { get; private set; } = new();

    private Ledger Ledger => _ofLog is { Count: > 0 } && _ofLog.Count == _ledger.Count ? _ofLog : _ledger;

    /// <summary>
    /// Compares some mechanisms, by default exact with VCG and with GSP, against <see cref="Mechanism.Logged"/> if
    /// every auction has an outcome, and else against rank with GSP. <see cref="Replay"/> gives rank's outcome first.
    /// </summary>
    public static Comparison AgainstLogOrRank(params IEnumerable<Mechanism> others)
    {
        ImmutableArray<Mechanism> named = [.. others];
        return new Comparison([Mechanism.Rank, .. named.IsEmpty ? Usual : named], prefersLog: true);
    }

    /// <summary>Runs an auction under every mechanism, and counts it. Safe to call from many threads.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses it, and then it counts for none.</exception>
    public void Add(Auction auction, CancellationToken cancellationToken = default) =>
        Count(auction, Replay(auction, cancellationToken));

    /// <summary>The first half of <see cref="Add"/>: the outcome under each mechanism, never explored.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses the auction.</exception>
    public ImmutableArray<Outcome> Replay(Auction auction, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return new Replayer(_ledger.Mechanisms, prefersLog: _ofLog is not null, cancellationToken).Replay(auction);
    }

    /// <summary>
    /// The second half. The order of counting changes no digit of <see cref="Results"/>, but it picks the sample for
    /// <see cref="Adapt"/>.
    /// </summary>
    /// <param name="auction">The auction.</param>
    /// <param name="outcomes">What <see cref="Replay"/> gave for it.</param>
    public void Count(Auction auction, ImmutableArray<Outcome> outcomes)
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, _ledger.Mechanisms.Length, nameof(outcomes));
        lock (_lock)
        {
            CountWithoutSampling(auction, outcomes);
            _sample.Add(auction, number: _ledger.Count);
        }
    }

    /// <summary>The result for each mechanism at the logged bids, over the auctions so far.</summary>
    public ImmutableArray<MechanismResult> Results()
    {
        lock (_lock)
            return Ledger.Results();
    }

    /// <summary>
    /// Compares the mechanisms at the bids that owners would settle on under each: if they want the most profit, and if
    /// they are programs with aims. It runs a sample of the auctions many times over.
    /// </summary>
    /// <exception cref="ArgumentException">Two of <see cref="AdaptOptions.Advertisers"/> have one name.</exception>
    public Adaptation Adapt(AdaptOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new AdaptOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1, nameof(options));
        Adapter adapter;
        lock (_lock)
            adapter = new Adapter(
                Ledger.ForBidders(),
                new Trials(_sample.Auctions(), options, cancellationToken),
                options
            );

        var adaptation = adapter.Run();
        lock (_lock)
            return adaptation.Change(Ledger.WithModelError);
    }

    /// <summary>
    /// The answer in one paragraph: the first day, the range once bidders have settled, and what that rests on.
    /// </summary>
    /// <param name="adaptation">What <see cref="Adapt"/> gave, if it was called.</param>
    public string Summary(Adaptation? adaptation = null) => SummaryText.Of(this, adaptation);

    // What follows lets machines share a stream. Each counts a part. Once the lengths of the parts give every auction
    // its number, each samples its part. What they wrote then merges, in any order. None of it is safe for threads.

    internal Sample Sample => _sample;

    internal long Auctions => _ledger.Count;

    internal void CountWithoutSampling(Auction auction, ImmutableArray<Outcome> outcomes)
    {
        var log = outcomes[0].Log;
        if (log?.Logged is { } logged && _ofLog?.Count == _ledger.Count)
            _ofLog.Add(auction, outcomes.SetItem(0, logged));
        if (log is not null)
            RankCheck = RankCheck.Plus(log.Check);
        _ledger.Add(auction, outcomes);
    }

    /// <summary>For a comparison of the same mechanisms and release to merge. It is no format to store.</summary>
    internal void Write(BinaryWriter writer)
    {
        _ledger.Write(writer);
        _ofLog?.Write(writer);
        _sample.Write(writer);
        RankCheck.Write(writer);
    }

    internal void Merge(BinaryReader reader)
    {
        _ledger.Merge(reader);
        _ofLog?.Merge(reader);
        _sample.Merge(reader);
        RankCheck = RankCheck.Plus(RankCheck.Read(reader));
    }
}
