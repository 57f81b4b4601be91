using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;
using ParquetSharp.IO;
using Spillover.Tables.Files;

namespace Spillover.Tables.Formats;

/// <summary>
/// A Parquet file, through Apache Arrow's reader. Each leaf of its schema is a column, named as in item.id. A column is
/// decoded only if it is asked for, a batch at a time, so one that isn't used can't stop the file.
/// </summary>
internal sealed class ParquetTable : Table
{
    private const int BatchRows = 1 << 15;

    private readonly string _name;
    private readonly Stack<IDisposable> _owned = [];
    private readonly FileReader _reader;
    private readonly Column[] _columns;
    private readonly long _rows;
    private long _row;

    public ParquetTable(InputFile file)
    {
        _name = file.Name;
        try
        {
            var properties = Own(ReaderProperties.GetDefaultReaderProperties());
            properties.EnablePageChecksumVerification();
            var arrow = Own(ArrowReaderProperties.GetDefault());
            arrow.BatchSize = BatchRows;
            arrow.PreBuffer = false;
            arrow.UseThreads = false;
            arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
            _reader = Own(
                new FileReader(Own(new ManagedRandomAccessFile(file.Seekable(), leaveOpen: true)), properties, arrow)
            );
            var metadata = Own(_reader.ParquetReader).FileMetaData;
            _rows = metadata.NumRows;
            _columns =
            [
                .. Enumerable.Range(0, metadata.NumColumns).Select(leaf => new Column(metadata.Schema.Column(leaf))),
            ];
            Header = [.. _columns.Select(column => column.Name)];
        }
        catch (Exception error)
        {
            Dispose();
            throw error as UnreadableException ?? Invalid(error);
        }
    }

    /// <summary>The number of the row, from 1.</summary>
    public override long Line => _row;

    public override double? Done => (double)_row / Math.Max(1, _rows);

    public override bool Next()
    {
        _row++;
        return _row <= _rows;
    }

    public override ReadOnlySpan<char> Cell(int cell)
    {
        if (cell < 0)
            return [];
        var column = _columns[cell];
        try
        {
            while (_row > column.RowsRead)
                ReadBatch(cell);
            return column.Text.Of(column.Values!, (int)(_row - 1 - column.RowsRead + column.Values!.Length)).Trim();
        }
        catch (NotSupportedException)
        {
            throw new UnreadableException(
                _name,
                $"column {Wording.Quote(column.Name)} has a type that isn't read; save it as text or numbers"
            );
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Invalid(error);
        }
    }

    public override bool IsNumber(int cell) => cell >= 0 && _columns[cell].IsNumber;

    public override bool CanRead(int cell)
    {
        try
        {
            Cell(cell);
            return true;
        }
        catch (UnreadableException)
        {
            return false;
        }
    }

    public override void Dispose()
    {
        foreach (var column in _columns ?? [])
            column.Batch?.Dispose();
        while (_owned.TryPop(out var owned))
            owned.Dispose();
    }

    private T Own<T>(T disposable)
        where T : IDisposable
    {
        _owned.Push(disposable);
        return disposable;
    }

    private void ReadBatch(int leaf)
    {
        var column = _columns[leaf];
        column.Batches ??= Own(_reader.GetRecordBatchReader(columns: [leaf]));
        column.Batch?.Dispose();
        column.Batch = null;
        column.Batch = column.Batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult()
            ?? throw new InvalidDataException($"column {Wording.Quote(column.Name)} has too few rows");
        column.Values = column.Batch.Column(0);
        column.RowsRead += column.Batch.Length;
    }

    private UnreadableException Invalid(Exception error) =>
        new(
            _name,
            error is DllNotFoundException or TypeInitializationException
                ? "Parquet needs the library ParquetSharpNative beside the program, and that can't be loaded"
                : $"it is not valid Parquet, or is cut short ({error.Message.Split('\n')[0]})"
        );

    private sealed class Column
    {
        // The levels that writers put between a list or a map and its values.
        private static readonly string[] Wrappers =
        [
            "list",
            "element",
            "item",
            "array",
            "bag",
            "array_element",
            "key_value",
            "map",
        ];

        public Column(ColumnDescriptor leaf)
        {
            using var path = leaf.Path;
            using var type = leaf.LogicalType;
            var levels = path.ToDotVector();
            var isRepeated = leaf.MaxRepetitionLevel > 0;
            Name = string.Join(
                '.',
                levels.Where((level, depth) => depth == 0 || !isRepeated || !Wrappers.Contains(level))
            );
            IsNumber =
                leaf.PhysicalType is not (PhysicalType.ByteArray or PhysicalType.FixedLenByteArray)
                || type.Type is LogicalTypeEnum.Decimal or LogicalTypeEnum.Float16;
            Text = new ArrowText(isUuid: type.Type == LogicalTypeEnum.Uuid);
        }

        public string Name { get; }

        public bool IsNumber { get; }

        public ArrowText Text { get; }

        public IArrowArrayStream? Batches { get; set; }

        public RecordBatch? Batch { get; set; }

        public IArrowArray? Values { get; set; }

        public long RowsRead { get; set; }
    }
}
