using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Flows;

/// <summary>Finds a count that every slate has as a whole number, and a solution of the program doesn't.</summary>
internal sealed class Fractions(Problem problem, FlowProgram program)
{
    /// <summary>How far a count is from a whole number, or 0 if rounding can explain that.</summary>
    public static double Of(double count)
    {
        var off = Math.Abs(count - Math.Round(count));
        return off > 100 * DualSimplex.Near ? off : 0;
    }

    /// <summary>Of the broadest kind of count that has a fraction, the largest. Null if there is none.</summary>
    public (int Variable, double Count)? Choose(List<Flow> flows)
    {
        var ads = flows.FindAll(flow => flow.Arc.Candidate != problem.Candidates.EmptySlot);
        var arc = flows.Find(flow => Of(flow.Amount) > 0);
        return Largest(ByLength(ads))
            ?? Largest(Totals(flows, each => new Tally(TallyKind.Class, program.To(each))))
            ?? Largest(Totals(ads, each => new Tally(TallyKind.Candidate, each.Candidate)))
            ?? Largest(Totals(flows, each => new Tally(TallyKind.Pair, each.From, program.To(each))))
            ?? (arc.Amount > 0 ? (arc.Column, arc.Amount) : null);
    }

    private static IEnumerable<(Tally, double)> Totals(List<Flow> flows, Func<Arc, Tally> tallyOf) =>
        flows.GroupBy(flow => tallyOf(flow.Arc)).Select(group => (group.Key, group.Sum(flow => flow.Amount)));

    private IEnumerable<(Tally, double)> ByLength(List<Flow> ads)
    {
        foreach (var (number, knapsack) in problem.Constraints.Knapsacks.Index())
        {
            foreach (
                var least in ads.Select(flow => knapsack.Amounts[problem.Candidates.Ad[flow.Arc.Candidate]]).Distinct()
            )
            {
                var tally = new Tally(TallyKind.LongAds, number, Least: least);
                yield return (tally, ads.Sum(flow => flow.Amount * program.ShareOf(flow.Arc.Candidate, tally)));
            }
        }
    }

    private (int Variable, double Count)? Largest(IEnumerable<(Tally Tally, double Count)> counts)
    {
        var (tally, count) = counts.DefaultIfEmpty().MaxBy(each => Of(each.Count));
        return Of(count) > 0 && program.VariableOf(tally) is { } variable ? (variable, count) : null;
    }
}
