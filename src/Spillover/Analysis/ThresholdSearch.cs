// The least bid at which an ad gets clicks, found by running the auction itself, so that a rerun must agree. It serves
// any allocator. For the exact one, ThresholdFinder is far faster.
//
// Under an allocator that is maximal in range, a higher bid never gets fewer clicks, so one bid that gets none and one
// that gets some hold the answer between them. A slate's score is linear in the bid, and the next try is where the
// winning slate's line meets the losing slate's score: Newton's method, which ends in a few runs. Under rank, clicks
// can come and go as the bid rises, but only where it passes an ad that rank would choose without it. Those are tried
// in turn.

using Spillover.Allocation;
using Spillover.Compilation;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Analysis;

internal sealed class ThresholdSearch
{
    private const decimal Step = 0.000001m;

    private readonly Market _market;
    private readonly Deadline _deadline;
    private bool _timedOut;

    public ThresholdSearch(Market market, Deadline deadline)
    {
        _market = market;
        _deadline = deadline;
        if (market.Auction.ChosenAllocator != Allocator.Rank && market.Auction.ChosenAllocator.WhyNotVcg is { } reason)
            throw new InvalidAuctionException(
                market.Auction.Id,
                "allocator",
                $"'{market.Auction.ChosenAllocator}' has no least winning bid to find: {reason}"
            );
    }

    public Threshold Find(int ad)
    {
        _timedOut = false;
        var reserve = _market.Reserve(ad);
        var bid =
            reserve > Limits.Amount || _market.Quality(ad) == 0 ? null
            : _market.Auction.ChosenAllocator == Allocator.Rank ? AlongRanking(ad, reserve)
            : ByNewton(ad, reserve);
        return _timedOut
            ? new Threshold(null, TimedOut: true)
            : new Threshold(bid is null ? null : Money.WithoutTrailingZeros(bid.Value));
    }

    private static decimal RoundDown(double bid) =>
        Math.Floor((decimal)Math.Clamp(bid, 0, (double)Limits.Amount) / Step) * Step;

    private decimal? ByNewton(int ad, decimal reserve)
    {
        var low = reserve;
        var high = Limits.Amount;
        var losing = Try(ad, low);
        if (losing.Rate > 0)
            return low;
        var winning = Try(ad, high);
        if (winning.Rate == 0)
            return null;

        // The meeting point is a little off through ties and rounding, so tries that lose are followed by growing
        // strides.
        var stride = Step;
        while (!_timedOut)
        {
            var next = Math.Floor(low / Step) * Step + Step;
            if (next >= high)
                break;
            var meeting = RoundDown(
                (double)high - (winning.Score - losing.Score) / (winning.Rate * _market.Weight(ad))
            );
            var bid = Math.Clamp(
                meeting > low ? Math.Min(meeting, high - stride) : next + stride - Step,
                next,
                high - Step
            );
            bid = 2 * stride > high - low ? Math.Max(next, Math.Floor((low + high) / 2 / Step) * Step) : bid;
            var tried = Try(ad, bid);
            stride = bid == meeting ? Step : 2 * stride;
            if (tried.Rate > 0)
            {
                high = bid;
                winning = tried;
            }
            else
                low = bid;
        }

        return high;
    }

    private decimal? AlongRanking(int ad, decimal reserve)
    {
        using var scratch = Scratch.Take();
        var others = Market.Compile(
            _market.Auction with
            {
                Ads = _market.Auction.Ads.SetItem(ad, _market.Auction.Ads[ad] with { Reserve = decimal.MaxValue }),
            },
            scratch
        );
        var passes = new RankSolver(others)
            .Solve()
            .Slate.ToArray()
            .Where(other => other != Market.Empty)
            .Select(other => RoundDown(_market.Items[ad].BidFor(_market.Values[other])));
        var bids = passes
            .SelectMany(bid => (decimal[])[bid, bid + Step, bid + 2 * Step])
            .Append(reserve)
            .Where(bid => bid >= reserve && bid <= Limits.Amount);
        return bids.Distinct()
            .Order()
            .Cast<decimal?>()
            .FirstOrDefault(bid => Try(ad, bid!.Value).Rate > 0 || _timedOut);
    }

    private (double Rate, double Score) Try(int index, decimal bid)
    {
        _timedOut |= _deadline.Expired();
        if (_timedOut)
            return default;
        var auction = _market.Auction;
        var ad = _market.Auction.Ads[index];
        var limit = TimeSpan.FromTicks(
            Math.Clamp(_deadline.Remaining.Ticks, 1, (auction.TimeLimit ?? Deadline.DefaultLimit).Ticks)
        );
        var outcome = Auctioneer.Run(
            auction with
            {
                Ads = auction.Ads.SetItem(index, ad with { Bid = bid }),
                Pricing = PricingRule.FirstPrice,
                TimeLimit = limit,
            },
            _deadline.Cancellation
        );
        _timedOut = outcome.TimedOut;
        return (outcome.Slots.FirstOrDefault(slot => slot.Ad == ad.Id).ClickRate, outcome.Score);
    }
}
