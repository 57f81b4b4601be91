using System.Collections.Immutable;
using Spillover.Clicks;
using Spillover.Compilation;

namespace Spillover.Analysis;

/// <summary>What the slots of a page do to each other's clicks, as an explanation lists it.</summary>
internal sealed class PageEffects(Market market, int[] slate)
{
    private readonly int[] _page = market.PageOf(slate).ToArray();

    public ImmutableArray<SlotLink> LinksAbove(int slot)
    {
        if (market.Links.Type is ClickModelType.Position or ClickModelType.Neighbours || market.List is not null)
            return [];
        return [.. Enumerable.Range(0, slot).Skip(market.Links.FirstLink(_page, slot)).Select(LinkBelow)];
    }

    /// <summary>What its neighbours do to a slot, in the order of their slots.</summary>
    public ImmutableArray<NeighbourEffect> On(int slot) =>
        [.. Around(slot).OrderBy(each => each.Slot).Select(each => Describe(each.Slot, each, slot))];

    /// <summary>What a slot does to others, in the order of their slots.</summary>
    public ImmutableArray<NeighbourEffect> From(int slot) =>
        [
            .. from other in Enumerable.Range(0, _page.Length)
            from neighbour in Around(other)
            where neighbour.Slot == slot
            select Describe(other, neighbour, other),
        ];

    private SlotLink LinkBelow(int upper)
    {
        var factor = market.Links.Link(upper, _page[upper], _page[upper + 1]);
        return new SlotLink(upper + 1, market.Id(_page[upper]), market.Id(_page[upper + 1]), factor);
    }

    private IEnumerable<Neighbour> Around(int slot) =>
        market is { Links: NeighbourLinks links, List: null } && _page[slot] != Market.Empty
            ? links.Around(slot).ToArray().Where(neighbour => _page[neighbour.Slot] != Market.Empty)
            : [];

    private NeighbourEffect Describe(int named, Neighbour neighbour, int affected)
    {
        var factor = market.Links.Between(0, _page[neighbour.Slot], _page[affected]);
        return new NeighbourEffect(named + 1, market.Id(_page[named])!, neighbour.Effect(factor));
    }
}
