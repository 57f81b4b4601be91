using System.Collections.Immutable;
using System.Globalization;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Auctions;

/// <summary>The lists that one cell of an ad can hold, as people type them and as programs write them.</summary>
internal static class CellLists
{
    /// <summary>
    /// Null for a single number. A comma may be a decimal mark, so it separates only within brackets.
    /// </summary>
    public static string[]? NumbersIfList(string cell)
    {
        var isList =
            cell.StartsWith('[')
            || cell.AsSpan().ContainsAny(';', '|')
            || cell.Split(' ').Count(part => part.Any(char.IsAsciiDigit)) > 1;
        char[] separators = cell.StartsWith('[') && !cell.Contains(';') ? [',', ' '] : [';', '|', ' '];
        return isList ? cell.Trim('[', ']').Split(separators, StringSplitOptions.RemoveEmptyEntries) : null;
    }

    /// <summary>A name may have spaces in it, so those don't separate.</summary>
    public static IEnumerable<string> Names(string cell) =>
        ListCells.IsList(cell)
            ? ListCells.Items(cell)
            : cell.Split([',', ';', '|'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>Null unless all are whole numbers. A data frame writes 3 as 3.0.</summary>
    public static ImmutableArray<int>? Slots(string cell)
    {
        var slots = ImmutableArray.CreateBuilder<int>();
        foreach (
            var item in cell.Trim('[', ']', '{', '}').Split([',', ';', '|', ' '], StringSplitOptions.RemoveEmptyEntries)
        )
        {
            if (
                !int.TryParse(
                    item,
                    NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
                    CultureInfo.InvariantCulture,
                    out var slot
                )
            )
                return null;
            slots.Add(slot);
        }

        return slots.DrainToImmutable();
    }
}
