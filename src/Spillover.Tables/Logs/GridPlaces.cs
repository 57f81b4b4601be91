using Spillover.Tables.Columns;

namespace Spillover.Tables.Logs;

/// <summary>Finds a slot from its row and its column. Both count from the number of the top slot.</summary>
internal sealed record GridPlaces(int Columns, int First)
{
    /// <summary>Null unless the options name a row or a column.</summary>
    /// <exception cref="InvalidColumnsException">They do, but don't say how wide the grid is.</exception>
    public static GridPlaces? Of(TableOptions options)
    {
        if (!options.Columns.Keys.Any(name => Wording.Find(["row", "column"], name.Trim()) >= 0))
            return null;
        return options.GridColumns is { } columns and >= 1
            ? new GridPlaces(columns, options.FirstSlot ?? 1)
            : throw new InvalidColumnsException("a row and a column need the grid's width, as in --columns 4");
    }

    /// <summary>The current row's slot, or else what is wrong.</summary>
    public (long? Slot, string? Fault) Read(LogTable rows, CellNumbers numbers)
    {
        var row = rows.Whole(LogColumns.Row, numbers) - First;
        var column = rows.Whole(LogColumns.Column, numbers) - First;
        if (row is not (>= 0 and < Limits.Slots))
            return (null, Fault("row", LogColumns.Row, Limits.Slots, row));
        if (!(column >= 0 && column < Columns))
            return (null, Fault("column", LogColumns.Column, Columns, column));
        return (row * Columns + column + First, null);

        string Fault(string name, int ours, int count, long? found) =>
            $"{name} must be a whole number from {First} to {First + count - 1}, not "
            + Wording.Quote(rows.Cell(rows.Layout[ours]))
            + (found == -1 && First == 1 ? "; --first-slot 0 counts rows and columns from 0" : "");
    }
}
