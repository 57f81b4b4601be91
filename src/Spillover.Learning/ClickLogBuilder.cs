using Spillover.Learning.Logs;

namespace Spillover.Learning;

/// <summary>
/// Gathers the rows of a click log, in any order. What has one sensible reading is read so, with a note: slots that
/// count from 0, a repeated event, two clicks on one view, an ad that changes its group. For one thread at a time.
/// </summary>
public sealed class ClickLogBuilder
{
    /// <summary>
    /// Whether <see cref="Build"/> leaves bad rows out, and counts them in a note, where it would throw.
    /// </summary>
    public bool SkipBadRows { get; init; }

    /// <summary>
    /// The number of the top slot, 0 or 1. By default it is 0 if about as many rows have slot 0 as slot 1.
    /// </summary>
    public int? FirstSlot
    {
        get;
        init => field = value is null or 0 or 1 ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>
    /// Hears, during <see cref="Build"/>, one sentence for each kind of thing that was mended or left out.
    /// </summary>
    public Action<string>? OnNote { get; init; }

    internal RawLog Raw { get; } = new();

    /// <summary>Adds a shown ad. A fault is kept for <see cref="Build"/>, so that all are reported together.</summary>
    /// <param name="page">Names one view of one page.</param>
    /// <param name="slot">From 1 to 100. A slot that a page skips is empty.</param>
    /// <param name="ad">The ad's id.</param>
    /// <param name="click">Whether it was clicked.</param>
    /// <param name="query">The page's query, if any.</param>
    /// <param name="group">The ad's group, if any.</param>
    /// <param name="line">Names the row in messages. By default rows are counted from 1.</param>
    public void Add(
        ReadOnlySpan<char> page,
        int slot,
        ReadOnlySpan<char> ad,
        bool click,
        ReadOnlySpan<char> query = default,
        ReadOnlySpan<char> group = default,
        long line = 0
    ) =>
        Raw.Add(
            new LogRow
            {
                Page = page,
                Slot = slot,
                Ad = ad,
                Clicks = click ? 1 : 0,
                Query = query,
                Group = group,
            },
            line
        );

    /// <summary>Adds a row that may be an organic result, or have a predicted quality.</summary>
    public void AddRow(LoggedRow row) =>
        Raw.Add(
            new LogRow
            {
                Page = row.Page,
                Slot = row.Slot,
                Ad = row.Ad,
                Clicks = row.Click is { } click ? (click ? 1 : 0) : null,
                Query = row.Query,
                Group = row.Group,
                IsOrganic = row.IsOrganic,
                IsExplored = row.IsExplored,
                Quality = row.Quality,
            },
            line: 0
        );

    /// <summary>Adds a row that stands for many views. Rows of one page and slot add up.</summary>
    /// <param name="page">Names pages that showed the same ads. Without one, the log can show no externalities.</param>
    /// <param name="slot">From 1 to 100.</param>
    /// <param name="ad">The ad's id.</param>
    /// <param name="impressions">How often it was shown there.</param>
    /// <param name="clicks">How many of those were clicked.</param>
    /// <param name="query">The page's query, if any.</param>
    /// <param name="group">The ad's group, if any.</param>
    public void AddCounts(
        string? page,
        int slot,
        string ad,
        long impressions,
        long clicks,
        string? query = null,
        string? group = null
    )
    {
        var row = new LogRow
        {
            Page = page,
            HasNoPage = page is null,
            Slot = slot,
            Ad = ad,
            Impressions = impressions,
            Clicks = clicks,
            Query = query,
            Group = group,
        };
        Raw.Add(row, line: 0);
    }

    /// <summary>The log of the rows so far.</summary>
    /// <exception cref="InvalidLogException">
    /// A row has a fault, a page has two ads in a slot, or there are no rows.
    /// </exception>
    public ClickLog Build() => new LogAssembly(Raw, FirstSlot).Build(SkipBadRows, OnNote ?? (_ => { }));
}
