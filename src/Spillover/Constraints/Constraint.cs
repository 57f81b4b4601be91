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
internal sealed record Budget(string Name, decimal Capacity, Func<int, decimal> AmountOf) : Constraint;
