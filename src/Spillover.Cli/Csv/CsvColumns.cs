namespace Spillover.Cli.Csv;

/// <summary>The columns that a kind of table has. Each has a name and maybe others, after a slash; the first few are required.</summary>
internal sealed record CsvColumns(int Required, params string[] Names)
{
    public string Missing => $"there is no header with the columns {string.Join(", ", Enumerable.Range(0, Required).Select(Name))}";

    public string Name(int column) => Names[column].Split('/')[0];

    /// <summary>The column that a header cell names, whatever its case, spacing and unit in brackets; or −1.</summary>
    public int Find(string header)
    {
        var plain = string.Concat(header.Split('(', '[')[0].Where(char.IsLetterOrDigit));
        return Array.FindIndex(Names, names => names.Split('/').Contains(plain, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>The cell of each column, or −1. <paramref name="ignored"/> is a note on the other cells, if there are any.</summary>
    /// <exception cref="CsvException">A column is given twice, or a required one not at all.</exception>
    public int[] Locate(string[] header, long line, out string? ignored)
    {
        int[] named = [.. header.Select(Find)];
        int[] cellOf = [.. Names.Select((_, column) => Array.IndexOf(named, column))];
        if (cellOf.Take(Required).Contains(-1))
            throw new CsvException(line, Missing);
        if (Enumerable.Range(0, named.Length).FirstOrDefault(cell => named[cell] >= 0 && cellOf[named[cell]] != cell, -1) is >= 0 and var twice)
            throw new CsvException(line, $"the columns {Wording.Quote(header[cellOf[named[twice]]])} and {Wording.Quote(header[twice])} both give {Name(named[twice])}; rename one");

        string[] known = [.. Names.Select((_, column) => Name(column))];
        string[] others = [.. header.Where((name, cell) => named[cell] < 0 && name.Length > 0)
            .Select(name => Wording.Quote(name) + (Wording.Advice(known, name) is var advice && advice.EndsWith('?') ? $" ({advice})" : ""))];
        ignored = others.Length == 0 ? null : $"ignoring the {(others.Length == 1 ? "column" : "columns")} {string.Join(", ", others)}";
        return cellOf;
    }
}
