using System.Text;
using nietras.SeparatedValues;
using Spillover.Cli.Input;

namespace Spillover.Cli.Csv;

/// <summary>A table as people save it: with any separator, a title above the header, empty rows and columns of no interest.</summary>
internal sealed class CsvTable : ITable
{
    private const int HeaderWithin = 1 << 16;

    private readonly SepReader _rows;
    private readonly long _linesAbove;

    private CsvTable(InputFile file, Terminal terminal, int linesAbove, char separator)
    {
        var lines = new StreamReader(file.Text, CsvText.Decoding(() => terminal.Note(file.CodePageNote)), detectEncodingFromByteOrderMarks: false, 1 << 16);
        for (var i = 0; i < linesAbove; i++)
            lines.ReadLine();
        (Separator, _linesAbove) = (separator, linesAbove);
        _rows = Reader(new CsvText(lines, separator, linesAbove + 1), separator);
        _rows.MoveNext();
        Header = [.. Enumerable.Range(0, Cells).Select(cell => Cell(cell).ToString())];
    }

    public char Separator { get; }

    public string[] Header { get; }

    /// <summary>The line on which the current row starts.</summary>
    public long Line => _linesAbove + _rows.Current.LineNumberFrom;

    private int Cells => _rows.Current.ColCount;

    /// <summary>What is wrong with the shape of the current row, if anything.</summary>
    public string? Fault
    {
        get
        {
            for (var cell = Header.Length; cell < Cells; cell++)
            {
                if (!Cell(cell).IsEmpty)
                    return $"has {cell + 1} cells, but the header has {Header.Length}; put quotes around a cell with '{Separator}' in it";
            }

            return null;
        }
    }

    /// <summary>Whether the file has the header of such a table near its start. Reads nothing.</summary>
    public static bool Recognizes(InputFile file, CsvColumns columns) => FindHeader(file, columns) is not null;

    /// <exception cref="CsvException">There is no such header.</exception>
    public static CsvTable Open(InputFile file, CsvColumns columns, Terminal terminal) => FindHeader(file, columns) is var (line, separator)
        ? new CsvTable(file, terminal, line, separator)
        : throw new CsvException(1, columns.Missing
            + (file.Text.Peek(2) is [(byte)'P', (byte)'K', ..] ? "; this looks like a workbook or a zip file, so save it as CSV" : ""));

    /// <summary>Moves to the next row that is neither empty nor the header again.</summary>
    public bool Next()
    {
        while (_rows.MoveNext())
        {
            var (empty, header) = (true, true);
            for (var cell = 0; cell < Cells && (empty || header); cell++)
            {
                empty &= Cell(cell) is "" or "```";
                header &= cell < Header.Length && Cell(cell).SequenceEqual(Header[cell]);
            }

            if (!empty && !(header && Cells == Header.Length))
                return true;
        }

        return false;
    }

    public ReadOnlySpan<char> Cell(int cell) => (uint)cell < (uint)Cells ? CsvText.Restore(_rows.Current[cell].Span) : default;

    public void Dispose() => _rows.Dispose();

    private static SepReader Reader(TextReader text, char separator) =>
        new Sep(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer }).From(text);

    private static (int Line, char Separator)? FindHeader(InputFile file, CsvColumns columns)
    {
        var start = file.Text.Peek(HeaderWithin);
        using var lines = new StringReader(Encoding.UTF8.GetString(start[..Math.Min(start.Length, HeaderWithin)]));
        for (var line = 0; line < 100 && lines.ReadLine() is { } text; line++)
        {
            foreach (var separator in ",;\t|")
            {
                var named = text.Split(separator).Where(cell => !cell.Contains('{', StringComparison.Ordinal)).Select(columns.Find).ToHashSet();
                if (Enumerable.Range(0, columns.Required).All(named.Contains))
                    return (line, separator);
            }
        }

        return null;
    }
}

/// <summary>A table that can't be read at all.</summary>
internal sealed class CsvException(long line, string message) : Exception(message)
{
    public long Line { get; } = line;
}
