using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Constraints;

/// <summary>
/// The constraints of an auction that can forbid a slate, compiled once. A solver asks here for whatever it wants to
/// assume about them, so a new quota, knapsack or mask needs no change in any solver.
/// </summary>
internal sealed class ConstraintSet
{
    private readonly Market _market;
    private readonly int[] _placementKinds = [];

    // Each ad's rows of all quotas, on end, and where each ad's start.
    private readonly int[] _rows = [];
    private readonly int[] _starts = [];

    // For each ad, the slots that it may take; empty where all may take any.
    private readonly UInt128[] _masks = [];

    // The quotas that the shortlist has no argument of its own for.
    private readonly Quota[] _otherQuotas = [];

    /// <param name="market">The auction.</param>
    /// <param name="only">The rules to compile. By default, all.</param>
    public ConstraintSet(Market market, Rule[]? only = null)
    {
        _market = market;
        MostAds = market.Slots;
        OpenSlots = UInt128.MaxValue >> (128 - market.Slots);
        if (Rules.Of(market.Auction, market.Names) is not { } rules)
            return;
        var quotas = new List<Quota>();
        var knapsacks = new List<ExactKnapsack>();
        var masks = new List<SlotMask>();
        foreach (var rule in only ?? Rules.All)
        {
            var constraint = rule.Compile(rules, market);
            if (constraint is Quota quota)
                Merge(quota, quotas);
            else if (constraint is Knapsack knapsack && knapsack.Capacity < market.Slots * Limits.Amount)
                knapsacks.Add(new ExactKnapsack(knapsack, market));
            else if (constraint is SlotMask mask)
                masks.Add(mask);
            ShowsOnce |= constraint is AboveOwnResult;
        }

        Quotas = [.. quotas.Select(FitToPage).Where(quota => quota.Rows.Count > 0 && quota.Capacity < market.Slots)];
        Knapsacks = [.. knapsacks];
        if (masks.Count > 0)
        {
            _masks = Combine(masks, page: OpenSlots);
            OpenSlots = _masks.Take(market.Count).Aggregate(UInt128.Zero, (all, own) => all | own);
        }

        HasMasks = masks.Count > 0;
        Any = Quotas.Length + Knapsacks.Length > 0 || HasMasks || ShowsOnce;
        AdQuota = Array.Find(Quotas, quota => quota.Rows.Kind == RowKind.AllAds);
        MostAds = Math.Min((int)UInt128.PopCount(OpenSlots), AdQuota?.Capacity ?? market.Slots);
        OwnerQuota = Array.Find(Quotas, quota => quota.Rows.Kind == RowKind.Owners);
        GroupQuota = Array.Find(Quotas, quota => quota.Rows.Kind == RowKind.Groups);
        SpacedQuotas = Array.FindAll(Quotas, quota => quota.Spacing > 1);
        _otherQuotas = Array.FindAll(Quotas, quota => quota.Rows.Kind == RowKind.Other);
        foreach (var quota in _otherQuotas)
            quota.Rows.Digest(market.Count, market.Scratch);
        foreach (var quota in SpacedQuotas)
            Reach = Math.Max(Reach, quota.Spacing);
        Rows = Quotas.Sum(quota => quota.Rows.Count);
        _starts = market.Scratch.Dirty<int>(market.Count + 1);
        _rows = market.Scratch.Dirty<int>(Quotas.Sum(quota => quota.Rows.Entries(market.Count)));
        ListRows();
        if (DependsOnSlot)
            _placementKinds = NumberPlacementKinds();
    }

    public Market Market => _market;

    /// <summary>Whether any constraint can forbid a slate.</summary>
    public bool Any { get; }

    /// <summary>Each capacity is below the number of slots, and counts what the spacing leaves room for.</summary>
    public Quota[] Quotas { get; } = [];

    /// <summary>The rows of all quotas, which are numbered on from one quota to the next.</summary>
    public int Rows { get; }

    public Quota[] SpacedQuotas { get; } = [];

    public Quota? OwnerQuota { get; }

    public Quota? GroupQuota { get; }

    /// <summary>The quota on all ads together.</summary>
    public Quota? AdQuota { get; }

    public ExactKnapsack[] Knapsacks { get; } = [];

    /// <summary>Whether a rule names the slots that ads may take.</summary>
    public bool HasMasks { get; }

    /// <summary>Whether some ad must stand above the result that it promotes.</summary>
    public bool ShowsOnce { get; }

    /// <summary>A bit for each slot that some ad may take.</summary>
    public UInt128 OpenSlots { get; }

    /// <summary>No slate has more ads.</summary>
    public int MostAds { get; }

    /// <summary>Whether it can matter in which slots a set of ads stands.</summary>
    public bool DependsOnSlot => SpacedQuotas.Length > 0 || HasMasks;

    /// <summary>An ad can forbid another in fewer than so many slots below it.</summary>
    public int Reach { get; } = 1;

    /// <summary>
    /// A number from −1, shared by ads that can change places in any slate. It is −1 for an empty slot, and for an ad
    /// that the rules on slots treat like one.
    /// </summary>
    public int PlacementKind(int ad) => ad == Market.Empty || !DependsOnSlot ? -1 : _placementKinds[ad];

    /// <summary>The ad's rows among all <see cref="Rows"/>. Only where there is <see cref="Any"/> constraint.</summary>
    public ReadOnlySpan<int> RowsOf(int ad) => _rows.AsSpan(_starts[ad], _starts[ad + 1] - _starts[ad]);

    /// <summary>A bit for each slot that an ad may take on a page of its own.</summary>
    public UInt128 SlotsOf(int ad) => HasMasks ? _masks[ad] : OpenSlots;

    public bool KeepsApart(int ad, int other)
    {
        foreach (var quota in SpacedQuotas)
        {
            if (quota.Rows.Share(ad, other))
                return true;
        }

        return false;
    }

    /// <summary>Whether an ad breaks no constraint when it is alone on the page.</summary>
    public bool FitsAlone(int ad)
    {
        foreach (var knapsack in Knapsacks)
        {
            if (knapsack.Amounts[ad] > knapsack.Capacity)
                return false;
        }

        return MostAds > 0 && SlotsOf(ad) != 0;
    }

    /// <summary>
    /// Whether an ad can take another's place in any slate, leaving aside the quotas on owners and groups.
    /// </summary>
    public bool UsesNoMore(int ad, int other)
    {
        foreach (var knapsack in Knapsacks)
        {
            if (knapsack.Amounts[ad] > knapsack.Amounts[other])
                return false;
        }

        foreach (var quota in _otherQuotas)
        {
            if (!quota.Rows.IsWithin(ad, other))
                return false;
        }

        return !HasMasks || (_masks[other] & ~_masks[ad]) == 0;
    }

    private static void Merge(Quota quota, List<Quota> quotas)
    {
        var known = quotas.FindIndex(other => other.Rows.Name == quota.Rows.Name);
        if (known < 0)
        {
            quotas.Add(quota);
            return;
        }

        quotas[known] = quota with
        {
            Capacity = Math.Min(quota.Capacity, quotas[known].Capacity),
            Spacing = Math.Max(quota.Spacing, quotas[known].Spacing),
        };
    }

    private UInt128[] Combine(List<SlotMask> masks, UInt128 page)
    {
        var combined = _market.Scratch.Filled(_market.Count, page);
        foreach (var mask in masks)
        {
            for (var ad = 0; ad < _market.Count; ad++)
                combined[ad] &= mask.SlotsOf(ad);
        }

        return combined;
    }

    private Quota FitToPage(Quota quota)
    {
        var spacing = Math.Min(quota.Spacing, _market.Slots);
        var room = (_market.Slots + spacing - 1) / spacing;
        return quota with { Spacing = spacing, Capacity = Math.Min(quota.Capacity, room) };
    }

    private void ListRows()
    {
        var listed = 0;
        for (var ad = 0; ad < _market.Count; ad++)
        {
            _starts[ad] = listed;
            var firstRow = 0;
            foreach (var quota in Quotas)
            {
                foreach (var row in quota.Rows.Of(ad))
                    _rows[listed++] = firstRow + row;
                firstRow += quota.Rows.Count;
            }
        }

        _starts[_market.Count] = listed;
    }

    private int[] NumberPlacementKinds()
    {
        var kinds = _market.Scratch.Filled(_market.Count, KindNumbers.Plain);
        var numbers = new KindNumbers(
            SpacedQuotas.Sum(quota => quota.Rows.Entries(_market.Count)) + (HasMasks ? _market.Count : 0),
            _market.Scratch
        );
        var firstRow = 0;
        foreach (var quota in SpacedQuotas)
        {
            for (var ad = 0; ad < _market.Count; ad++)
            {
                foreach (var row in quota.Rows.Of(ad))
                    kinds[ad] = numbers.With(kinds[ad], firstRow + row);
            }

            firstRow += quota.Rows.Count;
        }

        var maskNumbers = new Dictionary<UInt128, int>();
        for (var ad = 0; HasMasks && ad < _market.Count; ad++)
        {
            maskNumbers.TryAdd(_masks[ad], maskNumbers.Count);
            kinds[ad] = numbers.With(kinds[ad], firstRow + maskNumbers[_masks[ad]]);
        }

        return kinds;
    }
}
