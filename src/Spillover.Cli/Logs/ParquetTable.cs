using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Schema;
using Spillover.Cli.Input;

namespace Spillover.Cli.Logs;

/// <summary>The flat columns of a Parquet file as text. One row group is held at a time, and only the columns that are asked for.</summary>
internal sealed class ParquetTable : ITable
{
    private readonly string _name;
    private readonly FileStream _file;
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private readonly Column?[] _columns;
    private ParquetRowGroupReader? _group;
    private int _groupsRead, _rows, _row;

    public ParquetTable(string path, string name)
    {
        (_name, _file) = (name, File.OpenRead(path));
        try
        {
            _reader = Guard(() => ParquetReader.CreateAsync(_file).GetAwaiter().GetResult());
        }
        catch (CommandException)
        {
            _file.Dispose();
            throw;
        }

        _fields = [.. _reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        _columns = new Column?[_fields.Length];
        Header = [.. _fields.Select(field => field.Name)];
    }

    private delegate ReadOnlySpan<char> Column(int row);

    public string[] Header { get; }

    /// <summary>The number of the row, from 1.</summary>
    public long Line { get; private set; }

    public string? Fault => null;

    public double? Done => _reader.Metadata is { NumRows: > 0 } metadata ? (double)Line / metadata.NumRows : null;

    public bool Next()
    {
        for (_row++; _row >= _rows; _row = 0)
        {
            if (_groupsRead == _reader.RowGroupCount)
                return false;
            _group?.Dispose();
            _group = Guard(() => _reader.OpenRowGroupReader(_groupsRead++));
            _rows = Guard(() => checked((int)_group.RowCount));
            Array.Clear(_columns);
        }

        Line++;
        return true;
    }

    public ReadOnlySpan<char> Cell(int cell) => cell < 0 ? [] : (_columns[cell] ??= Load(_fields[cell]))(_row).Trim();

    public void Dispose()
    {
        _group?.Dispose();
        _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _file.Dispose();
    }

    private static void Wait(ValueTask read) => read.AsTask().GetAwaiter().GetResult();

    private Column Load(DataField field) => Guard(() => field.ClrType switch
    {
        var type when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) => Texts(field),
        var type when type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>) => Bytes(field),
        var type when type == typeof(bool) => Flags(field),
        var type when type == typeof(sbyte) => Formatted<sbyte>(field),
        var type when type == typeof(byte) => Formatted<byte>(field),
        var type when type == typeof(short) => Formatted<short>(field),
        var type when type == typeof(ushort) => Formatted<ushort>(field),
        var type when type == typeof(int) => Formatted<int>(field),
        var type when type == typeof(uint) => Formatted<uint>(field),
        var type when type == typeof(long) => Formatted<long>(field),
        var type when type == typeof(ulong) => Formatted<ulong>(field),
        var type when type == typeof(float) => Formatted<float>(field),
        var type when type == typeof(double) => Formatted<double>(field),
        var type when type == typeof(decimal) => Formatted<decimal>(field),
        var type when type == typeof(Guid) => Formatted<Guid>(field),
        var type when type == typeof(DateTime) => Formatted<DateTime>(field, "O"),
        var type => throw new CommandException($"can't read {_name}: column {field.Name} holds {type.Name} values; save it as text or numbers"),
    });

    private Column Texts(DataField field)
    {
        var values = new string?[_rows];
        Wait(_group!.ReadAsync(field, values.AsMemory()));
        return row => values[row];
    }

    /// <summary>Some writers leave text unmarked. Bytes that aren't text, such as hashes, are spelt in hexadecimal.</summary>
    private Column Bytes(DataField field)
    {
        var values = new byte[]?[_rows];
        Wait(_group!.ReadAsync(field, values.AsMemory()));
        return row => values[row] is not { } bytes ? "" : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes);
    }

    private Column Flags(DataField field)
    {
        var values = Values<bool>(field);
        return row => values[row] switch { true => "1", false => "0", null => "" };
    }

    private Column Formatted<T>(DataField field, string? format = null) where T : struct, ISpanFormattable
    {
        var (values, text) = (Values<T>(field), new char[64]);
        return row => values[row] is { } value && value.TryFormat(text, out var length, format, CultureInfo.InvariantCulture) ? text.AsSpan(0, length) : [];
    }

    private T?[] Values<T>(DataField field) where T : struct
    {
        if (!field.IsNullable)
        {
            var required = new T[_rows];
            Wait(_group!.ReadAsync(field, required.AsMemory()));
            return Array.ConvertAll(required, value => (T?)value);
        }

        var values = new T?[_rows];
        Wait(_group!.ReadAsync(field, values.AsMemory()));
        return values;
    }

    /// <summary>The library and its decompressors throw many types at a damaged file.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not CommandException)
        {
            throw new CommandException($"can't read {_name}: it is not valid Parquet, or is cut short ({error.Message})");
        }
    }
}
