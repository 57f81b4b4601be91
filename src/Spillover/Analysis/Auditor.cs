using System.Collections.Immutable;
using Spillover.Allocation;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Analysis;

/// <summary>Looks for bids that show a mechanism not to be truthful. It treats the mechanism as a black box.</summary>
public static class Auditor
{
    /// <summary>
    /// Takes the auction's bids as true values. Sweeps each ad's bid from 0 to far above all others, and the bids of an
    /// owner of several ads together, bisecting wherever the slate changes. Owners that are shown go first.
    /// </summary>
    /// <param name="auction">With the allocator and pricing to be audited.</param>
    /// <param name="timeLimit">
    /// For the whole audit; by default a minute. The auction's own limit holds for each run.
    /// </param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidAuctionException">The auction is refused at its true bids.</exception>
    public static AuditReport Audit(
        Auction auction,
        TimeSpan? timeLimit = null,
        CancellationToken cancellationToken = default
    )
    {
        var deadline = new Deadline(timeLimit ?? TimeSpan.FromMinutes(1), cancellationToken);
        auction = Explorer.Unexplored(auction) with { Prices = PriceTiming.Now };
        var honest = Auctioneer.Run(auction, cancellationToken);
        var shown = honest.Slots.Select(slot => slot.Ad).ToHashSet();
        var owners = Enumerable
            .Range(0, auction.Ads.Length)
            .GroupBy(ad => OwnerName.Of(auction.Ads[ad]))
            .OrderByDescending(ads => ads.Any(ad => shown.Contains(auction.Ads[ad].Id)))
            .ToList();
        var topValue = new Items(auction)
            .All.Select(item => item.ScoreOfClick(item.Bid) * (item.Quality ?? 1))
            .DefaultIfEmpty()
            .Max();

        var witnesses = ImmutableArray.CreateBuilder<Witness>();
        int searched = 0,
            runs = 0,
            skipped = 0;
        foreach (var owner in owners.TakeWhile(_ => !honest.TimedOut && !deadline.Expired()))
        {
            int[] all = [.. owner];
            foreach (
                var swept in all.Select(ad => new[] { ad })
                    .Concat(all.Length > 1 ? [all] : [])
                    .TakeWhile(_ => !deadline.Expired())
            )
            {
                var sweep = new Sweep(auction, owner.Key.Name, all, swept, deadline);
                witnesses.AddRange(sweep.Search(honest, topValue));
                runs = runs + sweep.Runs;
                skipped = skipped + sweep.Skipped;
            }

            searched += deadline.Struck ? 0 : 1;
        }

        return new AuditReport(honest)
        {
            Witnesses = witnesses.DrainToImmutable(),
            Owners = owners.Count,
            OwnersSearched = searched,
            Runs = runs,
            RunsSkipped = skipped,
        };
    }
}
