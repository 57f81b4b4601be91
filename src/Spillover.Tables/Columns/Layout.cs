using Spillover.Tables.Files;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Columns;

/// <summary>Where one table has each column.</summary>
internal sealed class Layout(ColumnSet columns, Table table, int[] cells)
{
    /// <summary>A note of the columns that were found under other names than ours, if any.</summary>
    public string? TakenNote { get; init; }

    /// <summary>A note of the columns that aren't used, if any.</summary>
    public string? IgnoredNote { get; init; }

    /// <summary>The cell of a column, or −1.</summary>
    public int this[int column] => cells[column];

    public bool Has(int column) => cells[column] >= 0;

    /// <exception cref="TableException">Naming the columns that are missing, and showing the header.</exception>
    public void Require(IEnumerable<int> required)
    {
        string[] missing = [.. required.Where(column => !Has(column)).Select(column => columns[column].Name)];
        if (missing.Length == 0)
            return;
        var what = missing.Length == 1 ? $"the column {missing[0]} is" : $"the columns {Wording.List(missing)} are";
        throw new TableException(
            table.HeaderLine,
            $"{what} missing; {ColumnSet.Show(table.Header)}; --column {missing[0]}=NAME names it"
        );
    }
}
