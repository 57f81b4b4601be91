using Spillover.Compilation;

namespace Spillover.Pricing;

/// <summary>A slate at the true bids. Its click rates and score are worked out when they are first needed.</summary>
internal sealed class RatedSlate(Market market, Memory<int> slate)
{
    private double[]? _rates;
    private double? _score;

    public Memory<int> Slate => slate;

    public ReadOnlySpan<double> Rates
    {
        get
        {
            if (_rates is null)
            {
                _rates = market.Scratch.Dirty<double>(market.Slots);
                market.Rate(slate.Span, _rates);
            }

            return _rates.AsSpan(0, market.Slots);
        }
    }

    public double Score => _score ??= market.Score(slate.Span, market.Values);

    /// <summary>
    /// Its score less another's. Taken slot by slot, so that a large bid that both show alike adds no rounding.
    /// </summary>
    public double LeadOver(RatedSlate other)
    {
        var page = market.PageOf(slate.Span);
        var otherPage = market.PageOf(other.Slate.Span);
        var lead = 0.0;
        for (var slot = 0; slot < page.Length; slot++)
            lead += Worth(page[slot], Rates[slot]) - Worth(otherPage[slot], other.Rates[slot]);
        return lead;
    }

    /// <summary>Takes out the ads below the last slot that has clicks, and returns itself.</summary>
    public RatedSlate Trimmed()
    {
        _rates ??= market.Scratch.Dirty<double>(market.Slots);
        _score = null;
        market.TrimAndRate(slate.Span, _rates);
        return this;
    }

    /// <summary>What an owner's bids add to the score beyond their reserves.</summary>
    public double SurplusOf(int owner)
    {
        var ads = slate.Span;
        var surplus = 0.0;
        for (var slot = 0; slot < ads.Length; slot++)
        {
            var ad = ads[slot];
            if (ad != Market.Empty && market.Names.Owner[ad] == owner)
                surplus += Rates[slot] * market.Weight(ad) * (double)(market.Items[ad].Bid - market.Reserve(ad));
        }

        return surplus;
    }

    private double Worth(int item, double clickRate) =>
        item == Market.Empty ? 0 : clickRate * market.Items[item].ScoreOfClick(market.Items[item].Bid);
}
