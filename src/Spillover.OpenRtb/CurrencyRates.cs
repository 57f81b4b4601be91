using Spillover.OpenRtb.Messages;
using Spillover.OpenRtb.Reading;

namespace Spillover.OpenRtb;

/// <summary>Rates of exchange. Immutable.</summary>
public sealed class CurrencyRates
{
    private const int MostBases = 1000;
    private const decimal LeastRate = 0.000_000_001m;

    // For each base, in the order given: how much of each other currency one unit buys.
    private readonly OrderedDictionary<string, Dictionary<string, decimal>> _bases = new(
        StringComparer.OrdinalIgnoreCase
    );

    internal CurrencyRates(Node table)
    {
        if (table.Names.Count > MostBases)
            table.Fault("", $"is past the limit of {Wording.Count(MostBases, "base")}");
        foreach (var name in table.Names.Take(MostBases))
        {
            if (table.Object(name) is { } row)
                _bases[name] = row.Names.ToDictionary(other => other, other => RateOf(row, other), _bases.Comparer);
        }
    }

    /// <summary>
    /// Reads Prebid's form: <c>{"conversions": {"USD": {"EUR": 0.85}}}</c>, where one USD buys 0.85 EUR.
    /// </summary>
    /// <exception cref="InvalidAuctionException">The text is not of that form.</exception>
    public static CurrencyRates Parse(ReadOnlySpan<byte> json) => Node.Read(json, "", file =>
        {
            file.Require("conversions");
            return file.Object("conversions") is { } table ? new CurrencyRates(table) : null;
        })!;

    /// <summary>The direct rate, else the inverse, else that through the first base that has both.</summary>
    internal Rate? Find(string from, string to)
    {
        if (Quoted(from, to) is { } direct)
            return new Rate(direct, Per: 1);
        if (Quoted(to, from) is { } inverse)
            return new Rate(1, Per: inverse);
        var both = _bases.Values.FirstOrDefault(row => row.ContainsKey(from) && row.ContainsKey(to));
        return both is null ? null : new Rate(both[to], Per: both[from]);
    }

    private static decimal RateOf(Node row, string currency)
    {
        var rate = row.Amount(currency) ?? 0;
        if (rate < LeastRate)
            row.Fault(currency, "must be a rate from 10^-9 to 10^9");
        return rate;
    }

    private decimal? Quoted(string from, string to) =>
        _bases.TryGetValue(from, out var row) && row.TryGetValue(to, out var rate) ? rate : null;
}
