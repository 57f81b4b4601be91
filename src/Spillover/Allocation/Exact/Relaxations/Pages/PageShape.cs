using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Relaxations.Pages;

/// <summary>
/// Where the ads of a page can stand. A prefix has some ads and some skips, which are its slots without an ad. A row of
/// a page table is a vector over the skips, for one number of ads.
/// </summary>
internal sealed class PageShape
{
    /// <summary>What a step that no slate takes is worth.</summary>
    public const double Absent = -1e100;

    private readonly int _slots;
    private readonly int _lastOpenSlot;
    private readonly double[] _prominence;
    private readonly double[] _closed;
    private readonly int[] _leastSkips;

    public PageShape(Problem problem)
    {
        var market = problem.Market;
        var constraints = problem.Constraints;
        _slots = market.Slots;
        _lastOpenSlot = 127 - (int)UInt128.LeadingZeroCount(constraints.OpenSlots);
        RowLength = Kernels.Eights(_slots) + 8;
        Spacing = Math.Max(constraints.AdQuota?.Spacing ?? 1, LeastDistance(constraints.OpenSlots));
        _prominence = market.Scratch.Zeroed<double>(RowLength);
        market.Prominence.CopyTo(_prominence);
        _closed = market.Scratch.Filled(RowLength, Absent);
        _leastSkips = market.Scratch.Zeroed<int>(_slots + 1);

        // The ads that come as early as they can leave the fewest skips above them.
        var most = Math.Min(constraints.MostAds, problem.Candidates.Count);
        var earliest = 0;
        for (var slot = 0; slot < _slots; slot++)
        {
            if (!SlotMask.Has(constraints.OpenSlots, slot))
                continue;
            _closed[slot] = 0;
            if (slot < earliest || MostAds == most)
                continue;
            _leastSkips[MostAds + 1] = slot - MostAds;
            MostAds++;
            earliest = slot + Spacing;
        }

        for (var ads = 0; ads <= MostAds; ads++)
            Eights += Width(ads) / 8;
    }

    /// <summary>No slate has more.</summary>
    public int MostAds { get; }

    /// <summary>The fewest slots from one ad to the next.</summary>
    public int Spacing { get; }

    /// <summary>With room for whole vectors past the foot of the page.</summary>
    public int RowLength { get; }

    /// <summary>The <see cref="Width"/>s of all numbers of ads together, in eights.</summary>
    public int Eights { get; }

    /// <summary>No prefix with so many ads has fewer.</summary>
    public int LeastSkips(int ads) => _leastSkips[ads];

    /// <summary>How many entries of a row are filled, from <see cref="LeastSkips"/> on.</summary>
    public int Width(int ads) => Kernels.Eights(_slots - ads - _leastSkips[ads]);

    /// <summary>For each of those entries, that of the next slot: 0 past the foot of the page.</summary>
    public ReadOnlySpan<double> Prominence(int ads) => _prominence.AsSpan(ads + _leastSkips[ads], Width(ads));

    /// <summary>For each of them, 0 if an ad may take the next slot, and otherwise <see cref="Absent"/>.</summary>
    public ReadOnlySpan<double> Closed(int ads) => _closed.AsSpan(ads + _leastSkips[ads], Width(ads));

    public bool IsOpen(int ads, int slot) => ads < MostAds && _closed[slot] == 0;

    /// <summary>False if no ad can follow so many, in a slot or below it.</summary>
    public bool HasRoom(int ads, int slot) => ads < MostAds && slot <= _lastOpenSlot;

    private int LeastDistance(UInt128 slots)
    {
        for (var distance = 1; distance < _slots; distance++)
        {
            if ((slots & (slots >> distance)) != 0)
                return distance;
        }

        return 1;
    }
}
