using System.Globalization;

namespace Spillover.Tables.Columns;

/// <summary>A number in our own unit, or null for an empty cell; or what is wrong with the cell.</summary>
internal readonly record struct Quantity(
    decimal? Value,
    string? Currency = null,
    bool IsPerThousand = false,
    string? Fault = null
)
{
    /// <summary>Reads a cell, or an item of one, in its own unit or else its column's.</summary>
    public static Quantity Read(string text, Measure measure, Unit ofColumn, CellNumbers numbers)
    {
        if (measure == Measure.Time && ClockTime(text) is { } seconds)
            return new Quantity(seconds);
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
