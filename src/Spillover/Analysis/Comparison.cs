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

    private readonly Ledger _ledger;
    private readonly Sample _sample = new();

    // For each mechanism, whether it has been truthful in every auction so far.
    private readonly bool[] _isTruthful;

    /// <summary>
    /// Compares two mechanisms or more; by default rank with GSP, exact with VCG, and exact with GSP.
    /// </summary>
    public Comparison(params IEnumerable<Mechanism> mechanisms)
    {
        Mechanisms = [.. mechanisms];
        if (Mechanisms.IsEmpty)
            Mechanisms = [new(Allocator.Rank), new(Allocator.Exact), new(Allocator.Exact, PricingRule.Gsp)];
        ArgumentOutOfRangeException.ThrowIfLessThan(Mechanisms.Length, 2, nameof(mechanisms));
        _ledger = new Ledger(Mechanisms);
        _isTruthful =
        [
            .. Mechanisms.Select(mechanism =>
                (mechanism.Pricing ?? mechanism.Allocator.DefaultPricing) == PricingRule.Vcg
            ),
        ];
    }

    /// <summary>The baseline, and then the others.</summary>
    public ImmutableArray<Mechanism> Mechanisms { get; }

    /// <summary>
    /// What the click model of the auctions so far rests on: <c>experiment</c> or <c>association</c>. Null unless
    /// <see cref="ModelFile.Apply"/> filled them in from a file that says.
    /// </summary>
    public string? Evidence => _ledger.Model.Evidence;

    /// <summary>Whether the margins include the error of the click model. Only a fitted model's file has one.</summary>
    public bool IncludesModelError => _ledger.Model.IsKnown;

    /// <summary>Those two in sentences, which every report should have beside its answer.</summary>
    public string ModelNote => _ledger.Model.Note;

    /// <summary>Runs an auction under every mechanism, and counts it. Safe to call from many threads.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses it, and then it counts for none.</exception>
    public void Add(Auction auction, CancellationToken cancellationToken = default) =>
        Count(auction, Replay(auction, cancellationToken));

    /// <summary>The first half of <see cref="Add"/>: the outcome under each mechanism, never explored.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses the auction.</exception>
    public ImmutableArray<Outcome> Replay(Auction auction, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        var auctions = Mechanisms.Select(mechanism =>
            auction with
            {
                Allocator = mechanism.Allocator,
                Pricing = mechanism.Pricing,
                Explore = auction.Explore is null ? null : 0,
            }
        );
        return Variants.AddTo([.. auctions.Select(each => Auctioneer.Run(each, cancellationToken))], auction);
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
        ArgumentOutOfRangeException.ThrowIfNotEqual(outcomes.Length, Mechanisms.Length, nameof(outcomes));
        lock (_ledger)
        {
            CountWithoutSampling(auction, outcomes);
            _sample.Add(auction, number: _ledger.Count);
        }
    }

    /// <summary>The result for each mechanism at the logged bids, over the auctions so far.</summary>
    public ImmutableArray<MechanismResult> Results()
    {
        lock (_ledger)
            return _ledger.Results();
    }

    /// <summary>
    /// Estimates each owner's value from its bids, which are taken as best replies to the baseline, and compares the
    /// mechanisms at the bids that it would then make under each. It runs a sample of the auctions many times over.
    /// </summary>
    public Adaptation Adapt(AdaptOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new AdaptOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1, nameof(options));
        Adapter adapter;
        lock (_ledger)
            adapter = new Adapter(
                Mechanisms,
                [.. _isTruthful],
                new Trials(_sample.Auctions(), options.Threads, cancellationToken),
                options
            );
        var adaptation = adapter.Run();
        lock (_ledger)
            return adaptation with { Results = [.. adaptation.Results.Select(_ledger.WithModelError)] };
    }

    // What follows lets machines share a stream. Each counts a part. Once the lengths of the parts give every auction
    // its number, each samples its part. What they wrote then merges, in any order. None of it is safe for threads.

    internal Sample Sample => _sample;

    internal long Auctions => _ledger.Count;

    internal void CountWithoutSampling(Auction auction, ImmutableArray<Outcome> outcomes)
    {
        _ledger.Add(auction, outcomes);
        foreach (var (mechanism, outcome) in outcomes.Index())
            _isTruthful[mechanism] &= outcome.Truthful || outcome.TimedOut;
    }

    /// <summary>For a comparison of the same mechanisms and release to merge. It is no format to store.</summary>
    internal void Write(BinaryWriter writer)
    {
        _ledger.Write(writer);
        _sample.Write(writer);
        foreach (var isTruthful in _isTruthful)
            writer.Write(isTruthful);
    }

    internal void Merge(BinaryReader reader)
    {
        _ledger.Merge(reader);
        _sample.Merge(reader);
        foreach (ref var isTruthful in _isTruthful.AsSpan())
            isTruthful &= reader.ReadBoolean();
    }
}
