using System.Runtime.InteropServices;
using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Learning;

/// <summary>Gathers the rows of a click log, in any order. For one thread at a time.</summary>
public sealed class ClickLogBuilder
{
    private const int MostListed = 100;

    private readonly Names _pages = new(), _queries = new(), _ads = new(), _groups = new();
    private readonly Dictionary<(int Query, int Ad), int> _items = [];
    private readonly List<int> _queryOfPage = [], _groupOfAd = [];
    private readonly List<(int Page, int Item, uint Line, byte Slot, bool Click)> _rows = [];
    private readonly List<LogError> _errors = [];
    private long _errorCount;

    /// <summary>Adds a shown ad. A fault is kept for <see cref="Build"/>, so that all are reported together.</summary>
    /// <param name="page">Names one view of one page.</param>
    /// <param name="slot">From 1 to 100. A slot that a page skips is empty.</param>
    /// <param name="ad">The ad's id.</param>
    /// <param name="click">Whether it was clicked.</param>
    /// <param name="query">The page's query, if any.</param>
    /// <param name="group">The ad's group, if any.</param>
    /// <param name="line">Names the row in messages. By default rows are counted from 1.</param>
    public void Add(ReadOnlySpan<char> page, int slot, ReadOnlySpan<char> ad, bool click, ReadOnlySpan<char> query = default, ReadOnlySpan<char> group = default, long line = 0)
    {
        line = line > 0 ? line : _rows.Count + _errorCount + 1;
        if (page.IsEmpty || ad.IsEmpty || slot is < 1 or > Limits.Slots)
        {
            Reject(line, page.IsEmpty ? "page is empty" : ad.IsEmpty ? "ad is empty" : $"slot must be from 1 to {Limits.Slots}, not {slot}");
            return;
        }

        var (pageNumber, adNumber, queryNumber, groupNumber) = (_pages.Number(page), _ads.Number(ad), _queries.Number(query), _groups.Number(group));
        if (pageNumber == _queryOfPage.Count)
            _queryOfPage.Add(queryNumber);
        if (adNumber == _groupOfAd.Count)
            _groupOfAd.Add(groupNumber);
        if (_queryOfPage[pageNumber] != queryNumber)
            Reject(line, $"page {Wording.Quote(page.ToString())} has another query on an earlier row");
        if (_groupOfAd[adNumber] < 0)
            _groupOfAd[adNumber] = groupNumber;
        else if (groupNumber >= 0 && _groupOfAd[adNumber] != groupNumber)
            Reject(line, $"ad {Wording.Quote(ad.ToString())} is in group {Wording.Quote(_groups.All[_groupOfAd[adNumber]])} on an earlier row");

        ref var item = ref CollectionsMarshal.GetValueRefOrAddDefault(_items, (queryNumber, adNumber), out var known);
        item = known ? item : _items.Count - 1;
        _rows.Add((pageNumber, item, (uint)line, (byte)(slot - 1), click));
    }

    /// <summary>The log of the rows so far.</summary>
    /// <exception cref="InvalidLogException">A row has a fault, a page has a slot twice, or there are no rows.</exception>
    public ClickLog Build()
    {
        var rows = CollectionsMarshal.AsSpan(_rows);
        var starts = new int[_pages.All.Count + 2];
        foreach (ref var row in rows)
            starts[row.Page + 2]++;
        for (var page = 2; page < starts.Length; page++)
            starts[page] += starts[page - 1];
        var (added, slots) = (new int[rows.Length], new byte[rows.Length]);
        for (var row = 0; row < rows.Length; row++)
        {
            var at = starts[rows[row].Page + 1]++;
            (added[at], slots[at]) = (row, rows[row].Slot);
        }

        var (items, clicks) = (new int[rows.Length], new bool[rows.Length]);
        for (var page = 0; page < _pages.All.Count; page++)
        {
            slots.AsSpan(starts[page]..starts[page + 1]).Sort(added.AsSpan(starts[page]..starts[page + 1]));
            for (var at = starts[page]; at < starts[page + 1]; at++)
            {
                (items[at], clicks[at]) = (rows[added[at]].Item, rows[added[at]].Click);
                if (at > starts[page] && slots[at] == slots[at - 1] && (rows[added[at]].Line, rows[added[at - 1]].Line) is var (one, other))
                    Reject(Math.Max(one, other), $"page {Wording.Quote(_pages.All[page])} has slot {slots[at] + 1} on line {Math.Min(one, other)} too");
            }
        }

        if (_errorCount > 0 || rows.IsEmpty)
            throw _errorCount > 0 ? new InvalidLogException([.. _errors.OrderBy(error => error.Line)], _errorCount) : new InvalidLogException("the log has no rows");
        return new ClickLog
        {
            Slots = slots.Max() + 1,
            PageStart = starts[..^1],
            Item = items,
            Slot = slots,
            Click = clicks,
            Added = added,
            PageHash = [.. _pages.All.Select(name => Hash.Of(name, 0))],
            Items = [.. _items.OrderBy(item => item.Value).Select(item => item.Key)],
            GroupOfAd = [.. _groupOfAd],
            Ads = [.. _ads.All],
            Queries = [.. _queries.All],
            Groups = [.. _groups.All],
        };
    }

    /// <summary>Notes a row that could not be read.</summary>
    internal void Reject(long line, string message)
    {
        if (_errorCount++ < MostListed)
            _errors.Add(new LogError(line, message));
    }

    /// <summary>Numbers names in the order they are met; the empty name is −1. Neighbouring rows often share one.</summary>
    private sealed class Names
    {
        private readonly Dictionary<string, int> _numbers = [];
        private int _last = -1;

        public List<string> All { get; } = [];

        public int Number(ReadOnlySpan<char> name)
        {
            if (name.IsEmpty || (_last >= 0 && name.SequenceEqual(All[_last])))
                return name.IsEmpty ? -1 : _last;
            if (!_numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out _last))
            {
                All.Add(name.ToString());
                _numbers[All[^1]] = _last = All.Count - 1;
            }

            return _last;
        }
    }
}
