using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation;

/// <summary>
/// Gives each slot in turn to the ad of highest value that breaks no rule. It ignores the links, so it is
/// optimal only where there are none, no rule applies, no organic result is shown and prominence falls.
/// </summary>
internal sealed class RankSolver(Market market) : ISolver
{
    private readonly ConstraintSet _constraints = new(market);

    public double? Guarantee =>
        market.Links.Type == ClickModelType.Position
        && market.ProminenceFalls
        && !_constraints.Any
        && market.Results == 0
            ? 1
            : null;

    public Solution Solve()
    {
        var slate = market.EmptySlate();
        var counters = new SlateCounters(_constraints);
        var shown = market.Scratch.Zeroed<bool>(market.Count);
        for (var slot = 0; slot < market.Slots; slot++)
        {
            foreach (var ad in counters.IsOpen(slot) ? market.Ranking : [])
            {
                if (shown[ad] || !counters.Allows(slot, ad))
                    continue;
                slate.Span[slot] = ad;
                shown[ad] = true;
                break;
            }

            counters.Add(slot, slate.Span[slot]);
        }

        return new Solution(slate, Finished: true);
    }
}
