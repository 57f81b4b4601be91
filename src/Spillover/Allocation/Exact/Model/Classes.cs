using Spillover.Clicks;
using Spillover.Constraints;
using Spillover.Input;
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
        Span<int> firstOfMerged = stackalloc int[effort.MostMerged];
        var exact = 0;
        var merged = 0;
        for (var i = 0; i < ads.Length; i++)
        {
            var kind = links.Kind(ads[i]);
            var placement = PlacementOf(constraints, ads[i]);
            classOf[i] =
                exact < mostExact
                    ? exactClasses.GetOrAdd(kind, placement, exact, out _)
                    : exactClasses.GetOr(kind, placement, -1);
            if (classOf[i] == exact)
                exact++;
            if (classOf[i] >= 0)
                continue;
            var (place, distance) = Nearest(constraints, ads[i], firstOfMerged[..merged]);
            if (distance > 0 && merged < firstOfMerged.Length)
            {
                place = merged;
                firstOfMerged[merged++] = ads[i];
            }

            classOf[i] = exact + place;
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

    /// <summary>An ad that promotes a result can change places with no other.</summary>
    private static int PlacementOf(ConstraintSet constraints, int ad) =>
        constraints.Market.PromotedBy(ad) == NameIndex.None ? constraints.PlacementKind(ad) : int.MaxValue - ad;

    /// <summary>
    /// The merged class whose first ad is most like an ad. Of several that are equally unlike it, that is the last, so
    /// that the others stay pure.
    /// </summary>
    private static (int Place, int Distance) Nearest(ConstraintSet constraints, int ad, ReadOnlySpan<int> firstAds)
    {
        var nearest = (Place: 0, Distance: int.MaxValue);
        for (var place = 0; place < firstAds.Length && nearest.Distance > 0; place++)
        {
            var distance = Distance(constraints, ad, firstAds[place]);
            if (distance <= nearest.Distance)
                nearest = (place, distance);
        }

        return nearest;
    }

    /// <summary>
    /// How unlike two ads are in their links and their slots. A merged class has the best of each from all its ads, so
    /// unlike ones make its bound loose.
    /// </summary>
    private static int Distance(ConstraintSet constraints, int ad, int other)
    {
        const int Levels = 31;
        var links = constraints.Market.Links;
        var ofLinks = links.Family(ad) == links.Family(other) ? 0 : 1;
        for (var slot = 0; links.FromAboveOnly && slot < links.Views; slot++)
            ofLinks = Math.Max(ofLinks, Math.Abs(Level(ad, slot) - Level(other, slot)));
        return 2 * ofLinks + (constraints.SlotsOf(ad) == constraints.SlotsOf(other) ? 0 : 1);

        int Level(int own, int slot) => (int)(Levels * links.Between(slot, own, own));
    }
}
