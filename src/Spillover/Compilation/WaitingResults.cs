using Spillover.Input;

namespace Spillover.Compilation;

/// <summary>The organic results that a page has yet to show, as it is filled from the top.</summary>
internal struct WaitingResults(Market market)
{
    private int _next;

    // A bit for each result that a shown ad promotes.
    private UInt128 _promoted;

    /// <summary>Takes the next slot's entry of a slate, and returns what that slot shows.</summary>
    public int Fill(int ad)
    {
        if (ad != Market.Empty)
        {
            if (market.HasPromotedResults && market.PromotedBy(ad) is var result and not NameIndex.None)
                _promoted |= UInt128.One << result;
            return ad;
        }

        while (market.HasPromotedResults && ((_promoted >> _next) & 1) != 0)
            _next++;
        if (_next == market.Results)
            return Market.Empty;
        _next++;
        return market.Count + _next - 1;
    }
}
