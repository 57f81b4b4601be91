// The tree of one type of model on some pages, and the nodes of each row. Beside the Qualities and the Presence it has
// the links, each of which falls back on the one before it:
//     cascade      all → ads or results → group → ad
//     slot-ad      all → ads or results → group → ad → that in a slot
//     ad-ad        all → the kind of pair → the two groups → the two ads
//     neighbours   the same, as scales that may pass 1, and beside them the strength of each direction
// Clicks play no part in which nodes there are, so all folds share them.

using System.Runtime.InteropServices;

namespace Spillover.Learning.Fitting;

/// <summary>Who stands above whom.</summary>
internal enum PairKind
{
    AcrossGroups,
    WithinGroup,
    AdAboveResult,
    ResultAboveAd,
    ResultAboveResult,
}

/// <summary>
/// A row, by its number in the log and its place among some pages, and how far on the one that it affects is.
/// </summary>
internal readonly record struct RowPair(int Row, int At, int Offset);

internal sealed class Parameters
{
    // A pair seen less often can't move away from its groups, and a long log has millions of such pairs.
    private const int LeastViewsOfPair = 20;

    private readonly ClickLog _log;

    // The nodes that every type of model has.
    private readonly int _inAnyType;

    // The nodes that don't depend on which of the log's pages are taken.
    private readonly int _onAnyPages;
    private readonly int[] _ofKind = [];

    /// <param name="pages">Those to be fitted.</param>
    /// <param name="settings">The type of model.</param>
    /// <param name="linksFrom">The pages that decide which links have a node, if they are not the same.</param>
    public Parameters(Pages pages, Candidate settings, Pages? linksFrom = null)
    {
        var type = settings.Type;
        HasAdPairs = settings.HasAdPairs;
        _log = pages.Log;
        Pages = pages;
        Type = type;
        Qualities = new Qualities(pages, Tree);
        Presence = new Presence(pages, Tree);
        _inAnyType = Tree.Count;
        if (type == ClickModelType.Neighbours)
        {
            _ofKind = KindsOfNeighbours();
            Grid = new GridLinks(pages, Tree, settings.ColumnsOfLog);
        }
        else if (type != ClickModelType.Position)
        {
            var all = Tree.AddRoot(0.85, Level.Broad);
            int Kind() => _log.HasResults ? Tree.Add(all, Level.Broad) : all;
            if (type == ClickModelType.AdAd)
                _ofKind = [Tree.Add(all, Level.Broad), Tree.Add(all, Level.Broad), Kind(), Kind(), Kind()];
            else
                Continuation = new ByAd(_log, Tree, Kind(), Kind(), _ => Level.GroupLink, Level.Link);
        }

        _onAnyPages = Tree.Count;
        if (type == ClickModelType.SlotAd)
            AddSlots(linksFrom ?? pages);
        if (type == ClickModelType.AdAd)
            AddPairs(linksFrom ?? pages, PairsDown(linksFrom ?? pages));
        if (Grid is not null)
            AddPairs(linksFrom ?? pages, Grid.PairsOn(linksFrom ?? pages));
        Grid?.FindLinks(Between, NoLink);

        QualityOfRow = new int[pages.Rows];
        LinkOfRow = new int[pages.Rows];
        GivenOfRow = _log.Quality is null ? null : new float[pages.Rows];
        foreach (var (row, at, _, isLast) in pages.EachRow())
        {
            QualityOfRow[at] = Qualities.OfItem[_log.Item[row]];
            LinkOfRow[at] = isLast ? NoLink : LinkBelow(row, _log.AdAt(row), _log.AdAt(row + 1));
            GivenOfRow?[at] = (float)Qualities.Given(_log, row);
        }
    }

    public Pages Pages { get; }

    public ClickModelType Type { get; }

    public bool HasAdPairs { get; }

    public Tree Tree { get; } = new();

    public Qualities Qualities { get; }

    public Presence Presence { get; }

    public ByAd? Continuation { get; }

    /// <summary>For neighbours, in place of <see cref="LinkOfRow"/>.</summary>
    public GridLinks? Grid { get; }

    /// <summary>For slot-ad, by the node in <see cref="Continuation"/>.</summary>
    public Dictionary<(int Node, int Slot), int> InSlots { get; } = [];

    public Dictionary<(int Above, int Below), int> GroupPairs { get; } = [];

    public Dictionary<(int Above, int Below), int> AdPairs { get; } = [];

    /// <summary>Stands for a link that is 1, or counts for no row.</summary>
    public int NoLink => Tree.Count;

    public int[] QualityOfRow { get; }

    /// <summary>The link below each row.</summary>
    public int[] LinkOfRow { get; }

    /// <inheritdoc cref="Qualities.Given"/>
    public float[]? GivenOfRow { get; }

    /// <summary>How many of the first nodes mean the same in another tree of the log.</summary>
    public int SharedWith(Parameters other) =>
        other.Type != Type ? _inAnyType
        : other != this ? _onAnyPages
        : Tree.Count;

    public int OfKind(PairKind kind) => _ofKind[(int)kind];

    /// <summary>The link below a row that isn't the last of its page, if it and the next had these ads.</summary>
    public int LinkBelow(int row, int ad, int below)
    {
        if (Continuation is not null)
            return InSlots.GetValueOrDefault((Continuation.OfAd[ad], _log.Slot[row]), Continuation.OfAd[ad]);
        return Type == ClickModelType.AdAd && _log.HasNeighbour(row, row + 2) ? Between(ad, below) : NoLink;
    }

    /// <summary>The link from one ad to another, in a model of pairs.</summary>
    public int Between(int above, int below) =>
        AdPairs.TryGetValue((above, below), out var node) ? node : BetweenGroupsOf(above, below);

    /// <summary>Each row that has the next slot's right below it.</summary>
    private static IEnumerable<RowPair> PairsDown(Pages pages) =>
        from place in pages.EachRow()
        where !place.IsLast && pages.Log.HasNeighbour(place.Row, place.Row + 2)
        select new RowPair(place.Row, place.At, Offset: 1);

    /// <summary>
    /// The model has no defaults for results. Where every page is full, a slot always has as many neighbours, so what
    /// all of them do can't be told from its prominence, and is taken to be nothing.
    /// </summary>
    private int[] KindsOfNeighbours()
    {
        var areFull = _log.Rows == (long)_log.Pages * _log.HeldSlots.Length;
        var across = Tree.AddScale(1, areFull ? Level.Fixed : Level.Broad);
        return [across, Tree.Add(across, Level.Broad), across, across, across];
    }

    private int BetweenGroupsOf(int above, int below)
    {
        var groups = (Above: _log.GroupOfAd[above], Below: _log.GroupOfAd[below]);
        if (GroupPairs.TryGetValue(groups, out var node))
            return node;
        var kind = (_log.IsResult[above], _log.IsResult[below]) switch
        {
            (false, true) => PairKind.AdAboveResult,
            (true, false) => PairKind.ResultAboveAd,
            (true, true) => PairKind.ResultAboveResult,
            _ => groups.Above >= 0 && groups.Above == groups.Below ? PairKind.WithinGroup : PairKind.AcrossGroups,
        };
        return OfKind(kind);
    }

    private void AddSlots(Pages pages)
    {
        var log = pages.Log;
        var seen = new Dictionary<(int Node, int Slot), double>();
        foreach (var (row, at, _, _) in pages.EachRow().Where(place => !place.IsLast))
            Count(seen, (Continuation!.OfAd[log.AdAt(row)], log.Slot[row]), pages, at, at + 1);
        foreach (var (key, _) in seen.Where(entry => entry.Value >= LeastViewsOfPair))
            InSlots[key] = Tree.Add(key.Node, Level.Link);
    }

    private void AddPairs(Pages pages, IEnumerable<RowPair> pairs)
    {
        var log = pages.Log;
        bool HasOwnLinks(int ad) => HasAdPairs && !log.IsResult[ad] && !log.IsPredicted(ad);
        var seen = new Dictionary<(int Above, int Below), double>();
        foreach (var (row, at, offset) in pairs)
        {
            var above = log.AdAt(row);
            var below = log.AdAt(row + offset);
            var groups = (Above: log.GroupOfAd[above], Below: log.GroupOfAd[below]);
            if (groups is { Above: >= 0, Below: >= 0 } && !GroupPairs.ContainsKey(groups))
                GroupPairs[groups] = Tree.Add(BetweenGroupsOf(above, below), Level.GroupLink);
            if (above != below && HasOwnLinks(above) && HasOwnLinks(below))
                Count(seen, (above, below), pages, at, at + offset);
        }

        foreach (var (ads, _) in seen.Where(entry => entry.Value >= LeastViewsOfPair))
            AdPairs[ads] = Tree.Add(BetweenGroupsOf(ads.Above, ads.Below), Level.Link);
    }

    private static void Count(Dictionary<(int, int), double> views, (int, int) key, Pages pages, int at, int other) =>
        CollectionsMarshal.GetValueRefOrAddDefault(views, key, out _) += Math.Max(
            pages.Counts[at].Views,
            pages.Counts[other].Views
        );
}
