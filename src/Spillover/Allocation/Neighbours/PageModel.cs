using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

/// <summary>An auction as the search along layouts reads it. It serves the slate and all its pivots.</summary>
internal sealed class PageModel
{
    /// <summary>Its classes are never merged, and the layouts take the place of the stretches.</summary>
    public PageModel(ConstraintSet constraints, Deadline deadline, Effort effort)
    {
        effort = effort with { MostClasses = Limits.Ads, Without = effort.Without | Device.Stretches };
        Problem = new Problem(constraints, deadline, effort);
        Effects = new Effects(Problem);
        Promotions = new Promotions(Problem);
    }

    public Problem Problem { get; }

    public Effects Effects { get; }

    public Promotions Promotions { get; }

    public int Slots => Problem.Market.Slots;

    public Scratch Scratch => Problem.Market.Scratch;
}
