namespace Spillover.Learning.Logs;

/// <summary>The rows of a raw log, sorted by page, then by slot, then by the order they came in.</summary>
internal sealed class RowsByPage
{
    private readonly int[] _starts;
    private readonly int[] _rows;

    private RowsByPage(RawLog raw, Func<int, int> pageOf, ulong[] hashes)
    {
        Hashes = hashes;
        _starts = new int[hashes.Length + 1];
        for (var row = 0; row < raw.Rows.Length; row++)
        {
            if (raw.Rows[row].Page != Names.None)
                _starts[pageOf(row) + 1]++;
        }

        for (var page = 0; page < hashes.Length; page++)
            _starts[page + 1] += _starts[page];
        int[] next = [.. _starts];
        _rows = new int[_starts[^1]];
        for (var row = 0; row < raw.Rows.Length; row++)
        {
            if (raw.Rows[row].Page != Names.None)
                _rows[next[pageOf(row)]++] = row;
        }

        Comparison<int> bySlot = (one, other) => (raw.Rows[one].Slot, one).CompareTo((raw.Rows[other].Slot, other));
        for (var page = 0; page < hashes.Length; page++)
            _rows.AsSpan(_starts[page].._starts[page + 1]).Sort(bySlot);
    }

    public int Pages => Hashes.Length;

    /// <summary>Of each page's name.</summary>
    public ulong[] Hashes { get; }

    /// <summary>Whether a page's name holds only within its file.</summary>
    public bool IsByFile { get; private init; }

    public ReadOnlySpan<int> this[int page] => _rows.AsSpan(_starts[page].._starts[page + 1]);

    /// <summary>
    /// A page may go on in another file, unless the files plainly number their pages each from the start.
    /// </summary>
    public static RowsByPage Of(RawLog raw)
    {
        ulong[] hashes = [.. raw.Pages.All.Select((name, page) => Hash.Of(name, name == "" ? (ulong)page : 0))];
        var byName = new RowsByPage(raw, row => raw.Rows[row].Page, hashes);
        if (!raw.SeveralFiles || !byName.FilesDisagree(raw))
            return byName;

        var numbers = new Dictionary<(int File, int Page), int>();
        for (var row = 0; row < raw.Rows.Length; row++)
        {
            if (raw.Rows[row].Page != Names.None)
                numbers.TryAdd((raw.FileOf(row), raw.Rows[row].Page), numbers.Count);
        }

        ulong[] hashesByFile = [.. numbers.Keys.Select(key => Hash.Mix(hashes[key.Page] + (ulong)key.File))];
        return new RowsByPage(raw, row => numbers[(raw.FileOf(row), raw.Rows[row].Page)], hashesByFile)
        {
            IsByFile = true,
        };
    }

    /// <summary>Whether most of the pages that are in two files have, in some slot, another ad in each.</summary>
    private bool FilesDisagree(RawLog raw)
    {
        var shared = 0;
        var disagreeing = 0;
        for (var page = 0; page < Pages; page++)
        {
            var rows = this[page];
            var isShared = false;
            var disagrees = false;
            for (var i = 1; i < rows.Length; i++)
            {
                var one = raw.Rows[rows[i - 1]];
                var other = raw.Rows[rows[i]];
                var acrossFiles = raw.FileOf(rows[i - 1]) != raw.FileOf(rows[i]);
                isShared |= acrossFiles;
                disagrees |= acrossFiles && one.Slot == other.Slot && one.Item != other.Item;
            }

            shared += isShared ? 1 : 0;
            disagreeing += disagrees ? 1 : 0;
        }

        return 2 * disagreeing > shared;
    }
}
