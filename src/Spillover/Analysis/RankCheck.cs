namespace Spillover.Analysis;

/// <summary>
/// How well <c>rank:gsp</c> stands in for the seller's own system, in counts of auctions. Immutable.
/// </summary>
public sealed record RankCheck
{
    // If rank reproduces fewer of the records, it is not the seller's system.
    private const double Mostly = 0.9;

    // Two prices are the same within this share, or this amount, since other systems round otherwise.
    private const decimal Rounding = 0.01m;

    internal RankCheck() { }

    /// <summary>Those that were checked.</summary>
    public long Auctions { get; private init; }

    /// <summary>Those that have an <see cref="Auction.Outcome"/>.</summary>
    public long Records { get; private init; }

    /// <summary>The records in which it gives the logged slate.</summary>
    public long SameSlates { get; private init; }

    /// <summary>Those in which it also gives the logged prices, to within 1% or 0.01.</summary>
    public long SameBills { get; private init; }

    /// <summary>The auctions in which it would give another slate if no ad had a <see cref="Ad.Value"/>.</summary>
    public long ChangedByValue { get; private init; }

    /// <summary>Those in which it would if a model file had not scaled their own qualities.</summary>
    public long ChangedByRescaling { get; private init; }

    /// <summary>That of one auction.</summary>
    /// <param name="auction">The auction.</param>
    /// <param name="ranked">Its outcome under rank.</param>
    /// <param name="logged">The one that it records, if any.</param>
    /// <param name="cancellation">Abandons the work.</param>
    internal static RankCheck Of(Auction auction, Outcome ranked, Outcome? logged, CancellationToken cancellation)
    {
        var isSameSlate = logged is not null && logged.Slate.SequenceEqual(ranked.Slate);
        var isSameBill = isSameSlate && logged!.Slots.Zip(ranked.Slots, HaveOnePrice).All(same => same);
        bool Changes(Auction? other) =>
            other is not null
            && !Auctioneer.Run(Mechanism.Rank.Apply(other), cancellation).Slate.SequenceEqual(ranked.Slate);

        return new RankCheck
        {
            Auctions = 1,
            Records = logged is null ? 0 : 1,
            SameSlates = isSameSlate ? 1 : 0,
            SameBills = isSameBill ? 1 : 0,
            ChangedByValue = Changes(WithoutValues(auction)) ? 1 : 0,
            ChangedByRescaling = Changes(auction.Filling?.WithOwnQualities(auction)) ? 1 : 0,
        };
    }

    internal static RankCheck Read(BinaryReader reader) =>
        new()
        {
            Auctions = reader.ReadInt64(),
            Records = reader.ReadInt64(),
            SameSlates = reader.ReadInt64(),
            SameBills = reader.ReadInt64(),
            ChangedByValue = reader.ReadInt64(),
            ChangedByRescaling = reader.ReadInt64(),
        };

    internal void Write(BinaryWriter writer)
    {
        foreach (var count in (long[])[Auctions, Records, SameSlates, SameBills, ChangedByValue, ChangedByRescaling])
            writer.Write(count);
    }

    internal RankCheck Plus(RankCheck other) =>
        new()
        {
            Auctions = Auctions + other.Auctions,
            Records = Records + other.Records,
            SameSlates = SameSlates + other.SameSlates,
            SameBills = SameBills + other.SameBills,
            ChangedByValue = ChangedByValue + other.ChangedByValue,
            ChangedByRescaling = ChangedByRescaling + other.ChangedByRescaling,
        };

    /// <summary>What a report must say of that.</summary>
    internal IEnumerable<string> Sentences(Mechanism baseline)
    {
        if (Records > 0)
            yield return $"{Mechanism.Rank} gives the logged slate in {Share(SameSlates, Records)} of the records, and "
                + $"its prices too in {Share(SameBills, Records)}.";
        if (SameBills < Mostly * Records)
            yield return baseline.IsLogged
                ? "So it is not your system. Bidders' reactions to yours are worked out under it, and are less sure."
                : "So it is not your system, and a change against it is not the one that you would see.";
        if (ChangedByValue > 0)
            yield return $"Adding each ad's value to its bid changes rank's slate in "
                + $"{Share(ChangedByValue, Auctions)} of the auctions, which your ranker may not do.";
        if (ChangedByRescaling > 0)
            yield return $"The model's scaling of your qualities changes rank's slate in "
                + $"{Share(ChangedByRescaling, Auctions)} of the auctions, which your ranker doesn't know of.";
        if (baseline.IsRank && Records == 0)
            yield return "The baseline is plain ranking, which may not be your system; log what was shown and billed "
                + "to compare with that.";
        if (baseline.IsRank && Records > 0 && Records < Auctions)
            yield return $"Only {Wording.Number(Records)} of the auctions have an outcome, so the log is not the "
                + "baseline.";
    }

    /// <summary>Rounded, but to 0% or 100% only if it is so.</summary>
    private static string Share(long part, long whole) =>
        part > 0 && 100 * part < whole
            ? "under 1%"
            : $"{Math.Min(Math.Round(100.0 * part / whole), part < whole ? 99 : 100)}%";

    private static bool HaveOnePrice(Placement one, Placement other) =>
        Math.Abs(one.Price - other.Price) <= Rounding * Math.Max(one.Price, 1);

    private static Auction? WithoutValues(Auction auction) =>
        auction.Ads.Any(ad => ad.Value is not (null or 0))
            ? auction with
            {
                Ads = [.. auction.Ads.Select(ad => ad with { Value = null })],
            }
            : null;
}
