namespace Spillover.Learning.Logs;

/// <summary>One row of a log, as its source has it.</summary>
internal readonly ref struct LogRow
{
    public ReadOnlySpan<char> Page { get; init; }

    /// <summary>Whether the row is a total over pages of all kinds.</summary>
    public bool HasNoPage { get; init; }

    public long Slot { get; init; }

    public ReadOnlySpan<char> Ad { get; init; }

    /// <summary>Null where the row is one event.</summary>
    public long? Impressions { get; init; }

    /// <summary>Null where the cell is blank.</summary>
    public long? Clicks { get; init; }

    public ReadOnlySpan<char> Query { get; init; }

    public ReadOnlySpan<char> Group { get; init; }

    public bool IsOrganic { get; init; }

    public bool IsExplored { get; init; }

    /// <summary>The seller's own prediction, if any.</summary>
    public double? Quality { get; init; }
}
