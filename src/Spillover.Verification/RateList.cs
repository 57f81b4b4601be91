using System.Collections.Immutable;

namespace Spillover.Verification;

/// <summary>The slates that an auction lists with their click rates, as docs/own-model.md defines them.</summary>
internal sealed class RateList
{
    private readonly Dictionary<string, (int[] Slate, ImmutableArray<double> Rates)> _entries = [];

    public RateList(Auction auction, Func<string, int?> findAd)
    {
        foreach (var listed in auction.Slates.AsSpan())
        {
            int[] slate = [.. listed.Ads.Select(id => id is null ? Page.Empty : findAd(id)!.Value)];
            _entries[KeyOf(slate)] = (slate, listed.ClickRates);
        }
    }

    public IEnumerable<int[]> Slates => _entries.Values.Select(entry => entry.Slate);

    public bool Has(int[] slate) => _entries.ContainsKey(KeyOf(slate));

    /// <summary>All 0 for a slate that isn't listed.</summary>
    public ImmutableArray<double> RatesOf(int[] slate) =>
        _entries.TryGetValue(KeyOf(slate), out var entry) ? entry.Rates : [.. new double[slate.Length]];

    private static string KeyOf(int[] slate) => string.Join(' ', slate);
}
