using System.Runtime.InteropServices;

namespace Spillover.Learning.Logs;

/// <summary>
/// The rows of a log in the order they came, with their names as numbers, and the faults that a row has by itself.
/// </summary>
internal sealed class RawLog
{
    public const sbyte UnknownSlot = -1;
    public const sbyte BlankClick = -1;

    /// <summary>The item of a row that has a fault.</summary>
    public const int Bad = -1;

    // More clicks than this on one view are totals whose impressions are missing, or no clicks at all.
    private const int MostClicksOnOneView = 20;

    private readonly List<Row> _rows = [];
    private readonly List<(int FirstRow, string Name)> _files = [];
    private readonly Dictionary<(int Query, int Ad), int> _itemNumbers = [];
    private readonly StandIns _standIns;

    public RawLog() => _standIns = new StandIns(Ads);

    public Names Pages { get; } = new();

    public Names Queries { get; } = new();

    public Names Ads { get; } = new();

    public Names Groups { get; } = new();

    /// <summary>An item is an ad under a query.</summary>
    public List<(int Query, int Ad)> Items { get; } = [];

    public List<int> GroupOfAd { get; } = [];

    /// <summary>For each ad. A result is another ad here than the ad that has its id.</summary>
    public List<bool> IsResult { get; } = [];

    /// <summary>For each row, once any row has had one; NaN for a row without.</summary>
    public List<float>? Qualities { get; private set; }

    public ReadOnlySpan<Row> Rows => CollectionsMarshal.AsSpan(_rows);

    /// <summary>For each row, once any row has had impressions.</summary>
    public List<(long Views, long Clicks)>? Counts { get; private set; }

    public bool HasPages { get; private set; } = true;

    /// <summary>Whether the marks on explored rows turned out to mean something else.</summary>
    public bool IgnoresExplored { get; set; }

    public bool SeveralFiles => _files.Count > 1;

    public Findings<RowFault> Faults { get; } = new();

    public Findings<RowOddity> Oddities { get; } = new();

    /// <summary>Names the file of the rows that follow.</summary>
    public void StartFile(string name) => _files.Add((_rows.Count, name));

    public void Add(in LogRow row, long line)
    {
        if (FaultOf(row) is { } fault)
        {
            Reject(fault.Kind, fault.Message, row.Page, row.Slot, line);
            return;
        }

        HasPages &= !row.HasNoPage;
        var page = row.HasNoPage ? Pages.Nameless() : Pages.Number(Id(row.Page));
        var groupName = Id(row.Group);
        var group = Groups.Number(
            row.IsOrganic && !groupName.IsEmpty ? ResultGroups.NameOf(groupName.ToString()) : groupName
        );
        var ad =
            row.IsOrganic ? Ads.NumberApart(Id(row.Ad))
            : row.Quality is null ? Ads.Number(Id(row.Ad))
            : _standIns.Number(Id(row.Ad), group);
        if (ad == IsResult.Count)
            IsResult.Add(row.IsOrganic);
        var item = Item(Queries.Number(Id(row.Query)), ad);
        SetGroup(ad, group);
        if (row.Quality is not null)
            Qualities ??= [.. _rows.Select(_ => float.NaN)];
        Qualities?.Add((float)(row.Quality ?? double.NaN));
        if (row is { Impressions: null, Clicks: > 1 })
            Oddities.Add(RowOddity.ManyClicks, _rows.Count, $"a view with {row.Clicks} clicks counts as clicked once");
        if (row.Impressions is not null)
            Counts ??= [.. _rows.Select(earlier => (1L, Math.Max(earlier.Click, 0L)))];

        var click = row.Clicks is { } clicks ? (sbyte)Math.Min(clicks, 1) : BlankClick;
        Counts?.Add(row.Impressions is { } views ? (views, row.Clicks ?? 0) : (1, Math.Max(click, 0L)));
        _rows.Add(new Row(page, item, LineOrNext(line), (sbyte)row.Slot, click, row.IsExplored));
    }

    /// <summary>
    /// Adds a row that has a fault. Its page and slot, as far as they are known, tell which page has lost a row.
    /// </summary>
    public void Reject(RowFault kind, string message, ReadOnlySpan<char> page, long? slot, long line)
    {
        Faults.Add(kind, _rows.Count, message);
        Counts?.Add(default);
        Qualities?.Add(float.NaN);
        var knownSlot = slot is >= 0 and <= Limits.Slots ? (sbyte)slot : UnknownSlot;
        var knownPage = Pages.Number(Spelling.WithoutZeroFraction(page));
        _rows.Add(new Row(knownPage, Bad, LineOrNext(line), knownSlot, 0, false));
    }

    /// <summary>The number of the file that a row came from, or −1 if none was named.</summary>
    public int FileOf(int row)
    {
        var byFirstRow = Comparer<(int FirstRow, string Name)>.Create(
            (file, sought) => file.FirstRow <= sought.FirstRow ? -1 : 1
        );
        return ~_files.BinarySearch((row, ""), byFirstRow) - 1;
    }

    public LogError At(int row, string message) =>
        new(_rows[row].Line, message) { File = _files.Count == 0 ? null : _files[FileOf(row)].Name };

    public static string SlotOutOfRange(long slot, int first = 1) =>
        $"slot must be from {first} to {Limits.Slots + first - 1}, not {slot}";

    public static string NoQuality(string written) =>
        $"quality must be a predicted click rate from 0 to 1, not {written}; --column quality= leaves the column out";

    private static (RowFault Kind, string Message)? FaultOf(in LogRow row) =>
        row switch
        {
            { Page.IsEmpty: true, HasNoPage: false } => (RowFault.NoPage, "page is empty"),
            { Ad.IsEmpty: true } => (RowFault.NoAd, "ad is empty"),
            { Slot: < 0 or > Limits.Slots } => (RowFault.SlotRange, SlotOutOfRange(row.Slot)),
            { Impressions: < 0 } => (RowFault.Impressions, $"impressions must be 0 or more, not {row.Impressions}"),
            { Quality: { } quality and not (>= 0 and <= 1) } => (RowFault.Quality, NoQuality($"{quality}")),
            { Clicks: < 0 } => (RowFault.Click, $"click must be 0 or more, not {row.Clicks}"),
            { Impressions: null, Clicks: > MostClicksOnOneView } => (
                RowFault.Click,
                $"click is {row.Clicks}, too many for one view; a log of totals needs an impressions column"
            ),
            _ => null,
        };

    private uint LineOrNext(long line) => (uint)(line > 0 ? line : _rows.Count + 1);

    private ReadOnlySpan<char> Id(ReadOnlySpan<char> written)
    {
        var id = Spelling.WithoutZeroFraction(written);
        if (id.Length < written.Length && Oddities.CountOf(RowOddity.ZeroFraction) == 0)
        {
            var message = $"ids such as {Wording.Quote(written)} are read as whole numbers, here {Wording.Quote(id)}";
            Oddities.Add(RowOddity.ZeroFraction, _rows.Count, message);
        }

        return id;
    }

    private int Item(int query, int ad)
    {
        ref var item = ref CollectionsMarshal.GetValueRefOrAddDefault(_itemNumbers, (query, ad), out var known);
        if (!known)
        {
            item = Items.Count;
            Items.Add((query, ad));
        }

        return item;
    }

    private void SetGroup(int ad, int group)
    {
        if (ad == GroupOfAd.Count)
            GroupOfAd.Add(group);
        var earlier = GroupOfAd[ad];
        if (group == Names.None || group == earlier)
            return;
        GroupOfAd[ad] = group;
        if (earlier == Names.None || !Oddities.Count(RowOddity.NewGroup))
            return;
        var move = $"from {Wording.Quote(Groups.All[earlier])} to {Wording.Quote(Groups.All[group])}";
        var message = $"ad {Wording.Quote(Ads.All[ad])} changes its group {move}; an ad takes its last group";
        Oddities.Word(RowOddity.NewGroup, _rows.Count, message);
    }

    /// <summary>The slot is as it was written. The click is 0, 1 or <see cref="BlankClick"/>.</summary>
    internal readonly record struct Row(int Page, int Item, uint Line, sbyte Slot, sbyte Click, bool IsExplored);
}
