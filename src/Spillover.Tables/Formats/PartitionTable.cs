namespace Spillover.Tables.Formats;

/// <summary>A part of a table, with the columns that only its folders' names hold.</summary>
internal sealed class PartitionTable : Table
{
    private readonly Table _part;
    private readonly string[] _values;

    public PartitionTable(Table part, (string Column, string Value)[] partition)
    {
        var missing = partition.Where(folder => !part.Header.Contains(folder.Column)).ToList();
        _part = part;
        _values = [.. missing.Select(folder => folder.Value)];
        Header = [.. part.Header, .. missing.Select(folder => folder.Column)];
        HeaderLine = part.HeaderLine;
    }

    public override long Line => _part.Line;

    public override string? Fault => _part.Fault;

    public override char Separator => _part.Separator;

    public override double? Done => _part.Done;

    public override bool Next() => _part.Next();

    public override ReadOnlySpan<char> Cell(int cell) =>
        IsOwn(cell) ? _part.Cell(cell) : _values[cell - _part.Header.Length];

    public override bool IsNumber(int cell) => IsOwn(cell) && _part.IsNumber(cell);

    public override bool CanRead(int cell) => !IsOwn(cell) || _part.CanRead(cell);

    public override void Dispose() => _part.Dispose();

    private bool IsOwn(int cell) => cell < _part.Header.Length;
}
