using System.Globalization;
using System.Text;
using nietras.SeparatedValues;

namespace Spillover.Cli.Output;

/// <summary>Writes CSV whose text a spreadsheet won't run.</summary>
internal sealed class CsvOutput(TextWriter output, Terminal terminal) : IDisposable
{
    private readonly SepWriter _writer = new Sep(',')
        .Writer(options => options with { WriteHeader = false, Escape = true })
        .To(output, leaveOpen: true);

    public static string Number(double value) => value.ToString("g15", CultureInfo.InvariantCulture);

    /// <summary>A row for each slot, and for a refused auction one for each fault.</summary>
    public static Printer<Outcome> Outcomes(Terminal terminal)
    {
        string[] header =
        [
            "auction",
            "slot",
            "ad",
            "clickRate",
            "price",
            "welfare",
            "revenue",
            "optimal",
            "truthful",
            "timedOut",
            "error",
        ];
        return new(
            outcome =>
                Bytes(
                    outcome.Slots.Select(
                        string?[] (slot) =>
                            [
                                outcome.Id,
                                $"{slot.Slot}",
                                slot.Ad,
                                slot.Ad is null ? "" : Number(slot.ClickRate),
                                slot.Ad is null ? "" : Screen.Money(slot.Price),
                                Number(outcome.Welfare),
                                Number(outcome.Revenue),
                                Flag(outcome.Optimal),
                                Flag(outcome.Truthful),
                                Flag(outcome.TimedOut),
                                "",
                            ]
                    )
                ),
            refusal =>
                Bytes(
                    refusal.Cause.Errors.Select(
                        string?[] (error) =>
                            [
                                refusal.Cause.AuctionId,
                                .. new string[header.Length - 2],
                                $"{Printer.Place(refusal)}: {error}",
                            ]
                    )
                ),
            Bytes([header])
        );

        static string Flag(bool value) => value ? "true" : "false";

        ReadOnlyMemory<byte> Bytes(IEnumerable<string?[]> rows)
        {
            using var text = new StringWriter { NewLine = "\n" };
            using (var csv = new CsvOutput(text, terminal))
            {
                foreach (var row in rows)
                    csv.Write(row);
            }

            return Encoding.UTF8.GetBytes(text.ToString());
        }
    }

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
