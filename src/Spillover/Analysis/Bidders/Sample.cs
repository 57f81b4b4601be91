namespace Spillover.Analysis.Bidders;

/// <summary>A random sample of a stream of auctions, of bounded size. It is the same for the same stream.</summary>
internal sealed class Sample
{
    private const int MostAuctions = 2000;
    private const int MostAds = 400_000;

    // Each auction draws a lot, and those with the highest lots stay.
    private readonly PriorityQueue<Auction, ulong> _kept = new();
    private long _seen;
    private long _ads;

    /// <summary>In a random order, so that any first part is a sample too.</summary>
    public List<Auction> Auctions() =>
        [.. _kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

    public void Add(Auction auction)
    {
        _seen++;
        _kept.Enqueue(auction, Hash.Mix((ulong)_seen));
        _ads += SizeOf(auction);
        while (_kept.Count > MostAuctions || (_ads > MostAds && _kept.Count > 1))
            _ads -= SizeOf(_kept.Dequeue());
    }

    /// <summary>Its memory, counted in ads.</summary>
    private static long SizeOf(Auction auction)
    {
        var items = auction.Ads.Length + auction.Organic.Length;
        var model = auction.Model;
        var links = model is null ? 0 : model.Pairs.AsSpan().Length + model.Groups.AsSpan().Length;
        return items + links / 4 + (model is { Matrix.IsDefault: false } ? items * items / 20 : 0);
    }
}
