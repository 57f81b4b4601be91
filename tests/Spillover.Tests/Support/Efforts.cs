using CsCheck;
using Spillover.Allocation;
using Spillover.Allocation.Exact;
using Spillover.Allocation.Exact.Model;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Tests.Support;

/// <summary>Settings under which a small auction takes the paths of a large one. None may change a result.</summary>
internal static class Efforts
{
    public static Gen<Effort> Any { get; } = Gen.Int.Uniform.Select(seed => Make(new Random(seed)));

    /// <summary>The exact allocator with that effort.</summary>
    public static Allocator Exact(this Effort effort) =>
        Custom((market, deadline) => new Plan(effort).Start(market, deadline));

    public static Allocator Custom(Func<Market, Deadline, ISolver> start) => new("exact", PricingRule.Vcg, start);

    private static Effort Make(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var usual = Effort.Usual;

        // A starved solver has too few nodes to finish a turn, so it hands over.
        var starved = random.Next(3) > 0;
        var fewClasses = random.Next(4) == 0;
        return new Effort
        {
            MostCompared = Pick(usual.MostCompared, usual.MostCompared, 2, 5),
            MostClasses = fewClasses ? random.Next(4) : usual.MostClasses,
            MoreClassesPerSlot = fewClasses ? 0 : usual.MoreClassesPerSlot,
            MostMerged = Pick(1, 2, usual.MostMerged),
            ChainReach = Pick(usual.ChainReach, usual.ChainReach, 1),
            KnownAmounts = Pick(usual.KnownAmounts, 1),
            TupleWork = Pick(0, 0.3, usual.TupleWork, 1000),
            TupleSlots = Pick(0, 0, usual.TupleSlots),
            SievedStride = Pick(0, usual.SievedStride),
            FirstLines = Pick(1, 3),
            MostTableSize = Pick(usual.MostTableSize, usual.MostTableSize, 1),
            MainRounds = Pick(0, 0.5, usual.MainRounds),
            SharedWork = Pick(0, 1, 100),
            FirstSearchWork = starved ? 0 : usual.FirstSearchWork,
            TurnRounds = Pick(3, 10, usual.TurnRounds),
            BestFirstTurns = starved ? random.Next(3) : usual.BestFirstTurns,
            BestFirstShare = starved ? 0.001 : usual.BestFirstShare,
            DepthFirstShare = starved ? Pick(0.001, 0.1) : usual.DepthFirstShare,
            Progress = Pick(0, usual.Progress, 2),
            NodesPerSlot = starved ? random.Next(2) : usual.NodesPerSlot,
            MostBranches = Pick(32, usual.MostBranches),
            MostRemembered = Pick(256, usual.MostRemembered),
            DiagramShare = Pick(0, usual.DiagramShare, usual.DiagramShare, 1),
            DiagramWidth = Pick(1, 6, 20, usual.DiagramWidth),
            PageWork = Pick(0, 30, usual.PageWork, usual.PageWork),
            MostFlowClasses = Pick(0, 4, usual.MostFlowClasses),
            MostFlowRows = Pick(4, usual.MostFlowRows, usual.MostFlowRows),
            MostSlotLists = Pick(0, 1, usual.MostSlotLists),
            Without = Enum.GetValues<Device>().Where(_ => random.Next(10) == 0).Aggregate(Device.None, (a, b) => a | b),
            MostTabledKinds = Pick(0, usual.MostTabledKinds),
            FirstLayoutSize = Pick(0, 40, usual.FirstLayoutSize),
            MostLayoutSize = Pick(0, 200, usual.MostLayoutSize),
            WorkOfLayoutStep = Pick(1, usual.WorkOfLayoutStep),
            FirstLayoutWork = starved ? 0 : usual.FirstLayoutWork,
            LayoutSearchShare = starved ? 0.001 : usual.LayoutSearchShare,
            SetRounds = Pick(0.1, 5, usual.SetRounds),
            SetNodes = Pick(1, usual.SetNodes),
        };
    }
}
