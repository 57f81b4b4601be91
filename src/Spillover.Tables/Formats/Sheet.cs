using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// A table as people lay it out, in CSV or a workbook: with a title above, empty rows, and the header again.
/// </summary>
internal abstract class Sheet : Table
{
    protected const int HeaderWithinRows = 100;

    // Twice the rows of a spreadsheet, so that only a file of nothing else is refused.
    private const int MostEmptyRows = 1 << 21;
    private const int MostEmptyCells = 1 << 26;

    public override Sheet AsSheet => this;

    /// <summary>Whether an empty row stands right above the current one.</summary>
    public bool IsAfterEmptyRow { get; private set; }

    /// <summary>The cells that the current row has.</summary>
    public abstract int Cells { get; }

    /// <summary>Moves to the next row that is neither empty nor the header again.</summary>
    public override bool Next()
    {
        long rows = 0;
        long cells = 0;
        while (NextRow())
        {
            IsAfterEmptyRow = rows > 0;
            if (!IsEmpty() && !IsHeader())
                return true;
            rows++;
            cells += Cells;
            if (rows > MostEmptyRows || cells > MostEmptyCells)
                throw new TableException(
                    Line,
                    $"{Wording.Count(rows, "row")} on end hold nothing, so the rest was not read"
                );
        }

        return false;
    }

    protected abstract bool NextRow();

    protected string[] CurrentCells() => [.. Enumerable.Range(0, Cells).Select(cell => Cell(cell).ToString())];

    /// <summary>A rule of dashes, or the fence of a Markdown block, counts as empty too.</summary>
    private bool IsEmpty()
    {
        for (var cell = 0; cell < Cells; cell++)
        {
            var text = Cell(cell);
            if (!Spelling.IsDashes(text) && text.ContainsAnyExcept("-+:=`"))
                return false;
        }

        return true;
    }

    private bool IsHeader()
    {
        for (var cell = 0; cell < Header.Length; cell++)
        {
            if (!Cell(cell).SequenceEqual(Header[cell]))
                return false;
        }

        return true;
    }
}
