namespace Spillover.Learning.Logs;

/// <summary>Collects the views that a log keeps, page by page, and numbers anew the names that they use.</summary>
internal sealed class ClickLogWriter(RawLog raw)
{
    private readonly int[] _ad = new int[raw.Rows.Length];
    private readonly byte[] _slot = new byte[raw.Rows.Length];
    private readonly bool[] _click = new bool[raw.Rows.Length];
    private readonly bool[] _unseen = new bool[raw.Rows.Length];
    private readonly float[]? _quality = raw.Qualities is null ? null : new float[raw.Rows.Length];
    private readonly (long Views, long Clicks)[]? _counts = raw.Counts is null
        ? null
        : new (long, long)[raw.Rows.Length];
    private readonly int[] _rowOfAdded = [.. Enumerable.Repeat(ClickLog.Skipped, raw.Rows.Length)];
    private readonly List<int> _pageStart = [0];
    private readonly List<int> _queryOfPage = [];
    private readonly List<ulong> _pageHash = [];
    private readonly List<bool> _explored = [];
    private bool _isExplored;
    private int _rows;
    private int _query;

    public bool IsEmpty => _rows == 0;

    /// <summary>Adds the next view of the current page, made of some raw rows.</summary>
    public void Add(int slot, int query, int ad, (long Views, long Clicks) view, ReadOnlySpan<int> rawRows)
    {
        _query = query;
        _ad[_rows] = ad;
        _slot[_rows] = (byte)slot;
        _click[_rows] = view.Clicks > 0;
        _unseen[_rows] = view.Views == 0;
        _counts?[_rows] = view;
        _quality?[_rows] = MeanQuality(rawRows);
        foreach (var added in rawRows)
        {
            _rowOfAdded[added] = _rows;
            _isExplored |= raw.Rows[added].IsExplored;
        }

        _rows++;
    }

    public void EndPage(ulong hash)
    {
        if (_rows == _pageStart[^1])
            return;
        _pageStart.Add(_rows);
        _queryOfPage.Add(_query);
        _pageHash.Add(hash);
        _explored.Add(_isExplored && !raw.IgnoresExplored);
        _isExplored = false;
    }

    public ClickLog Finish(bool adsArePredicted, bool resultsArePredicted)
    {
        var queries = new Renumbering(raw.Queries);
        var ads = new Renumbering(raw.Ads);
        var groups = new Renumbering(raw.Groups);
        var items = new Dictionary<(int Query, int Ad), int>();
        var itemOfRow = new int[_rows];
        for (var page = 0; page < _queryOfPage.Count; page++)
        {
            var query = queries.Number(_queryOfPage[page]);
            for (var row = _pageStart[page]; row < _pageStart[page + 1]; row++)
            {
                var item = (query, ads.Number(_ad[row]));
                itemOfRow[row] = items.TryAdd(item, items.Count) ? items.Count - 1 : items[item];
            }
        }

        int[] groupOfAd = [.. ads.OldNumbers.Select(ad => groups.Number(raw.GroupOfAd[ad]))];
        return new ClickLog
        {
            Slots = _slot.Max() + 1,
            HasPages = raw.HasPages,
            PageStart = [.. _pageStart],
            Item = itemOfRow,
            Slot = _slot[.._rows],
            Click = _click[.._rows],
            Unseen = _unseen[.._rows],
            Quality = _quality?[.._rows],
            AdsArePredicted = adsArePredicted,
            ResultsArePredicted = resultsArePredicted,
            IsResult = [.. ads.OldNumbers.Select(ad => raw.IsResult[ad])],
            Counts = _counts?[.._rows],
            RowOfAdded = _rowOfAdded,
            PageHash = [.. _pageHash],
            Explored = [.. _explored],
            Items = [.. items.Keys],
            GroupOfAd = groupOfAd,
            Ads = ads.Names(),
            Queries = queries.Names(),
            Groups = groups.Names(),
        };
    }

    private float MeanQuality(ReadOnlySpan<int> rawRows)
    {
        var sum = 0.0;
        var weights = 0.0;
        foreach (var row in rawRows)
        {
            var weight = Math.Max(raw.Counts?[row].Views ?? 1, 1);
            sum += (double)weight * raw.Qualities![row];
            weights += weight;
        }

        return (float)(sum / weights);
    }

    /// <summary>Numbers some of a set of names from 0, in the order they are asked for.</summary>
    private sealed class Renumbering(Names names)
    {
        private readonly int[] _numbers = [.. names.All.Select(_ => Logs.Names.None)];

        public List<int> OldNumbers { get; } = [];

        public int Number(int old)
        {
            if (old == Logs.Names.None)
                return old;
            if (_numbers[old] == Logs.Names.None)
            {
                _numbers[old] = OldNumbers.Count;
                OldNumbers.Add(old);
            }

            return _numbers[old];
        }

        public string[] Names() => [.. OldNumbers.Select(old => names.All[old])];
    }
}
