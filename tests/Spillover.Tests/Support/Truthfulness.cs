namespace Spillover.Tests.Support;

internal static class Truthfulness
{
    /// <summary>
    /// Where the outcome says truthful, asserts that an owner gains nothing by some random changes to all of its bids.
    /// </summary>
    public static void AssertNoLiePays(Auction auction, int seed, int lies = 6)
    {
        var honest = Run(auction);
        if (!honest.Truthful || auction.Ads.IsEmpty)
            return;
        var random = new Random(seed);
        for (var i = 0; i < lies; i++)
        {
            var owner = Oracle.Owner(auction.Ads[random.Next(auction.Ads.Length)]);
            var lying = Run(auction with
            {
                Ads =
                [
                    .. auction.Ads.Select(ad =>
                        Oracle.Owner(ad) == owner
                            ? ad with
                            {
                                Bid = Math.Round((ad.Bid + random.Next(2)) * random.Next(21) / 10, 3),
                            }
                            : ad
                    ),
                ],
            });
            var error = auction.Slots.Length * (2e-6 + 4e-9 * 2 * (honest.Score + lying.Score));
            Assert.True(
                Utility(auction, owner, lying) <= Utility(auction, owner, honest) + error,
                $"{owner} gains by lying"
            );
        }
    }

    private static double Utility(Auction truth, string owner, Outcome outcome) =>
        truth
            .Ads.Where(ad => Oracle.Owner(ad) == owner)
            .Sum(ad =>
                outcome
                    .Slots.Where(slot => slot.Ad == ad.Id)
                    .Sum(slot => slot.ClickRate * (double)(ad.Bid - slot.Price))
            );
}
