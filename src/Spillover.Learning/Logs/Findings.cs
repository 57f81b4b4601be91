namespace Spillover.Learning.Logs;

/// <summary>What makes a row bad.</summary>
internal enum RowFault
{
    Shape,
    NoPage,
    NoAd,
    Slot,
    SlotRange,
    Click,
    BlankClick,
    Impressions,
    TwoQueries,
    TwoAds,
    RoundedId,
    Organic,
    Quality,
    BlankQuality,
}

/// <summary>What is odd in a row, but has one sensible reading.</summary>
internal enum RowOddity
{
    Repeat,
    ManyClicks,
    NewGroup,
    ZeroFraction,
    AdTwice,
}

/// <summary>Counts the rows that have something, kind by kind, and words only the first few.</summary>
internal sealed class Findings<TKind>
    where TKind : struct, Enum
{
    public const int MostListed = 100;

    private readonly Dictionary<TKind, long> _counts = [];
    private readonly List<(TKind Kind, int Row, string Message)> _listed = [];

    public long Total => _counts.Values.Sum();

    /// <summary>Those that were worded, in the order of their rows.</summary>
    public IEnumerable<(TKind Kind, int Row, string Message)> Listed => _listed.OrderBy(finding => finding.Row);

    public long CountOf(TKind kind) => _counts.GetValueOrDefault(kind);

    /// <summary>Counts a row, and says whether its message is wanted.</summary>
    public bool Count(TKind kind)
    {
        _counts[kind] = CountOf(kind) + 1;
        return _counts[kind] <= MostListed;
    }

    public void Word(TKind kind, int row, string message) => _listed.Add((kind, row, message));

    public void Add(TKind kind, int row, string message)
    {
        if (Count(kind))
            Word(kind, row, message);
    }

    public Findings<TKind> Copy()
    {
        var copy = new Findings<TKind>();
        copy._listed.AddRange(_listed);
        foreach (var (kind, count) in _counts)
            copy._counts[kind] = count;
        return copy;
    }
}
