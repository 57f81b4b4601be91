using Spillover.Tables.Columns;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>Rows of cells as text, read forwards, whatever the format of their file.</summary>
internal abstract class Table : IDisposable
{
    public string[] Header { get; protected set; } = [];

    public long HeaderLine { get; protected set; } = 1;

    /// <summary>Where the current row is, for messages.</summary>
    public abstract long Line { get; }

    /// <summary>What is wrong with the shape of the current row, if anything.</summary>
    public virtual string? Fault => null;

    /// <summary>The character between cells, which hints at the decimal mark.</summary>
    public virtual char Separator => ',';

    /// <summary>The share that has been read, if the table knows better than its file.</summary>
    public virtual double? Done => null;

    /// <summary>The table as a person's sheet, which may have totals and footers; null if a program wrote it.</summary>
    public virtual Sheet? AsSheet => null;

    /// <summary>
    /// Opens the table of a file. Where it has no header with all required columns, the likeliest is taken.
    /// </summary>
    /// <exception cref="TableException">It has nothing like a header.</exception>
    public static Table Open(InputFile file, Source source, ColumnSet columns, Reading reading)
    {
        Table table = file.Kind switch
        {
            _ when source.IsFrame => new FrameTable(file),
            FileKind.Parquet => new ParquetTable(file),
            FileKind.Workbook => new WorkbookTable(file, columns, reading),
            _ when JsonTable.StartsWithObject(file) => new JsonTable(file, reading),
            _ => new CsvTable(file, columns, reading),
        };
        return source.Partition.Length == 0 ? table : new PartitionTable(table, source.Partition);
    }

    public abstract bool Next();

    /// <summary>
    /// A cell of the current row, trimmed; empty if there is no such cell. A list is written as in JSON.
    /// </summary>
    public abstract ReadOnlySpan<char> Cell(int cell);

    /// <summary>Whether the file stores the cell as a number, so that a point in it marks decimals.</summary>
    public virtual bool IsNumber(int cell) => false;

    /// <summary>Whether the column's values can be given as text. Asked at the first row.</summary>
    public virtual bool CanRead(int cell) => true;

    public abstract void Dispose();
}
