using Spillover.Input;
using Spillover.Runtime;

namespace Spillover.Clicks;

/// <summary>
/// The click models behind one notion: the link from a slot to the next. This class alone is the position model.
/// It also tells which ads can stand in for each other, which is what shortlists and symmetry rest on. An organic
/// result is an ad to it, and a slate here is the whole page.
/// </summary>
internal class Links
{
    /// <summary>Stands in a slate for an empty slot.</summary>
    public const int NoAd = -1;

    protected Links(Auction auction)
    {
        Type = auction.Model?.Type ?? ClickModelType.Position;
        var links = auction.Slots.Length - 1;
        var neverEmpty = auction.Organic.Length >= auction.Slots.Length;
        var hasWindow = Type is ClickModelType.Cascade or ClickModelType.SlotAd or ClickModelType.AdAd;
        EmptySlot = hasWindow && !neverEmpty ? auction.Model!.EmptySlot : EmptySlot.Neutral;
        Window = hasWindow ? Math.Clamp(auction.Model!.Window ?? links, 1, Math.Max(1, links)) : 1;
        FullWindow = hasWindow && Window >= links;
    }

    public ClickModelType Type { get; }

    public EmptySlot EmptySlot { get; }

    /// <summary>How many links above an ad count: at least 1, and otherwise no more than the page has.</summary>
    public int Window { get; }

    /// <summary>Whether the window covers all slots.</summary>
    public bool FullWindow { get; }

    /// <summary>
    /// Whether every link counts for all slots below it, so that the attention never rises down the page.
    /// </summary>
    public bool AttentionOnlyFalls => FullWindow && EmptySlot != EmptySlot.Resets;

    /// <summary>A link that touches an empty slot.</summary>
    public double EmptyLink => EmptySlot == EmptySlot.Blocks ? 0 : 1;

    /// <summary>Whether a link depends on the ad above alone.</summary>
    public bool FromAboveOnly => Type is ClickModelType.Cascade or ClickModelType.SlotAd;

    /// <summary>The number of slots whose links can differ from each other's: 1 but in slot-ad.</summary>
    public virtual int Views => 1;

    public static Links For(Auction auction, Items items, NameIndex names, Scratch scratch) =>
        auction.Model switch
        {
            { Type: ClickModelType.Cascade or ClickModelType.SlotAd } => new ContinuationLinks(auction, items, scratch),
            { Type: ClickModelType.AdAd, Matrix.IsDefault: false } => new MatrixLinks(auction, scratch),
            { Type: ClickModelType.AdAd } => new GroupLinks(auction, items, names, scratch),
            { Type: ClickModelType.Neighbours } => new NeighbourLinks(auction, items, names, scratch),
            _ => new Links(auction),
        };

    /// <summary>The link from <paramref name="slot"/> to the next; either may be <see cref="NoAd"/>.</summary>
    public double Link(int slot, int above, int below) =>
        above == NoAd || (below == NoAd && !FromAboveOnly) ? EmptyLink : Between(slot, above, below);

    /// <summary>The first slot whose link to the next counts for <paramref name="slot"/>.</summary>
    public int FirstLink(ReadOnlySpan<int> slate, int slot)
    {
        var first = Math.Max(0, slot - Window);
        return EmptySlot == EmptySlot.Resets ? Math.Max(first, slate[..slot].LastIndexOf(NoAd) + 1) : first;
    }

    /// <summary>The product of the links that count for a slot.</summary>
    public virtual double Attention(ReadOnlySpan<int> slate, int slot)
    {
        var attention = 1.0;
        for (var upper = FirstLink(slate, slot); upper < slot; upper++)
            attention *= Link(upper, slate[upper], slate[upper + 1]);
        return attention;
    }

    /// <summary>No page gives a slot more attention.</summary>
    public virtual double MostAttention(int slot) => 1;

    /// <summary>
    /// Each slot's <see cref="Attention"/>, to the bit. With a full window, it follows from the one above.
    /// </summary>
    public void WriteAttention(ReadOnlySpan<int> slate, Span<double> attention)
    {
        for (var slot = 0; slot < slate.Length; slot++)
        {
            attention[slot] =
                slot > 0 && AttentionOnlyFalls
                    ? attention[slot - 1] * Link(slot - 1, slate[slot - 1], slate[slot])
                    : Attention(slate, slot);
        }
    }

    /// <summary>The link between two different ads.</summary>
    public virtual double Between(int slot, int above, int below) => 1;

    /// <summary>
    /// A number from −1, shared by ads whose links differ only by their continuations and their pairs.
    /// </summary>
    public virtual int Family(int ad) => 0;

    /// <summary>False where a pair gives the ad a lower link than its family has.</summary>
    public virtual bool CanStandIn(int ad) => true;

    /// <summary>False where a pair gives it a higher one.</summary>
    public virtual bool CanBeReplaced(int ad) => true;

    /// <summary>A number from −1, shared only by ads whose exchange changes no link of any slate.</summary>
    public virtual int Kind(int ad) => Family(ad);
}
