// Which node of the tree stands for each probability, and what it falls back on:
//     quality      mean → group → ad → the ad under a query
//     cascade      mean → group → ad
//     slot-ad      mean → group → ad → the ad in a slot
//     ad-ad        mean → same group or not → the two groups → the two ads
//     prominence   each slot → the next

using System.Runtime.InteropServices;

namespace Spillover.Learning.Fitting;

internal sealed class Parameters
{
    // A pair seen less often can't move away from its groups, and a long log has millions of such pairs.
    private const int LeastViewsOfPair = 20;
    private const double Loose = 0.2,
        BetweenGroups = 1;

    private readonly ClickLog _log;
    private readonly ClickModelType _type;

    public Parameters(ClickLog log, Pages pages, Candidate settings)
    {
        _log = log;
        _type = settings.Type;
        var views = pages.Counts.Sum(row => row.Views);
        var clicks = pages.Counts.Sum(row => row.Clicks);
        Prominence = new int[log.Slots];
        for (var slot = 0; slot < log.Slots; slot++)
            Prominence[slot] = slot == 0 ? Tree.AddRoot(0.9, Loose) : Tree.Add(Prominence[slot - 1], Loose);

        Quality = new ByAd(log, Tree, Tree.AddRoot((clicks + 0.5) / (views + 1), Loose), settings.QualityShrinkage);
        QualityOfItem =
        [
            .. log.Items.Select(item =>
                item.Query < 0 ? Quality.OfAd[item.Ad] : Tree.Add(Quality.OfAd[item.Ad], settings.QualityShrinkage)
            ),
        ];

        MeanLink = Tree.AddRoot(0.85, BetweenGroups);
        if (_type is ClickModelType.Cascade or ClickModelType.SlotAd)
            Continuation = new ByAd(log, Tree, MeanLink, settings.LinkShrinkage);
        WithinGroup = Tree.Add(MeanLink, BetweenGroups);
        AcrossGroups = Tree.Add(MeanLink, BetweenGroups);
        if (_type is ClickModelType.SlotAd or ClickModelType.AdAd)
            AddLeaves(pages, settings.LinkShrinkage);
    }

    public Tree Tree { get; } = new();

    public int[] Prominence { get; }

    public ByAd Quality { get; }

    public int[] QualityOfItem { get; }

    public ByAd? Continuation { get; }

    public int MeanLink { get; }

    public int WithinGroup { get; }

    public int AcrossGroups { get; }

    public Dictionary<(int Above, int Below), int> GroupPairs { get; } = [];

    /// <summary>By ad and slot, or by ad and the ad below.</summary>
    public Dictionary<(int Ad, int Other), int> Leaves { get; } = [];

    /// <summary>
    /// The node of the link below a row, on a page that ends before <paramref name="end"/>; −1 where it is 1 or counts
    /// for no row.
    /// </summary>
    public int LinkBelow(int row, int end)
    {
        if (
            _type == ClickModelType.Position
            || row + 1 == end
            || (_type == ClickModelType.AdAd && !_log.HasNeighbour(row, end))
        )
            return -1;
        var ad = _log.AdAt(row);
        return _type != ClickModelType.Cascade && Leaves.TryGetValue(LeafKey(row), out var leaf)
            ? leaf
            : Continuation?.OfAd[ad] ?? BetweenGroupsOf(_log.GroupOfAd[ad], _log.GroupOfAd[_log.AdAt(row + 1)]);
    }

    public int BetweenGroupsOf(int above, int below) =>
        GroupPairs.TryGetValue((above, below), out var node) ? node
        : above >= 0 && above == below ? WithinGroup
        : AcrossGroups;

    private (int, int) LeafKey(int row) =>
        (_log.AdAt(row), _type == ClickModelType.SlotAd ? _log.Slot[row] : _log.AdAt(row + 1));

    private void AddLeaves(Pages pages, double shrinkage)
    {
        var seen = new Dictionary<(int Ad, int Other), double>();
        foreach (var (start, length, at) in pages.Distinct)
        {
            for (var row = start; row < start + length - 1; row++)
            {
                if (_type == ClickModelType.SlotAd || _log.HasNeighbour(row, start + length))
                    CollectionsMarshal.GetValueRefOrAddDefault(seen, LeafKey(row), out _) += pages
                        .Counts[at + row - start]
                        .Views;
            }
        }

        foreach (var ((ad, other), views) in seen)
        {
            var (above, below) = _type == ClickModelType.AdAd ? (_log.GroupOfAd[ad], _log.GroupOfAd[other]) : (-1, -1);
            if (above >= 0 && below >= 0 && !GroupPairs.ContainsKey((above, below)))
                GroupPairs[(above, below)] = Tree.Add(BetweenGroupsOf(above, below), BetweenGroups);
            if (views >= LeastViewsOfPair && (_type == ClickModelType.SlotAd || ad != other))
                Leaves[(ad, other)] = Tree.Add(Continuation?.OfAd[ad] ?? BetweenGroupsOf(above, below), shrinkage);
        }
    }

    /// <summary>A node for each ad, under one for its group, under a mean.</summary>
    internal sealed class ByAd
    {
        public ByAd(ClickLog log, Tree tree, int mean, double shrinkage)
        {
            Mean = mean;
            OfGroup = [.. log.Groups.Select(_ => tree.Add(mean, BetweenGroups))];
            OfAd = [.. log.GroupOfAd.Select(group => tree.Add(group < 0 ? mean : OfGroup[group], shrinkage))];
        }

        public int Mean { get; }

        public int[] OfGroup { get; }

        public int[] OfAd { get; }
    }
}
