using Spillover.Clicks;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// Sorts the shortlisted ads into classes. The ads of an exact class have the same links and can change places under
/// the rules, so the relaxation's states are classes and not ads. Past a number of classes, the low-ranked rest share a
/// few merged classes, whose links are only bounds. That keeps every table small unless the input brought a matrix.
/// </summary>
internal static class Classes
{
    /// <summary>
    /// Writes each ad's class. Returns the number of exact classes, which come first, and that of all.
    /// </summary>
    public static (int Exact, int All) Assign(
        ConstraintSet constraints,
        ReadOnlySpan<int> ads,
        Effort effort,
        Span<int> classOf
    )
    {
        var market = constraints.Market;
        var links = market.Links;
        var mostExact =
            links is MatrixLinks ? int.MaxValue : effort.MostClasses + effort.MoreClassesPerSlot * market.Slots;
        var exactClasses = new PairMap<int>(Math.Min(ads.Length, mostExact), market.Scratch);
        Span<int> mergedClasses = stackalloc int[effort.MostMerged];
        Span<int> mergedFamilies = stackalloc int[effort.MostMerged];
        mergedClasses.Fill(-1);
        var exact = 0;
        var merged = 0;
        for (var i = 0; i < ads.Length; i++)
        {
            var kind = links.Kind(ads[i]);
            var placement = constraints.PlacementKind(ads[i]);
            classOf[i] =
                exact < mostExact
                    ? exactClasses.GetOrAdd(kind, placement, exact, out _)
                    : exactClasses.GetOr(kind, placement, -1);
            if (classOf[i] == exact)
                exact++;
            if (classOf[i] >= 0)
                continue;
            var place = MergedPlace(links, ads[i], mergedFamilies, merged);
            if (mergedClasses[place] < 0)
            {
                mergedClasses[place] = exact + merged;
                merged++;
            }

            classOf[i] = mergedClasses[place];
        }

        return (exact, exact + merged);
    }

    /// <summary>
    /// False where some optimal slate has no empty slot above its last ad. Where an empty slot can't raise a link, an
    /// unused ad does as well in its place. Where there may be none to use, closing the page up over it does as well,
    /// if prominence falls and neither links nor rules depend on the slot. With a full window, all is 0 below a block.
    /// None of this holds where the slot would show an organic result.
    /// </summary>
    public static bool EmptySlotCanHelp(ConstraintSet constraints, int candidates)
    {
        var market = constraints.Market;
        var links = market.Links;
        var blocks = links.EmptySlot == EmptySlot.Blocks;
        if (market.Results > 0 || (!blocks && links.Type != ClickModelType.Position))
            return true;
        if (blocks && links.FullWindow)
            return false;
        var canFill = !constraints.Any && candidates >= market.Slots;
        var canClose = !constraints.DependsOnSlot && market.ProminenceFalls && links.Type != ClickModelType.SlotAd;
        return !canFill && !canClose;
    }

    /// <summary>
    /// Which merged class suits an ad: that of its continuation, or of its family while there are enough to go round.
    /// </summary>
    private static int MergedPlace(Links links, int ad, Span<int> families, int merged)
    {
        if (links.FromAboveOnly)
            return (int)(links.Between(0, ad, ad) * (families.Length - 1));
        var family = links.Family(ad);
        var known = families[..merged].IndexOf(family);
        if (known >= 0)
            return known;
        var place = Math.Min(merged, families.Length - 1);
        families[place] = family;
        return place;
    }
}
