using Spillover.Learning;

namespace Spillover.Tables.Logs;

/// <summary>Keeps one column's cell of each row of a log.</summary>
internal sealed class NamedRows
{
    private readonly int _cell;

    // Most cells repeat a few texts.
    private readonly Dictionary<string, string> _texts = [];

    /// <exception cref="InvalidLogException">The header has no such column.</exception>
    public NamedRows(string column, string[] header)
    {
        Column = column;
        _cell = header.Contains(column)
            ? header.IndexOf(column)
            : Array.FindIndex(header, name => name.Trim().Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));
        if (_cell < 0)
            throw new InvalidLogException(
                $"the log has no column {Wording.Quote(column)} to count clicks by; it has "
                    + Wording.QuoteSome(header, most: 20)
            );
    }

    public string Column { get; }

    public List<string> Names { get; } = [];

    public void Add(string[] cells)
    {
        var text = cells[_cell].Trim();
        _texts.TryAdd(text, text);
        Names.Add(_texts[text]);
    }
}
