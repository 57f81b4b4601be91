// The paper's two sorting mechanisms, which put the best ads in slots that no link can spoil.
//
// Alternate fills the odd slots and leaves the even ones empty. With reset every link is then 1, and since prominence
// falls, each filled slot is worth at least the one below it in any slate: half of the optimum (Proposition 5).
// Single-slot fills the top slot alone, with an ad worth at least any one slot of any slate: 1/K of the optimum.
// Each is the best slate of its shape whatever the bids, so VCG applies. For single-slot that is the second price.

using Spillover.Compilation;

namespace Spillover.Allocation.Paper;

internal sealed class SpacedSolver(Market market, int spacing) : IRangeSolver
{
    public double? Guarantee => 1.0 / spacing;

    public static SpacedSolver Alternate(Market market)
    {
        new Conditions(market).AdAdWithReset().FallingProminence().NoRules().Check();
        return new SpacedSolver(market, 2);
    }

    public static SpacedSolver SingleSlot(Market market)
    {
        new Conditions(market).EffectsGoDown().FallingProminence().NoRules().Check();
        return new SpacedSolver(market, market.Slots);
    }

    public Solution Solve() => Pivot(market.Values);

    public Solution Pivot(ReadOnlySpan<double> values)
    {
        var slate = market.EmptySlate();
        for (var slot = 0; slot < market.Slots; slot += spacing)
        {
            var best = Market.Empty;
            foreach (var ad in market.Ranking)
            {
                // Values are only ever lowered, so no ad further down the ranking is worth more.
                if (best != Market.Empty && market.Values[ad] <= values[best])
                    break;
                if ((best == Market.Empty || values[ad] > values[best]) && !slate.Span[..slot].Contains(ad))
                    best = ad;
            }

            slate.Span[slot] = best;
        }

        return new Solution(slate, Finished: true);
    }
}
