using Spillover.Compilation;

namespace Spillover.Allocation.Paper;

/// <summary>
/// A link counts as 2^(−step × its cost), with a whole cost, and a slate's links may cost no more than the capacity.
/// </summary>
internal sealed record Rounding(double Step, double Capacity);

/// <summary>
/// The slates that colour coding searches: how many slots they fill, whether they may have gaps, and any rounding.
/// </summary>
internal sealed record Shape(int Slots, bool Gaps, Rounding? Rounding = null)
{
    /// <summary>Whether all links above count, so that a state needs a Pareto front of welfare and attention.</summary>
    public bool HasFronts(Market market) => Rounding is not null || market.Links.Window >= Slots - 1;

    /// <summary>How many of the last ads a state remembers.</summary>
    public int Remembered(Market market) => HasFronts(market) ? 1 : market.Links.Window;

    /// <summary>The entries of the tables of states and of links.</summary>
    public double States(Market market, int colors) =>
        Math.Pow(2, colors) * Math.Pow(market.Count + 1, Remembered(market))
        + (Slots > 1 ? market.Links.Views * Math.Pow(market.Count + 1, 2) : 0);

    /// <summary>About the nanoseconds for one colouring, if it gives each colour equally many ads.</summary>
    public double Work(Market market, int colors)
    {
        var each = (double)market.Count / colors;
        var steps = 0.0;
        for (var used = 0; used < colors; used++)
        {
            var tuples = Enumerable
                .Range(0, Math.Min(used, Remembered(market)))
                .Aggregate(1.0, (product, back) => product * each * (used - back));
            steps +=
                PerfectHashFamily.Choose(colors, used) * tuples * each * (colors - used) * (Gaps ? Slots - used : 1);
        }

        return 100 + 10 * market.Count + steps * 2;
    }
}
