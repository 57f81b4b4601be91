using Spillover.Compilation;
using Spillover.Pricing;
using Spillover.Runtime;

namespace Spillover.Analysis.Bidders;

/// <summary>What an owner gets in one auction, or in several.</summary>
/// <param name="Worth">Its clicks, each times the ad's logged bid.</param>
/// <param name="Spend">What it pays.</param>
internal readonly record struct Gain(double Worth, double Spend)
{
    public static Gain operator +(Gain left, Gain right) => new(left.Worth + right.Worth, left.Spend + right.Spend);

    public static Gain operator -(Gain left, Gain right) => new(left.Worth - right.Worth, left.Spend - right.Spend);
}

/// <summary>
/// Runs a sample of auctions at other bids. Owners go by number, and bid their logged bids times a factor.
/// </summary>
internal sealed class Trials
{
    private readonly List<Auction> _auctions;
    private readonly ParallelOptions _parallel;

    // By auction and ad: its owner. By owner: the auctions that it entered, in order, each with one of its ads.
    private readonly List<int[]> _ownerOfAd = [];
    private readonly List<List<(int Auction, int Ad)>> _entered = [];

    public Trials(List<Auction> auctions, int threads, CancellationToken cancellation)
    {
        _auctions = auctions;
        _parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        var numbers = new Dictionary<OwnerName, int>();
        foreach (var (index, auction) in auctions.Index())
        {
            _ownerOfAd.Add(new int[auction.Ads.Length]);
            foreach (var (place, ad) in auction.Ads.Index())
            {
                if (numbers.TryAdd(OwnerName.Of(ad), numbers.Count))
                    _entered.Add([]);
                var owner = numbers[OwnerName.Of(ad)];
                _ownerOfAd[index][place] = owner;
                if (_entered[owner].Count == 0 || _entered[owner][^1].Auction != index)
                    _entered[owner].Add((index, place));
            }
        }
    }

    public int Auctions => _auctions.Count;

    public int Owners => _entered.Count;

    /// <summary>
    /// The first auctions at their logged bids: as many as can be run once for each of their ads, within so many ads in
    /// all.
    /// </summary>
    public Auction[] Affordable(long ads)
    {
        var count = 0;
        for (; count < Auctions && ads > 0; count++)
            ads -= (long)_auctions[count].Ads.Length * _auctions[count].Ads.Length;
        return [.. _auctions.Take(count)];
    }

    public T[] ForEach<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        Parallel.For(0, count, _parallel, index => results[index] = work(index));
        return results;
    }

    /// <summary>An auction with each owner's bids times its factor.</summary>
    public Auction Scaled(int index, double[] factors)
    {
        var auction = _auctions[index];
        return auction with
        {
            Ads = [.. auction.Ads.Select((ad, place) => Scaled(ad, factors[_ownerOfAd[index][place]]))],
        };
    }

    /// <summary>Null if the mechanism refuses the auction at these bids.</summary>
    public Outcome? Run(Auction auction, Mechanism mechanism, int? onlyOwnerOf = null)
    {
        try
        {
            using var scratch = Scratch.Take();
            var market = Market.Compile(
                auction with
                {
                    Allocator = mechanism.Allocator,
                    Pricing = mechanism.Pricing,
                },
                scratch
            );
            return Auctioneer.RunCompiled(
                market,
                new Deadline(auction.TimeLimit, _parallel.CancellationToken),
                new RunHooks(OnlyOwnerOf: onlyOwnerOf)
            );
        }
        catch (InvalidAuctionException)
        {
            return null;
        }
    }

    /// <summary>By owner, in how many of these auctions it gets clicks.</summary>
    public int[] Wins(Auction[] auctions, Mechanism mechanism)
    {
        var wins = new int[Owners];
        foreach (var (index, outcome) in ForEach(auctions.Length, index => Run(auctions[index], mechanism)).Index())
        {
            var clicked = outcome?.Slots.Where(slot => slot.ClickRate > 0).Select(slot => slot.Ad).ToHashSet() ?? [];
            var winners = _ownerOfAd[index].Where((_, ad) => clicked.Contains(auctions[index].Ads[ad].Id));
            foreach (var owner in winners.Distinct())
                wins[owner]++;
        }

        return wins;
    }

    /// <summary>
    /// What an owner gets in each of these auctions that it entered, at each of some falling factors. Once it gets no
    /// clicks, the lower factors are not run.
    /// </summary>
    public (int Auction, Gain[] Gains)[] Sweep(Auction[] auctions, Mechanism mechanism, int owner, double[] factors)
    {
        var entered = _entered[owner];
        return ForEach(entered.Count(entry => entry.Auction < auctions.Length), place =>
        {
            var (index, anyAd) = entered[place];
            var gains = new Gain[factors.Length];
            for (var i = 0; i < factors.Length && (i == 0 || gains[i - 1].Worth > 0); i++)
                gains[i] = GainOf(owner, index, Run(With(auctions[index], index, owner, factors[i]), mechanism, anyAd));
            return (index, gains);
        });
    }

    /// <summary>Changes an owner's factor in all these auctions.</summary>
    public void Set(Auction[] auctions, int owner, double factor)
    {
        foreach (var (index, _) in _entered[owner].TakeWhile(entry => entry.Auction < auctions.Length))
            auctions[index] = With(auctions[index], index, owner, factor);
    }

    private static Ad Scaled(Ad ad, double factor) =>
        factor == 1 ? ad : ad with { Bid = Math.Min(Math.Round(ad.Bid * (decimal)factor, 9), Limits.Amount) };

    private Auction With(Auction auction, int index, int owner, double factor)
    {
        var ads = auction.Ads.ToBuilder();
        for (var ad = 0; ad < ads.Count; ad++)
        {
            if (_ownerOfAd[index][ad] == owner)
                ads[ad] = Scaled(_auctions[index].Ads[ad], factor);
        }

        return auction with
        {
            Ads = ads.DrainToImmutable(),
        };
    }

    private Gain GainOf(int owner, int index, Outcome? outcome)
    {
        var gain = default(Gain);
        for (var place = 0; outcome is not null && place < _ownerOfAd[index].Length; place++)
        {
            if (_ownerOfAd[index][place] != owner)
                continue;
            var ad = _auctions[index].Ads[place];
            var slot = outcome.Slots.FirstOrDefault(slot => slot.Ad == ad.Id);
            gain += new Gain(slot.ClickRate * (double)ad.Bid, slot.ClickRate * (double)slot.Price);
        }

        return gain;
    }
}
