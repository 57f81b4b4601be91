using System.Collections.Frozen;

namespace Spillover.Tables.Columns;

/// <summary>What people write in a column that is true or false. An empty cell is false.</summary>
internal static class FlagWords
{
    private const string Yes = "true t yes y x 1 1.0 wahr vrai verdadero";
    private const string No = "false f no n 0 0.0 falsch faux falso";

    private static readonly FrozenDictionary<string, bool> Plain = Table(Yes, No);
    private static readonly FrozenDictionary<string, bool> OfOrganic = Table(
        $"{Yes} organic",
        $"{No} ad paid sponsored"
    );

    /// <summary>Null if the cell says neither.</summary>
    public static bool? Read(ReadOnlySpan<char> cell) => Find(Plain, cell);

    /// <summary>The same for an <c>organic</c> column, which may also say what the row is.</summary>
    public static bool? ReadOrganic(ReadOnlySpan<char> cell) => Find(OfOrganic, cell);

    private static FrozenDictionary<string, bool> Table(string yes, string no) =>
        $"{yes} {no}"
            .Split(' ')
            .ToFrozenDictionary(word => word, yes.Split(' ').Contains, StringComparer.OrdinalIgnoreCase);

    private static bool? Find(FrozenDictionary<string, bool> words, ReadOnlySpan<char> cell) =>
        cell.IsEmpty ? false
        : words.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out var flag) ? flag
        : null;
}
