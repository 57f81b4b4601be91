using System.Runtime.CompilerServices;

namespace Spillover.Synthetic;

/// <summary>
/// Runs a small auction of each kind, so that compiling the solver doesn't use up the time limit of a real one.
/// </summary>
public static class WarmUp
{
    private static readonly Lazy<bool> Done = new(() =>
    {
        foreach (var auction in RuntimeFeature.IsDynamicCodeCompiled ? Auctions() : [])
            Auctioneer.Run(auction);
        return true;
    });

    public static void Once() => _ = Done.Value;

    /// <summary>Under a longer limit, compiling is no harm.</summary>
    public static void OnceIfShort(TimeSpan? timeLimit)
    {
        if (timeLimit < TimeSpan.FromSeconds(1))
            Once();
    }

    public static IEnumerable<Auction> Auctions()
    {
        foreach (var name in Workloads.Names)
            yield return Workloads.Make(name, 0, 0, ads: 40, slots: 8);
        var plain = Workloads.Make("retail", 0, 1, ads: 40);
        yield return plain with
        {
            Ads = [.. plain.Ads.Select((ad, i) => ad with { Advertiser = $"{i % 9}", Duration = 5 + i % 3 * 10 })],
            Rules = new Rules
            {
                MaxPerAdvertiser = 1,
                MinGroupDistance = 2,
                MaxDuration = 90,
            },
        };
    }
}
