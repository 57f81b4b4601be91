using System.Diagnostics.Metrics;

namespace Spillover.Server;

/// <summary>
/// Counts what the auctions that were run are expected to bring in. Explanations and pods are left out.
/// </summary>
internal sealed class Earnings
{
    private readonly Lock _lock = new();
    private double _revenue;
    private double _welfare;
    private double _ads;
    private double _explored;

    public Earnings(Meter meter)
    {
        meter.CreateObservableCounter("spillover.expected_revenue", () => _revenue, description: "Click rate × price");
        meter.CreateObservableCounter("spillover.expected_welfare", () => _welfare, description: "Click rate × bid");
        meter.CreateObservableCounter("spillover.ads.shown", () => _ads, description: "Ads in outcomes");
        meter.CreateObservableCounter("spillover.auctions.explored", () => _explored, description: "Randomised pages");
    }

    public void NoteShown(Outcome outcome)
    {
        lock (_lock)
        {
            _welfare += outcome.Welfare;
            _ads += outcome.Slots.Count(slot => slot.Ad is not null);
            _explored += outcome.Explored ? 1 : 0;
        }

        NotePriced(outcome);
    }

    /// <summary>An outcome has a revenue only once it has all its prices.</summary>
    public void NotePriced(Outcome outcome)
    {
        lock (_lock)
            _revenue += outcome.PricesPending ? 0 : outcome.Revenue;
    }
}
