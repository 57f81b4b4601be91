using System.Collections.Frozen;

namespace Spillover.Tables.Columns;

/// <summary>What people write in an <c>organic</c> column.</summary>
internal static class OrganicWords
{
    private const string Yes = "true t yes y x 1 1.0 organic wahr vrai verdadero";
    private const string No = "false f no n 0 0.0 ad paid sponsored falsch faux falso";

    private static readonly FrozenDictionary<string, bool> Words = $"{Yes} {No}"
        .Split(' ')
        .ToFrozenDictionary(word => word, Yes.Split(' ').Contains, StringComparer.OrdinalIgnoreCase);

    /// <summary>An empty cell is an ad. Null if the cell says neither.</summary>
    public static bool? Read(ReadOnlySpan<char> cell) =>
        cell.IsEmpty ? false
        : Words.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out var isOrganic) ? isOrganic
        : null;
}
