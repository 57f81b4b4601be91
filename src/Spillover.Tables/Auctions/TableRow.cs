using System.Globalization;
using Spillover.Tables.Columns;

namespace Spillover.Tables.Auctions;

/// <summary>A number in our own unit, or null for an empty cell; or what is wrong with the cell.</summary>
internal readonly record struct Quantity(
    decimal? Value,
    string? Currency = null,
    bool IsPerThousand = false,
    string? Fault = null
);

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

    /// <summary>Reads a cell, or an item of one, in its own unit or else its column's.</summary>
    public Quantity Number(string text, int column, CellNumbers numbers)
    {
        var measure = AuctionColumns.All[column].Measure!.Value;
        if (measure == Measure.Time && ClockTime(text) is { } seconds)
            return new Quantity(seconds);
        if (IsStoredAsNumber(column))
            numbers = CellNumbers.Stored;
        var ofColumn = Part.Units[column];
        var isSmall = measure == Measure.Share && ofColumn.Scale is null or >= 0.001m;
        var number = isSmall ? numbers.ReadShare(text) : numbers.ReadAmount(text);
        if (number.Fault is not null)
            return new Quantity { Fault = number.Fault };

        var own = number.Unit == "" ? Unit.None : Units.Parse(number.Unit, measure);
        if (own is null)
            return new Quantity { Fault = $"can't be in {Wording.Quote(number.Unit)}, as {Wording.Quote(text)} is" };
        var ofCellAlone = own is { Currency: not null, Scale: null };
        if (ofCellAlone && ofColumn.Scale is not null && ofColumn is not { IsPerThousand: true, Scale: 0.001m })
            return new Quantity
            {
                Fault = $"{Wording.Quote(text)} is in whole money, but the header names a smaller unit",
            };
        var unit = own.Scale is null ? ofColumn : own;
        if (Math.Abs(number.Value) > decimal.MaxValue / 100)
            return new Quantity { Fault = Limits.AmountTooLarge };
        return new Quantity(
            unit.Scale is { } scale ? Trimmed(number.Value * scale) : number.Value,
            own.Currency,
            unit.IsPerThousand
        );
    }

    /// <summary>So that 2000000 micros are 2, and not 2.000000.</summary>
    private static decimal Trimmed(decimal amount) => amount / 1.0000000000000000000000000000m;

    /// <summary>As in 0:30, or VAST's 00:00:30.000.</summary>
    private static decimal? ClockTime(string text) =>
        TimeSpan.TryParseExact(
            text,
            [@"m\:ss", @"m\:ss\.FFFFFFF", @"h\:mm\:ss", @"h\:mm\:ss\.FFFFFFF"],
            CultureInfo.InvariantCulture,
            out var time
        )
            ? (decimal)time.Ticks / TimeSpan.TicksPerSecond
            : null;
}
