namespace Spillover.Benchmarks;

/// <summary>
/// What ad servers do: bid × quality for every ad, a sort, and GSP prices. It gets plain arrays, allocates nothing and
/// checks nothing, so it is as fast as that can be.
/// </summary>
internal sealed class Yardstick(Auction auction)
{
    private static readonly double[] Scores = new double[100_000], Prices = new double[100];
    private static readonly int[] Order = new int[100_000];

    private readonly double[] _bids = [.. auction.Ads.Select(ad => (double)ad.Bid)];
    private readonly double[] _qualities = [.. auction.Ads.Select(ad => ad.Quality ?? 1)];
    private readonly int _slots = auction.Slots.Length;

    public void Run()
    {
        for (var i = 0; i < _bids.Length; i++)
            (Scores[i], Order[i]) = (-_bids[i] * _qualities[i], i);
        Array.Sort(Scores, Order, 0, _bids.Length);
        for (var slot = 0; slot < _slots && slot + 1 < _bids.Length; slot++)
            Prices[slot] = -Scores[slot + 1] / _qualities[Order[slot]];
    }
}
