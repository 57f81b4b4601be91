namespace Spillover.Synthetic;

/// <summary>
/// A made-up log with simple planted effects, each of which reaches the next slot alone. Its rates are worked out
/// here and not by the engine, so they can check it.
/// </summary>
public sealed record MadeUpPages(long Seed)
{
    public int Slots { get; init; } = 5;

    /// <summary>The slots that may hold ads, from 1; by default all. Results fill the others.</summary>
    public IReadOnlyList<int>? AdSlots { get; init; }

    /// <summary>The chance that such a slot holds an ad, and not a result.</summary>
    public double AdShare { get; init; } = 1;

    /// <summary>How many ads there are. By default none is shown twice.</summary>
    public int? Ads { get; init; }

    /// <summary>Ad number n is in group n modulo this. With 0 there are no groups.</summary>
    public int Groups { get; init; } = 4;

    /// <summary>Whether better ads tend to stand higher. By default the order is random.</summary>
    public bool IsRanked { get; init; }

    /// <summary>Qualities lie between a sixth of this and this.</summary>
    public double BestQuality { get; init; } = 0.3;

    /// <summary>The link between two ads of one group.</summary>
    public double Rival { get; init; } = 1;

    /// <summary>The link below each ad with an odd number.</summary>
    public double BelowOddAds { get; init; } = 1;

    /// <summary>The link from a result to an ad.</summary>
    public double ResultAboveAd { get; init; } = 1;

    public static double Prominence(int slot) => Math.Pow(0.85, slot - 1);

    public IEnumerable<Row> Rows(int pages)
    {
        var dice = new Dice(Hash.Of("pages", (ulong)Seed));
        for (var page = 0; page < pages; page++)
        {
            int[] adSlots = [.. (AdSlots ?? Enumerable.Range(1, Slots)).Where(_ => dice.Unit() < AdShare)];
            var drawn = new List<long>();
            while (drawn.Count < adSlots.Length)
            {
                var ad = Ads is { } count ? dice.Roll(count) : ((long)page * Slots + drawn.Count) * 60 + dice.Roll(60);
                if (!drawn.Contains(ad))
                    drawn.Add(ad);
            }

            var ads = new Queue<long>(
                IsRanked ? drawn.OrderByDescending(ad => QualityOf(ad) * (1 + dice.Unit())) : drawn
            );
            long? above = null;
            for (var slot = 1; slot <= Slots; slot++)
            {
                long? ad = adSlots.Contains(slot) ? ads.Dequeue() : null;
                var quality = ad is null ? 0.2 : QualityOf(ad.Value);
                var rate = quality * Prominence(slot) * (slot == 1 ? 1 : Link(above, ad));
                var group = ad is null || Groups == 0 ? null : $"g{ad % Groups}";
                var id = ad is null ? $"r{(slot + page) % (2 * Slots)}" : $"a{ad}";
                yield return new Row(page, slot, id, group, ad is null, quality, rate, dice.Unit() < rate);
                above = ad;
            }
        }
    }

    private double QualityOf(long ad) =>
        BestQuality * (1 + 5 * new Dice(Hash.Mix((ulong)(ad * 7919 + Seed))).Unit()) / 6;

    private double Link(long? above, long? below)
    {
        if (above is null)
            return below is null ? 1 : ResultAboveAd;
        var areRivals = Groups > 0 && above % Groups == below % Groups;
        return (areRivals ? Rival : 1) * (above % 2 == 1 ? BelowOddAds : 1);
    }

    /// <summary>A shown ad or result, with its true quality and click rate.</summary>
    public sealed record Row(
        int Page,
        int Slot,
        string Id,
        string? Group,
        bool IsOrganic,
        double Quality,
        double Rate,
        bool Click
    );
}
