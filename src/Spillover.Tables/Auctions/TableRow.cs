using Spillover.Tables.Columns;

namespace Spillover.Tables.Auctions;

/// <summary>The cells of one ad, by <see cref="AuctionColumns"/>.</summary>
/// <param name="Part">The table that it is from.</param>
/// <param name="Line">Where it starts.</param>
/// <param name="Cells">Empty for a column that the table lacks, or for dashes.</param>
/// <param name="StoredNumbers">A bit for each column that the file stores as a number.</param>
/// <param name="Fault">What is wrong with the row's shape, if anything.</param>
internal sealed record TableRow(TablePart Part, long Line, string[] Cells, int StoredNumbers, string? Fault)
{
    public string this[int column] => Cells[column];

    /// <summary>Null for an empty cell, or for a word such as NULL.</summary>
    public string? Text(int column) =>
        Cells[column] == "" || Spelling.IsPlaceholder(Cells[column]) ? null : Cells[column];

    /// <summary>Whether the row is an organic result and no ad. Null if its cell says neither.</summary>
    public bool? IsOrganic => FlagWords.ReadOrganic(Text(AuctionColumns.Organic));

    public bool IsStoredAsNumber(int column) => (StoredNumbers & (1 << column)) != 0;

    public Quantity Number(int column, CellNumbers numbers) =>
        Text(column) is { } cell ? Number(cell, column, numbers) : default;

    /// <inheritdoc cref="Quantity.Read"/>
    public Quantity Number(string text, int column, CellNumbers numbers) =>
        Quantity.Read(
            text,
            AuctionColumns.All[column].Measure!.Value,
            Part.Units[column],
            IsStoredAsNumber(column) ? CellNumbers.Stored : numbers
        );
}
