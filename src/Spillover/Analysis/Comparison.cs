using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spillover.Analysis;

/// <summary>
/// Replays auctions under several mechanisms and compares each with the first, auction by auction. Bids are held fixed, although
/// real bidders would adapt. Memory grows with the number of owners, not of auctions.
/// </summary>
public sealed class Comparison
{
    private readonly Tally[] _tallies;
    private readonly Dictionary<(string Name, bool IsAdvertiser), (double Clicks, double Spend, double Utility)[]> _owners = [];

    /// <summary>Compares two mechanisms or more; by default rank with GSP, and exact with VCG.</summary>
    public Comparison(params IEnumerable<Mechanism> mechanisms)
    {
        Mechanisms = [.. mechanisms];
        Mechanisms = Mechanisms.IsEmpty ? [new(Allocator.Rank), new(Allocator.Exact)] : Mechanisms;
        ArgumentOutOfRangeException.ThrowIfLessThan(Mechanisms.Length, 2, nameof(mechanisms));
        _tallies = [.. Mechanisms.Select(_ => new Tally())];
    }

    /// <summary>The baseline, and then the others.</summary>
    public ImmutableArray<Mechanism> Mechanisms { get; }

    /// <summary>Runs an auction under every mechanism, and counts it. Safe to call from many threads.</summary>
    /// <exception cref="InvalidAuctionException">A mechanism refuses it, and then it counts for none.</exception>
    public void Add(Auction auction, CancellationToken cancellationToken = default) => Count(auction, Replay(auction, cancellationToken));

    /// <summary>The result for each mechanism, over the auctions so far.</summary>
    public ImmutableArray<MechanismResult> Results()
    {
        lock (_tallies)
        {
            return [.. _tallies.Select((tally, i) => new MechanismResult(Mechanisms[i], tally.Count, tally.TimedOut, tally.Mean(0), tally.Mean(1), tally.Mean(2), tally.Ratio(1, 2),
            [
                .. _owners.Select(owner => (owner.Key, Own: owner.Value[i], Baseline: owner.Value[0]))
                    .Select(owner => new OwnerChange(owner.Key.Name, owner.Own.Clicks - owner.Baseline.Clicks, owner.Own.Spend - owner.Baseline.Spend, owner.Own.Utility - owner.Baseline.Utility)
                    {
                        IsAdvertiser = owner.Key.IsAdvertiser,
                    })
                    .Where(change => (change.Clicks, change.Spend) != (0, 0)).OrderByDescending(change => change.Utility).ThenBy(change => change.Owner, StringComparer.Ordinal),
            ]))];
        }
    }

    internal Outcome[] Replay(Auction auction, CancellationToken cancellation) =>
        [.. Mechanisms.Select(mechanism => Auctioneer.Run(auction with { Allocator = mechanism.Allocator, Pricing = mechanism.Pricing }, cancellation))];

    internal void Count(Auction auction, Outcome[] outcomes)
    {
        var shown = outcomes.SelectMany(outcome => outcome.Slots).Select(slot => slot.Ad).ToHashSet();
        var ads = auction.Ads.Where(ad => shown.Contains(ad.Id)).ToDictionary(ad => ad.Id);
        lock (_tallies)
        {
            foreach (var (i, outcome) in outcomes.Index())
            {
                _tallies[i].Add([.. Measures(outcome), .. Measures(outcomes[0])], outcome.TimedOut);
                foreach (var slot in outcome.Slots.Where(slot => slot.Ad is not null))
                {
                    var ad = ads[slot.Ad!];
                    ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(_owners, (ad.Advertiser ?? ad.Id, ad.Advertiser is not null), out _);
                    ref var sum = ref (sums ??= new (double, double, double)[outcomes.Length])[i];
                    sum = (sum.Clicks + slot.ClickRate, sum.Spend + slot.ClickRate * (double)slot.Price, sum.Utility + slot.ClickRate * (double)(ad.Bid - slot.Price));
                }
            }
        }

        static double[] Measures(Outcome outcome) => [outcome.Welfare, outcome.Revenue, outcome.Slots.Sum(slot => slot.ClickRate)];
    }
}

/// <summary>A way to choose slates and price them.</summary>
/// <param name="Allocator">Chooses the slate.</param>
/// <param name="Pricing">By default, what suits the allocator.</param>
public sealed record Mechanism(Allocator Allocator, PricingRule? Pricing = null)
{
    /// <summary>As in <c>exact:vcg</c>.</summary>
    public override string ToString() => $"{Allocator}:{Input.Keywords.Name(Pricing ?? Allocator.DefaultPricing)}";
}

/// <summary>How one mechanism did against the baseline.</summary>
/// <param name="Mechanism">The mechanism.</param>
/// <param name="Auctions">How many were replayed.</param>
/// <param name="TimedOut">How many of them it didn't finish in time.</param>
/// <param name="Welfare">For each auction.</param>
/// <param name="Revenue">For each auction.</param>
/// <param name="Clicks">For each auction.</param>
/// <param name="PricePerClick">All revenue over all clicks.</param>
/// <param name="Owners">Those for whom anything changes, from the one that gains most to the one that loses most.</param>
public sealed record MechanismResult(
    Mechanism Mechanism, long Auctions, long TimedOut, Estimate Welfare, Estimate Revenue, Estimate Clicks, Estimate PricePerClick, ImmutableArray<OwnerChange> Owners);

/// <summary>A mean, and its difference from the baseline's. What can't be estimated is NaN.</summary>
/// <param name="Value">The mean.</param>
/// <param name="Difference">The mean less the baseline's.</param>
/// <param name="Margin">Half the width of the difference's paired 95% confidence interval, if auctions are independent draws.</param>
public readonly record struct Estimate(double Value, double Difference, double Margin);

/// <summary>What changes for one owner against the baseline, summed over all auctions.</summary>
/// <param name="Owner">The advertiser, or the id of an ad that has none.</param>
/// <param name="Clicks">The change in expected clicks.</param>
/// <param name="Spend">The change in what it pays.</param>
/// <param name="Utility">The change in click rate × (bid − price).</param>
public sealed record OwnerChange(string Owner, double Clicks, double Spend, double Utility)
{
    /// <summary>Whether <see cref="Owner"/> is an advertiser. An ad of the same name that has none is another owner.</summary>
    public bool IsAdvertiser { get; init; }
}
