using Spillover.Allocation.Exact.Model;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Sets;

/// <summary>
/// The shortlisted ads as candidates for a set, with their values and what they use of each resource. Beside those of
/// the rules, each list of slots is a resource: the ads that may stand nowhere else can't outnumber its slots.
/// </summary>
internal sealed class SetProblem
{
    private readonly Use[] _uses;
    private readonly int[] _starts;

    public SetProblem(ConstraintSet constraints, ReadOnlySpan<int> shortlist, Effort effort)
    {
        Constraints = constraints;
        Ad = shortlist.ToArray();
        Value = new double[Count];
        var usage = new Usage(constraints, shortlist, effort);
        UInt128[] lists =
        [
            .. Ad.Select(constraints.SlotsOf)
                .Where(slots => slots != constraints.OpenSlots)
                .Distinct()
                .Take(effort.MostSlotLists),
        ];
        Capacities = [.. usage.Capacities, .. lists.Select(slots => (double)UInt128.PopCount(slots))];
        FirstKnapsack = usage.RowResources;
        foreach (var (place, knapsack) in constraints.Knapsacks.Where(knapsack => knapsack.Source.Capacity > 0).Index())
            Capacities[FirstKnapsack + place] *= ReachableShare(knapsack);
        EndOfKnapsacks = usage.Resources;
        var uses = new List<Use>(4 * Count);
        _starts = new int[Count + 1];
        for (var j = 0; j < Count; j++)
        {
            uses.AddRange(usage.Of(j));
            for (var list = 0; list < lists.Length; list++)
            {
                if ((constraints.SlotsOf(Ad[j]) & ~lists[list]) == 0)
                    uses.Add(new Use(usage.Resources + list, 1));
            }

            _starts[j + 1] = uses.Count;
        }

        _uses = [.. uses];
        Users = new int[_uses.Length];
        for (var j = 0; j < Count; j++)
            Users.AsSpan(_starts[j].._starts[j + 1]).Fill(j);
    }

    public ConstraintSet Constraints { get; }

    public int Count => Ad.Length;

    /// <summary>Each candidate's ad in the market, in the order of the ranking.</summary>
    public int[] Ad { get; }

    public double[] Value { get; }

    public double[] Capacities { get; }

    /// <summary>
    /// The knapsacks' resources are rounded, so they serve the bound only. All others count whole ads.
    /// </summary>
    public int FirstKnapsack { get; }

    /// <inheritdoc cref="FirstKnapsack"/>
    public int EndOfKnapsacks { get; }

    /// <summary>Those of all candidates, on end.</summary>
    public ReadOnlySpan<Use> AllUses => _uses;

    /// <summary>The candidate of each of <see cref="AllUses"/>.</summary>
    public int[] Users { get; }

    public ReadOnlySpan<Use> Uses(int candidate) =>
        _uses.AsSpan(_starts[candidate], _starts[candidate + 1] - _starts[candidate]);

    public void Revalue(ReadOnlySpan<double> values)
    {
        for (var j = 0; j < Count; j++)
            Value[j] = values[Ad[j]];
    }

    /// <summary>
    /// Ads of 6, 15 and 30 seconds can fill only 198 of 200. Without that, no bound would settle ties.
    /// </summary>
    private double ReachableShare(ExactKnapsack knapsack)
    {
        var divisor = UInt128.Zero;
        foreach (var ad in Ad)
        {
            var amount = knapsack.Amounts[ad];
            while (amount != 0)
            {
                var rest = divisor % amount;
                divisor = amount;
                amount = rest;
            }
        }

        return divisor == 0 ? 1 : (double)(knapsack.Capacity - knapsack.Capacity % divisor) / (double)knapsack.Capacity;
    }
}
