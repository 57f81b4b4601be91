using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Admitting;

/// <summary>Finds the rates to one request's currency: its own rates first, and then the seller's.</summary>
internal sealed class Exchange(Request request, CurrencyRates? fallback)
{
    private readonly Dictionary<string, Rate?> _found = [];

    public Rate? From(string currency)
    {
        if (currency == request.Currency)
            return Rate.Same;
        if (_found.TryGetValue(currency, out var rate))
            return rate;
        rate = request.Rates?.Find(currency, request.Currency) ?? fallback?.Find(currency, request.Currency);
        _found[currency] = rate;
        return rate;
    }

    public Verdict NoRate(string currency) =>
        new(
            LossCode.InvalidResponse,
            $"there is no rate from {Wording.Quote(currency)} to {Wording.Quote(request.Currency)}"
        );
}
