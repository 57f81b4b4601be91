using System.Globalization;
using nietras.SeparatedValues;

namespace Spillover.Cli.Output;

/// <summary>Writes CSV whose text a spreadsheet won't run.</summary>
internal sealed class CsvOutput(TextWriter output, Terminal terminal) : IDisposable
{
    private readonly SepWriter _writer = new Sep(',')
        .Writer(options => options with { WriteHeader = false, Escape = true })
        .To(output, leaveOpen: true);

    public static string Number(double value) => value.ToString("g15", CultureInfo.InvariantCulture);

    /// <summary>
    /// A cell that starts as a formula does, and is not a plain number, gets an apostrophe before it.
    /// </summary>
    public void Write(ReadOnlySpan<string?> cells)
    {
        using var row = _writer.NewRow();
        for (var i = 0; i < cells.Length; i++)
        {
            var text = terminal.OutputIsScreen ? Terminal.Inert(cells[i] ?? "") : cells[i] ?? "";
            var isNumber =
                text is ['-', >= '0' and <= '9', ..]
                && decimal.TryParse(
                    text,
                    NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
                    CultureInfo.InvariantCulture,
                    out _
                );
            row[i].Set(Formulas.LooksLikeOne(text) && !isNumber ? $"'{text}" : text);
        }
    }

    public void Dispose() => _writer.Dispose();
}
