using System.Collections.Immutable;

namespace Spillover.Constraints;

/// <summary>A rule as data.</summary>
internal abstract record Constraint;

/// <summary>Limits the shown ads in each of some rows, such as the ads of each group.</summary>
internal sealed record Quota(AdRows Rows) : Constraint
{
    /// <summary>The most shown ads in one row.</summary>
    public int Capacity { get; init; } = int.MaxValue;

    /// <summary>The fewest slots from one ad of a row to the next. Neighbours are 1 apart.</summary>
    public int Spacing { get; init; } = 1;
}

/// <summary>Limits the sum of an amount over the shown ads.</summary>
/// <param name="Name">Its name in the integer program.</param>
/// <param name="Capacity">The largest sum.</param>
/// <param name="AmountOf">An ad's amount, from 0 to <see cref="Limits.Amount"/>.</param>
internal sealed record Knapsack(string Name, decimal Capacity, Func<int, decimal> AmountOf) : Constraint;

/// <summary>Keeps an ad out of the slots below the organic result that it promotes.</summary>
internal sealed record AboveOwnResult : Constraint;

/// <summary>Limits the slots that each ad may take.</summary>
/// <param name="SlotsOf">An ad's slots, as a bit for each from the top.</param>
internal sealed record SlotMask(Func<int, UInt128> SlotsOf) : Constraint
{
    /// <summary>The bits of some slots that count from 1. A list that is not given allows all.</summary>
    public static UInt128 Of(ImmutableArray<int> slots)
    {
        var mask = slots.IsDefault ? UInt128.MaxValue : 0;
        foreach (var slot in slots.AsSpan())
            mask |= UInt128.One << (slot - 1);
        return mask;
    }

    public static bool Has(UInt128 slots, int slot) => ((ulong)(slots >> slot) & 1) != 0;

    public static bool IsPastPage(ImmutableArray<int> slots, Auction auction) =>
        slots.AsSpan().ContainsAnyExceptInRange(1, auction.Slots.Length);
}
