using System.Collections.Immutable;
using Spillover.Proposing;
using Spillover.Runtime;

namespace Spillover;

/// <summary>
/// For a caller whose own model scores whole slates: finds the few that decide the winner and its prices. It keeps no
/// state, and is safe to call from many threads.
/// </summary>
public static class Proposer
{
    /// <summary>The number of slates that the command, the service and Python propose by default.</summary>
    public const int DefaultCount = 64;

    /// <summary>
    /// The slates that are most worth scoring, and not yet among <see cref="Auction.Slates"/>. All obey the rules.
    /// </summary>
    /// <param name="auction">Its own click model is the guide, beside any slates that are already scored.</param>
    /// <param name="count">The most slates to give, from 1 to 100,000.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">The auction has faults.</exception>
    public static Proposal Propose(Auction auction, int count, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(auction);
        return Proposals.Make(auction, count, new Deadline(auction.TimeLimit, cancellationToken));
    }

    /// <summary>As <see cref="Propose"/>, and slow work is told of as in <see cref="Auctioneer.RunWatched"/>.</summary>
    public static Proposal ProposeWatched(
        Auction auction,
        int count,
        TimeSpan slowAfter,
        Action whenSlow,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(whenSlow);
        var deadline = new Deadline(auction.TimeLimit, cancellationToken) { Alarm = (slowAfter, whenSlow) };
        return Proposals.Make(auction, count, deadline);
    }

    /// <summary>Proposes slates and has them scored, for some rounds, and then runs the auction on them all.</summary>
    /// <param name="auction">Its time limit holds for each round, and for the run.</param>
    /// <param name="score">Gets a batch of slates, and gives the click rate of every slot of each.</param>
    /// <param name="count">The most slates in a batch.</param>
    /// <param name="rounds">The most batches.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <returns>
    /// The outcome, which is never truthful since proposals follow the bids, and the auction with its scored slates.
    /// </returns>
    /// <exception cref="InvalidAuctionException">The auction has faults, or the click rates have.</exception>
    public static (Outcome Outcome, Auction Scored) Run(
        Auction auction,
        Func<ImmutableArray<ImmutableArray<string?>>, IEnumerable<IEnumerable<double>>> score,
        int count = 32,
        int rounds = 3,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(auction);
        ArgumentNullException.ThrowIfNull(score);
        ArgumentOutOfRangeException.ThrowIfLessThan(rounds, 1);
        auction = auction with
        {
            Allocator = Allocator.Listed,
            Slates = auction.Slates.IsDefault ? [] : auction.Slates,
            SlatesIgnoreBids = false,
        };
        for (var round = 0; round < rounds; round++)
        {
            var slates = Propose(auction, count, cancellationToken).Slates;
            if (slates.IsEmpty)
                break;
            var rates = score(slates).ToList();
            if (rates.Count != slates.Length)
            {
                var message = $"{Wording.Count(slates.Length, "slate")} were to be scored, not {rates.Count}";
                throw new InvalidAuctionException(auction.Id, "slates", message);
            }

            var scored = slates.Zip(rates, (ads, ofSlots) => new ListedSlate(ads, [.. ofSlots]));
            auction = auction with { Slates = auction.Slates.AddRange(scored) };
        }

        return (Auctioneer.Run(auction, cancellationToken), auction);
    }
}
