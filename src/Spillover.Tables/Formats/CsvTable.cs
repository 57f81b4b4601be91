using System.Text;
using nietras.SeparatedValues;
using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// Text with a separator between cells. The separator is the one under which a line reads as the header.
/// </summary>
internal sealed class CsvTable : Sheet
{
    private const int HeaderWithinBytes = 1 << 18;
    private const string Separators = ",;\t|\u0001";

    private readonly SepReader _rows;
    private readonly long _linesAbove;

    public CsvTable(InputFile file, ColumnSet columns, Reading reading)
    {
        var header = FindHeader(file, columns)
            ?? throw new TableException(1, "there is no header: the file holds no text");
        var decoding = CodePageFallback.Utf8(() => reading.Note(file.Name, InputFile.CodePageNote));
        var lines = new StreamReader(file.Text, decoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
        for (var i = 0; i < header.LinesAbove; i++)
            lines.ReadLine();
        Separator = header.Separator;
        HeaderLine = header.LinesAbove + 1;
        _linesAbove = header.LinesAbove;
        _rows = Reader(new CsvText(lines, Separator, HeaderLine), Separator);
        _rows.MoveNext();
        Header = CurrentCells();
    }

    public override char Separator { get; }

    public override long Line => _linesAbove + _rows.Current.LineNumberFrom;

    public override int Cells => _rows.Current.ColCount;

    public override string? Fault
    {
        get
        {
            for (var cell = Header.Length; cell < Cells; cell++)
            {
                if (!Cell(cell).IsEmpty)
                    return $"has {cell + 1} cells, but the header has {Header.Length}; put quotes around a cell with "
                        + $"'{Separator}' in it";
            }

            return null;
        }
    }

    /// <summary>
    /// Whether the text has the required columns near its start, or opens with a line that has some. Reads nothing.
    /// </summary>
    public static bool Recognizes(InputFile file, ColumnSet columns) =>
        FindHeader(file, columns) is { Fit.IsComplete: true } or { LinesAbove: 0, Fit.Columns: > 0, Cells: > 1 };

    public override ReadOnlySpan<char> Cell(int cell) =>
        (uint)cell < (uint)Cells ? CsvText.Restore(_rows.Current[cell].Span) : default;

    public override void Dispose() => _rows.Dispose();

    protected override bool NextRow() => _rows.MoveNext();

    private static SepReader Reader(TextReader text, char separator) =>
        new Sep(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    Unescape = true,
                    Trim = SepTrim.Outer,
                }
            )
            .From(text);

    /// <summary>The first line that has the required columns, or else the one that comes nearest.</summary>
    private static HeaderGuess? FindHeader(InputFile file, ColumnSet columns)
    {
        var start = file.Text.Peek(HeaderWithinBytes);
        start = start[..Math.Min(start.Length, HeaderWithinBytes)];
        using var lines = new StringReader(CodePageFallback.Utf8(() => { }).GetString(start));
        HeaderGuess? best = null;
        for (var line = 0; line < HeaderWithinRows && lines.ReadLine() is { } text; line++)
        {
            foreach (var separator in string.IsNullOrWhiteSpace(text) ? "" : Separators)
            {
                var cells = Split(text, separator);
                var guess = new HeaderGuess(
                    line,
                    separator,
                    cells.Count,
                    columns.FitOf(cells.Where(cell => !cell.Contains('{')))
                );
                if (best is null || guess.IsBetterThan(best))
                    best = guess;
            }

            if (best is { Fit.IsComplete: true })
                break;
        }

        return best;
    }

    /// <summary>
    /// Roughly as the parser would: well enough to tell a header, and with no fault at a title's stray quote.
    /// </summary>
    private static List<string> Split(string line, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        var quoted = false;
        foreach (var letter in line + separator)
        {
            if (letter == '"')
            {
                quoted = !quoted;
            }
            else if (letter == separator && !quoted)
            {
                cells.Add(CsvText.Restore(cell.ToString()).ToString());
                cell.Clear();
            }
            else
            {
                cell.Append(letter);
            }
        }

        return quoted ? [.. line.Split(separator)] : cells;
    }

    private sealed record HeaderGuess(int LinesAbove, char Separator, int Cells, HeaderFit Fit)
    {
        /// <summary>Where no name is known, the first line of several cells is the likeliest.</summary>
        public bool IsBetterThan(HeaderGuess other) =>
            Fit == other.Fit
                ? Cells > other.Cells && (LinesAbove == other.LinesAbove || other.Cells == 1)
                : Fit.IsBetterThan(other.Fit);
    }
}
