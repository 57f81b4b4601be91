// What one owner would get at other bids, while the others keep theirs. Most owners are too weak to win most of their
// auctions, and those runs are left out. Too weak means further down the order of strength than any winner of these
// auctions was, by half as far again. That is no proof, but a further winner is about as rare as one in all of them.

namespace Spillover.Analysis.Bidders;

internal sealed class Sweeper
{
    private const double Leeway = 1.5;

    private readonly Trials _trials;
    private readonly Mechanism _mechanism;
    private readonly double _mostAhead;

    // By owner, the auctions that it entered, in order.
    private readonly ILookup<int, int> _entered;
    private readonly Auction[] _scaled;
    private readonly double[] _factors;

    /// <param name="trials">The sample.</param>
    /// <param name="count">How many of its auctions to use.</param>
    /// <param name="mechanism">For the log, rank is run.</param>
    public Sweeper(Trials trials, int count, Mechanism mechanism)
    {
        var auctions = trials.Auctions[..count];
        _trials = trials;
        _mechanism = mechanism.Runnable;
        _factors = trials.Ones();
        _scaled = [.. auctions.Select(each => each.Auction)];
        _entered = auctions
            .SelectMany((auction, index) => auction.Owners.Select(owner => (Owner: owner, Auction: index)))
            .ToLookup(entry => entry.Owner, entry => entry.Auction);

        var deepest = auctions.Zip(trials.Outcomes(count, _mechanism, _factors), Depth).DefaultIfEmpty().Max();
        _mostAhead = Leeway * deepest;
        Wins = Array.ConvertAll(trials.Gains(count, _mechanism, _factors), gain => gain.Wins);
    }

    /// <summary>By owner, at the logged bids.</summary>
    public int[] Wins { get; }

    /// <summary>
    /// What an owner gets in each auction that it may win, at each of some falling factors. Once it gets no clicks, the
    /// lower factors are not run.
    /// </summary>
    public (int Auction, Gain[] Gains)[] Sweep(int owner, double[] factors)
    {
        bool MayWin(int index) => _trials.Auctions[index].AdsAhead(owner, factors[0], _factors) <= _mostAhead;
        int[] auctions = [.. _entered[owner].Where(MayWin)];
        return _trials.ForEach(auctions.Length, place =>
        {
            var gains = new Gain[factors.Length];
            for (var i = 0; i < factors.Length && (i == 0 || gains[i - 1].Worth > 0); i++)
                gains[i] = GainOf(owner, auctions[place], factors[i]);
            return (auctions[place], gains);
        });
    }

    /// <summary>From now on, owners bid at these factors.</summary>
    public void Follow(double[] factors)
    {
        for (var owner = 0; owner < factors.Length; owner++)
        {
            if (factors[owner] == _factors[owner])
                continue;

            _factors[owner] = factors[owner];
            foreach (var index in _entered[owner])
                _scaled[index] = _trials.Auctions[index].With(_scaled[index], owner, factors[owner]);
        }
    }

    /// <summary>The place of an outcome's weakest winner in the order of strength, from 1.</summary>
    private int Depth(Entrants auction, Outcome? outcome) =>
        auction.Gains(outcome).Select(won => 1 + auction.AdsAhead(won.Owner, 1, _factors)).DefaultIfEmpty().Max();

    private Gain GainOf(int owner, int index, double factor)
    {
        var auction = _trials.Auctions[index];
        var outcome = _trials.Run(auction.With(_scaled[index], owner, factor), _mechanism, auction.AdOf(owner));
        var own = auction.Gains(outcome).Where(won => won.Owner == owner);
        return Gain.Sum(own.Select(won => won.Gain));
    }
}
