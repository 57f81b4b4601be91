namespace Spillover.Analysis.Bidders;

/// <summary>What an owner gets in one auction, or in several.</summary>
/// <param name="Worth">Its clicks, each times the ad's logged bid.</param>
/// <param name="Spend">What it pays.</param>
/// <param name="Wins">How many of its ads get clicks.</param>
internal readonly record struct Gain(double Worth, double Spend, int Wins)
{
    public static Gain operator +(Gain left, Gain right) =>
        new(left.Worth + right.Worth, left.Spend + right.Spend, left.Wins + right.Wins);

    public static Gain operator -(Gain left, Gain right) =>
        new(left.Worth - right.Worth, left.Spend - right.Spend, left.Wins - right.Wins);

    public static Gain Sum(IEnumerable<Gain> gains) => gains.Aggregate(default(Gain), (sum, gain) => sum + gain);
}

/// <summary>
/// One sampled auction, and who is in it. Owners go by number, and bid their logged bids times a factor.
/// </summary>
internal sealed class Entrants
{
    private readonly int[] _ownerOfAd;

    // For each ad, the parts of its quality × score of a click that grow with its bid, and that don't.
    private readonly (double OfBid, double Other)[] _strengths;

    /// <param name="auction">At its logged bids.</param>
    /// <param name="numberOf">Gives an owner's number.</param>
    public Entrants(Auction auction, Func<OwnerName, int> numberOf)
    {
        Auction = auction;
        _ownerOfAd = [.. auction.Ads.Select(OwnerName.Of).Select(numberOf)];
        _strengths = [.. auction.Ads.Select(StrengthOf)];
    }

    public Auction Auction { get; }

    public IEnumerable<int> Owners => _ownerOfAd.Distinct();

    /// <summary>The place of one of an owner's ads.</summary>
    public int AdOf(int owner) => Array.IndexOf(_ownerOfAd, owner);

    /// <summary>The auction with each owner's bids times its factor.</summary>
    public Auction Scaled(double[] factors) =>
        Auction with
        {
            Ads = [.. Auction.Ads.Select((ad, place) => Scaled(ad, factors[_ownerOfAd[place]]))],
        };

    /// <summary>What <see cref="Scaled(double[])"/> gave, with another factor for one owner.</summary>
    public Auction With(Auction scaled, int owner, double factor)
    {
        var ads = scaled.Ads.ToBuilder();
        for (var ad = 0; ad < ads.Count; ad++)
        {
            if (_ownerOfAd[ad] == owner)
                ads[ad] = Scaled(Auction.Ads[ad], factor);
        }

        return scaled with
        {
            Ads = ads.DrainToImmutable(),
        };
    }

    /// <summary>What each ad of an outcome gives its owner.</summary>
    public IEnumerable<(int Owner, Gain Gain)> Gains(Outcome? outcome)
    {
        foreach (var slot in outcome?.Placements() ?? [])
        {
            var place = PlaceOf(slot.Ad!);
            var worth = slot.ClickRate * (double)Auction.Ads[place].Bid;
            var spend = slot.ClickRate * (double)slot.Price;
            yield return (_ownerOfAd[place], new Gain(worth, spend, Math.Sign(slot.ClickRate)));
        }
    }

    /// <summary>How many ads of others are stronger than any of an owner's, if that has a factor of its own.</summary>
    public int AdsAhead(int owner, double factor, double[] factors)
    {
        var best = double.MinValue;
        for (var ad = 0; ad < _ownerOfAd.Length; ad++)
        {
            if (_ownerOfAd[ad] == owner)
                best = Math.Max(best, Strength(ad, factor));
        }

        var ahead = 0;
        for (var ad = 0; ad < _ownerOfAd.Length; ad++)
            ahead += _ownerOfAd[ad] != owner && Strength(ad, factors[_ownerOfAd[ad]]) > best ? 1 : 0;
        return ahead;
    }

    private static (double OfBid, double Other) StrengthOf(Ad ad)
    {
        var quality = ad.Quality ?? 1;
        var rest = quality * ad.ScoreOfClick(0);
        return (quality * ad.ScoreOfClick(ad.Bid) - rest, rest);
    }

    private static Ad Scaled(Ad ad, double factor) =>
        factor == 1 ? ad : ad with { Bid = Math.Min(Math.Round(ad.Bid * (decimal)factor, 9), Limits.Amount) };

    private double Strength(int ad, double factor) => _strengths[ad].OfBid * factor + _strengths[ad].Other;

    private int PlaceOf(string id)
    {
        var place = 0;
        while (Auction.Ads[place].Id != id)
            place++;
        return place;
    }
}
