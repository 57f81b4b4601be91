namespace Spillover.Tests.Exact;

/// <summary>Hundreds of ads on few slots, where the low-ranked ones share merged classes.</summary>
public class WideTests
{
    [Theory]
    [InlineData("merged-slate", 17.753803)]
    [InlineData("merged-pairs", 93.664819)]
    [InlineData("merged-cascade", 79.715066)]
    [InlineData("merged-slot-ad", 93.509410)]
    [InlineData("merged-resets", 83.057782)]
    [InlineData("merged-organic", 98.094889)]
    [InlineData("merged-slow", 93.509410)]
    public void A_worse_ad_may_stand_below_a_weak_link_of_a_merged_class(string name, double best)
    {
        var outcome = Run(Misbilled.Auction(name) with { Pricing = PricingRule.FirstPrice });

        Assert.True(outcome.Optimal);
        Assert.Equal(best, outcome.Score, 1e-6);
    }

    [Theory]
    [InlineData("merged-slate", "s12", "4.96")]
    [InlineData("merged-price", "a84", "0.902655")]
    public void And_so_it_may_in_a_pivot(string name, string ad, string price)
    {
        var outcome = Run(Misbilled.Auction(name));

        Assert.Equal(decimal.Parse(price, null), outcome.Slots.Single(slot => slot.Ad == ad).Price);
    }
}
