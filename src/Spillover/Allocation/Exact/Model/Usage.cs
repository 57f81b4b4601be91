using System.Diagnostics;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Model;

/// <summary>One candidate's use of one resource.</summary>
internal readonly record struct Use(int Resource, double Amount);

/// <summary>
/// The constraints as resources with capacities, and what each candidate uses of them. A row of a quota is a resource
/// only if more candidates are in it than it takes. Each knapsack is one.
/// </summary>
internal sealed class Usage
{
    /// <summary>Stands for no resource.</summary>
    public const int None = -1;

    private readonly ConstraintSet _constraints;
    private readonly Scratch _scratch;
    private readonly double[] _capacities = [];
    private readonly int[] _resourceOfRow = [];
    private readonly Use[] _uses = [];
    private readonly int[] _starts = [];
    private readonly int[] _kinds = [];

    public Usage(ConstraintSet constraints, ReadOnlySpan<int> ads, Effort effort)
    {
        _constraints = constraints;
        _scratch = constraints.Market.Scratch;
        if (!constraints.Any)
            return;
        _capacities = _scratch.Dirty<double>(constraints.Rows + constraints.Knapsacks.Length);
        _resourceOfRow = _scratch.Filled(constraints.Rows, None);
        var mostUses = NumberRows(ads) + ads.Length * constraints.Knapsacks.Length;
        RowResources = Resources;
        _uses = _scratch.Dirty<Use>(mostUses);
        _starts = _scratch.Dirty<int>(ads.Length + 2);
        ListUses(ads);
        _kinds = NumberKinds(ads, mostUses, effort.KnownAmounts);
    }

    /// <summary>The rows come first, quota by quota, and then the knapsacks.</summary>
    public int Resources { get; private set; }

    public int RowResources { get; }

    /// <summary>The resources that are owners, which come first.</summary>
    public int OwnerResources { get; private set; }

    public ReadOnlySpan<double> Capacities => _capacities.AsSpan(0, Resources);

    /// <summary>
    /// Only where there is any constraint. The empty slot, which follows the last candidate, uses nothing.
    /// </summary>
    public ReadOnlySpan<Use> Of(int candidate) =>
        _uses.AsSpan(_starts[candidate], _starts[candidate + 1] - _starts[candidate]);

    /// <summary>
    /// Whether two candidates use the same of every resource. It may say no where they do, which is safe.
    /// </summary>
    public bool AreAlike(int candidate, int other) => _kinds.Length == 0 || _kinds[candidate] == _kinds[other];

    public double AmountOf(int candidate, int resource)
    {
        foreach (var use in Of(candidate))
        {
            if (use.Resource == resource)
                return use.Amount;
        }

        return 0;
    }

    /// <summary>The candidate's first row that takes one ad only, or <see cref="None"/>.</summary>
    public int ExclusiveRow(int candidate)
    {
        foreach (var use in RowResources == 0 ? [] : Of(candidate))
        {
            if (use.Resource < RowResources && _capacities[use.Resource] == 1)
                return use.Resource;
        }

        return None;
    }

    /// <summary>Returns how many rows the ads are in, all told.</summary>
    private int NumberRows(ReadOnlySpan<int> ads)
    {
        var entries = 0;
        var entered = _scratch.Zeroed<int>(_constraints.Rows);
        foreach (var ad in ads)
        {
            entries += _constraints.RowsOf(ad).Length;
            foreach (var row in _constraints.RowsOf(ad))
                entered[row]++;
        }

        var firstRow = 0;
        foreach (var quota in _constraints.Quotas)
        {
            foreach (var ad in ads)
            {
                foreach (var row in quota.Rows.Of(ad))
                {
                    if (entered[firstRow + row] > quota.Capacity && _resourceOfRow[firstRow + row] == None)
                        _resourceOfRow[firstRow + row] = AddResource(quota.Capacity);
                }
            }

            if (quota.Rows.Kind == RowKind.Owners && firstRow == 0)
                OwnerResources = Resources;
            firstRow += quota.Rows.Count;
        }

        return entries;
    }

    private int AddResource(double capacity)
    {
        Debug.Assert(capacity >= 0, "the empty slate is within every capacity");
        _capacities[Resources] = capacity;
        Resources++;
        return Resources - 1;
    }

    private void ListUses(ReadOnlySpan<int> ads)
    {
        // A knapsack of 0 has kept all ads that would use it off the shortlist.
        var knapsacks = new List<(Knapsack Knapsack, int Resource, double Unit)>();
        foreach (
            var knapsack in _constraints
                .Knapsacks.Select(exact => exact.Source)
                .Where(knapsack => knapsack.Capacity > 0)
        )
        {
            var unit = UnitOf(knapsack, ads);
            knapsacks.Add((knapsack, AddResource((double)knapsack.Capacity / unit), unit));
        }

        var listed = 0;
        for (var candidate = 0; candidate < ads.Length; candidate++)
        {
            _starts[candidate] = listed;
            foreach (var row in _constraints.RowsOf(ads[candidate]))
            {
                if (_resourceOfRow[row] != None)
                    _uses[listed++] = new Use(_resourceOfRow[row], 1);
            }

            foreach (var (knapsack, resource, unit) in knapsacks)
                _uses[listed++] = new Use(resource, (double)knapsack.AmountOf(ads[candidate]) / unit);
        }

        _starts.AsSpan(ads.Length, 2).Fill(listed);
    }

    /// <summary>A knapsack is measured so that an ad uses about as much of it as of the other resources.</summary>
    private double UnitOf(Knapsack knapsack, ReadOnlySpan<int> ads)
    {
        var slots = _constraints.Market.Slots;
        var largest = (double)knapsack.Capacity / slots;
        foreach (var ad in ads[..Math.Min(ads.Length, slots)])
            largest = Math.Max(largest, (double)knapsack.AmountOf(ad));
        return largest / 2;
    }

    private int[] NumberKinds(ReadOnlySpan<int> ads, int mostUses, int knownAmounts)
    {
        var kinds = _scratch.Filled(ads.Length + 1, KindNumbers.Plain);
        var numbers = new KindNumbers(mostUses, _scratch);
        for (var candidate = 0; candidate < ads.Length; candidate++)
        {
            foreach (var use in Of(candidate))
            {
                if (use.Resource < RowResources)
                    kinds[candidate] = numbers.With(kinds[candidate], use.Resource);
            }
        }

        // Amounts are compared exactly, since two that differ may be the same double.
        var known = new List<UInt128>();
        foreach (var knapsack in _constraints.Knapsacks)
        {
            known.Clear();
            for (var candidate = 0; candidate < ads.Length; candidate++)
            {
                var amount = knapsack.Amounts[ads[candidate]];
                if (known.Count < knownAmounts && !known.Contains(amount))
                    known.Add(amount);
                var place = known.IndexOf(amount);
                kinds[candidate] = numbers.With(
                    kinds[candidate],
                    RowResources + (place >= 0 ? place : knownAmounts + candidate)
                );
            }
        }

        return kinds;
    }
}
