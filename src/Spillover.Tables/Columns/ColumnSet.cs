using Spillover.Tables.Files;
using Spillover.Tables.Formats;

namespace Spillover.Tables.Columns;

/// <summary>A column that a kind of table may have.</summary>
/// <param name="Names">
/// Lists of names, with spaces between: first our own, and then those that others use, the likelier lists first.
/// </param>
internal sealed record ColumnSpec(params string[] Names)
{
    public string Name => Names[0].Split(' ')[0];

    public bool IsRequired { get; init; }

    /// <summary>What its numbers measure, if they can have a unit.</summary>
    public Measure? Measure { get; init; }
}

/// <summary>How well a row would do as the header.</summary>
internal readonly record struct HeaderFit(bool IsComplete, int Columns)
{
    public bool IsBetterThan(HeaderFit other) => (IsComplete, Columns).CompareTo((other.IsComplete, other.Columns)) > 0;
}

/// <summary>
/// Finds the columns of one kind of table in a header. The user's word comes first, then our own name, then the usual
/// names. Letter case, spacing and a unit in brackets don't matter. Two equally good candidates are never chosen
/// between.
/// </summary>
internal sealed class ColumnSet
{
    private const int MostListed = 12;

    private readonly ColumnSpec[] _specs;
    private readonly Dictionary<string, (int Column, int Rank)> _byName = [];
    private readonly Dictionary<int, string> _given = [];

    /// <exception cref="InvalidColumnsException">The user named a column that this kind of table doesn't
    /// have.</exception>
    public ColumnSet(ColumnSpec[] specs, IReadOnlyDictionary<string, string> given)
    {
        _specs = specs;
        foreach (var (column, spec) in specs.Index())
        {
            foreach (var (rank, names) in spec.Names.Index())
            {
                foreach (var name in names.Split(' '))
                    _byName.Add(Plain(name), (column, rank));
            }
        }

        foreach (var (ours, theirs) in given)
        {
            if (
                !_byName.TryGetValue(Plain(ours), out var found)
                || (found.Rank > 0 && Plain(ours) != Plain($"{specs[found.Column].Name}s"))
            )
                throw new InvalidColumnsException(
                    $"there is no column {Wording.Quote(ours)} to name; {Wording.Advice(OurNames, ours)}"
                );
            if (!_given.TryAdd(found.Column, theirs.Trim()))
                throw new InvalidColumnsException($"the column {specs[found.Column].Name} is named twice");
        }
    }

    public ColumnSpec this[int column] => _specs[column];

    private string[] OurNames => [.. _specs.Select(spec => spec.Name)];

    public HeaderFit FitOf(IEnumerable<string> header)
    {
        var found = new HashSet<int>();
        foreach (var name in header)
        {
            found.UnionWith(
                _given.Where(given => given.Value != "" && IsNamed(name, given.Value)).Select(given => given.Key)
            );
            if (Match(name) is { } match)
                found.Add(match.Column);
        }

        return new HeaderFit(
            _specs.Index().All(spec => !spec.Item.IsRequired || found.Contains(spec.Index)),
            found.Count
        );
    }

    /// <exception cref="TableException">
    /// Two cells could be one column, or one that the user named isn't there.
    /// </exception>
    public Layout Locate(Table table)
    {
        int[] cells =
        [
            .. _specs.Select((_, column) => _given.TryGetValue(column, out var name) ? Given(table, column, name) : -1),
        ];
        var matches = table
            .Header.Select((name, cell) => (Cell: cell, Match: Match(name)))
            .Where(cell => cell.Match is { } match && !_given.ContainsKey(match.Column) && !cells.Contains(cell.Cell))
            .GroupBy(cell => cell.Match!.Value.Column, cell => (cell.Cell, cell.Match!.Value.Rank))
            .ToList();
        var taken = new List<string>();
        foreach (var candidates in matches)
        {
            var bestRank = candidates.Min(candidate => candidate.Rank);
            int[] best =
            [
                .. candidates.Where(candidate => candidate.Rank == bestRank).Select(candidate => candidate.Cell),
            ];
            cells[candidates.Key] = Only(best, table, candidates.Key);
            if (bestRank > 0)
                taken.Add($"{Wording.Quote(table.Header[best[0]])} for {_specs[candidates.Key].Name}");
        }

        return new Layout(this, table, cells)
        {
            TakenNote = taken.Count == 0 ? null : $"taking {Wording.List(taken)}; --column OURS=THEIRS says otherwise",
            IgnoredNote = Ignored(table.Header.Where((name, cell) => name != "" && !cells.Contains(cell)), cells),
        };
    }

    public static string Show(string[] header) =>
        header.All(name => name == "")
            ? "the header is empty"
            : $"the header has {Wording.QuoteSome(header, most: 60)}";

    private static string Plain(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Select(TextEncodings.Narrow)).ToUpperInvariant();

    private static bool IsNamed(string header, string name) =>
        header == name
        || (Plain(name) != "" && (Plain(header) == Plain(name) || Plain(Units.BeforeBrackets(header)) == Plain(name)));

    private (int Column, int Rank)? Match(string header)
    {
        var name = Units.BeforeBrackets(header);
        if (_byName.TryGetValue(Plain(name), out var match))
            return match;

        // As in bid_micros, which gives way to a plain bid.
        if (Units.SplitLastWord(name) is not var (stem, word) || !_byName.TryGetValue(Plain(stem), out match))
            return null;
        return _specs[match.Column].Measure is { } measure && Units.OfSuffix(word, measure) is not null
            ? (match.Column, Math.Max(match.Rank, 1))
            : null;
    }

    private int Given(Table table, int column, string name)
    {
        if (name == "")
            return -1;
        var header = table.Header;
        var cells = Enumerable.Range(0, header.Length).Where(cell => IsNamed(header[cell], name)).ToList();
        if (cells.Exists(cell => header[cell] == name))
            cells.RemoveAll(cell => header[cell] != name);
        if (cells.Count == 0)
            throw new TableException(
                table.HeaderLine,
                $"there is no column {Wording.Quote(name)} for {_specs[column].Name}; {Show(header)}"
            );
        return Only([.. cells], table, column);
    }

    private int Only(int[] cells, Table table, int column)
    {
        if (cells.Length == 1)
            return cells[0];
        var both = Wording.QuoteSome(cells.Take(2).Select(cell => table.Header[cell]));
        var ours = _specs[column].Name;
        throw new TableException(
            table.HeaderLine,
            $"the columns {both} both give {ours}; rename one, or choose with --column {ours}=NAME"
        );
    }

    /// <summary>Those that may be a slip for a column that is missing come first.</summary>
    private string? Ignored(IEnumerable<string> names, int[] cells)
    {
        string[] missing = [.. OurNames.Where((_, column) => cells[column] < 0).DefaultIfEmpty("")];
        var ignored = names
            .Select(name => (Name: name, Meant: Wording.Suggestion(missing, name)))
            .OrderBy(column => column.Meant is null or "")
            .Select(column =>
                Wording.Quote(column.Name) + (column.Meant is null or "" ? "" : $" (did you mean '{column.Meant}'?)")
            )
            .ToList();
        if (ignored.Count == 0)
            return null;
        var more = ignored.Count > MostListed ? $" and {ignored.Count - MostListed} more" : "";
        return $"ignoring the {(ignored.Count == 1 ? "column" : "columns")} "
            + $"{string.Join(", ", ignored.Take(MostListed))}{more}";
    }
}
