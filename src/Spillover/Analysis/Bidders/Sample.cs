namespace Spillover.Analysis.Bidders;

/// <summary>
/// A random sample of a stream of auctions, of bounded size. Each auction draws a lot by its number in the stream, and
/// the sample is those with the highest lots, down to the first that doesn't fit. So it is the same in whatever order
/// they are added, and samples of parts of the stream merge into that of the whole.
/// </summary>
internal sealed class Sample
{
    private const int MostAuctions = 2000;
    private const int MostAds = 400_000;

    private readonly PriorityQueue<Auction, ulong> _kept = new();
    private long _ads;

    // The highest lot that didn't fit.
    private ulong _floor;

    /// <summary>The numbers of the only auctions that the sample of a stream so long can have.</summary>
    public static long[] Candidates(long auctions)
    {
        var highest = new PriorityQueue<long, ulong>();
        for (var number = 1L; number <= auctions; number++)
        {
            if (highest.Count < MostAuctions)
                highest.Enqueue(number, LotOf(number));
            else
                highest.EnqueueDequeue(number, LotOf(number));
        }

        return [.. highest.UnorderedItems.Select(item => item.Element).Order()];
    }

    /// <summary>In a random order, so that any first part is a sample too.</summary>
    public List<Auction> Auctions() =>
        [.. _kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

    /// <param name="auction">The auction.</param>
    /// <param name="number">Its place in the whole stream, from 1.</param>
    public void Add(Auction auction, long number)
    {
        _kept.Enqueue(auction with { Filling = null }, LotOf(number));
        _ads += SizeOf(auction);
        Trim();
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_floor);
        writer.Write(_kept.Count);
        foreach (var (auction, lot) in _kept.UnorderedItems)
        {
            writer.Write(AuctionJson.Serialize(auction));
            writer.Write(lot);
        }
    }

    /// <summary>Adds what the sample of another part of the stream wrote.</summary>
    public void Merge(BinaryReader reader)
    {
        _floor = Math.Max(_floor, reader.ReadUInt64());
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var auction = AuctionJson.Parse(reader.ReadString());
            _kept.Enqueue(auction, reader.ReadUInt64());
            _ads += SizeOf(auction);
        }

        Trim();
    }

    private static ulong LotOf(long number) => Hash.Mix((ulong)number);

    /// <summary>Its memory, counted in ads.</summary>
    private static long SizeOf(Auction auction)
    {
        var items = auction.Ads.Length + auction.Organic.Length;
        var model = auction.Model;
        var links = model is null ? 0 : model.Pairs.AsSpan().Length + model.Groups.AsSpan().Length;
        return items + links / 4 + (model is { Matrix.IsDefault: false } ? items * items / 20 : 0);
    }

    private void Trim()
    {
        while (_kept.TryPeek(out var auction, out var lot))
        {
            var fits = _kept.Count <= MostAuctions && (_ads <= MostAds || _kept.Count == 1);
            if (fits && lot >= _floor)
                return;
            _kept.Dequeue();
            _ads -= SizeOf(auction);
            _floor = Math.Max(_floor, lot);
        }
    }
}
