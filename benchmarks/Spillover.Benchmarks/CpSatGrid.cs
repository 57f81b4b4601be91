using Google.OrTools.Sat;
using Choice = Spillover.Benchmarks.CpSatAuction.Choice;

namespace Spillover.Benchmarks;

/// <summary>
/// The Booleans of a grid whose only effect is that of rivals that touch: one for each item, slot and number of rivals
/// around it. A result can stand only as far down as the ads can push it.
/// </summary>
internal sealed class CpSatGrid
{
    private readonly CpModel _model;
    private readonly Auction _auction;
    private readonly int[] _adSlots;
    private readonly ILookup<int?, Choice> _bySlot;

    public CpSatGrid(CpModel model, Auction auction)
    {
        _model = model;
        _auction = auction;
        var slots = Enumerable.Range(0, auction.Slots.Length);
        _adSlots = [.. auction.Rules?.AdSlots.Select(slot => slot - 1) ?? slots];
        var ofAds = auction.Ads.SelectMany(ad => _adSlots.SelectMany(slot => ChoicesOf(ad, slot, result: null)));
        var ofResults =
            from result in auction.Organic.Index()
            let item = new Ad(result.Item.Id, result.Item.Value ?? 0)
            {
                Quality = result.Item.Quality,
                Group = result.Item.Group,
            }
            from slot in slots.Skip(result.Index).Take(_adSlots.Length + 1)
            from choice in ChoicesOf(item, slot, result.Index)
            select choice;
        Choices = [.. ofAds, .. ofResults];
        _bySlot = Choices.ToLookup(choice => choice.Slot);
        foreach (var slot in slots)
            CountRivals(slot);
        if (!auction.Organic.IsEmpty)
            OrderResults();
    }

    public List<Choice> Choices { get; }

    private static LinearExpr Sum(IEnumerable<Choice> choices) =>
        LinearExpr.Sum(choices.Select(choice => choice.Taken));

    private int[] Around(int slot)
    {
        var width = _auction.Model!.Columns!.Value;
        int Distance(int other) => Math.Abs(other / width - slot / width) + Math.Abs(other % width - slot % width);
        return [.. Enumerable.Range(0, _auction.Slots.Length).Where(other => Distance(other) == 1)];
    }

    private IEnumerable<Choice> ChoicesOf(Ad item, int slot, int? result) =>
        from rivals in Enumerable.Range(0, Around(slot).Length + 1)
        let seen = _auction.Slots[slot] * Math.Pow(_auction.Model!.SameGroup!.Value, rivals)
        select new Choice(item, slot, seen * (double)item.Bid * item.Quality!.Value, _model.NewBoolVar(""))
        {
            Result = result,
            Rivals = rivals,
        };

    /// <summary>Whoever takes a slot counts at least the rivals that stand around it.</summary>
    private void CountRivals(int slot)
    {
        var around = Around(slot);
        foreach (var group in _bySlot[slot].GroupBy(choice => choice.Ad.Group))
        {
            var rivals = around.SelectMany(other => _bySlot[other]).Where(choice => choice.Ad.Group == group.Key);
            var uncounted = group.Select(choice => around.Length - choice.Rivals);
            _model.Add(
                Sum(rivals) + LinearExpr.WeightedSum(group.Select(choice => choice.Taken), uncounted) <= around.Length
            );
        }
    }

    /// <summary>A result moves down by the ads above it, and up by the earlier results that those promote.</summary>
    private void OrderResults()
    {
        var ads = Choices.FindAll(choice => choice.Result is null);
        var places = _auction.Organic.Index().ToDictionary(result => result.Item.Id, result => result.Index);
        var promoters = ads.FindAll(ad => _auction.Rules!.ShowOnce == true && places.ContainsKey(ad.Ad.Id));
        var adsAbove = _bySlot.ToDictionary(
            slot => slot.Key!.Value,
            slot => Count(ads.Where(ad => ad.Slot < slot.Key))
        );
        var promoted = places.Values.ToDictionary(
            place => place,
            place => Count(promoters.Where(ad => places[ad.Ad.Id] < place))
        );
        foreach (var slot in _bySlot)
            _model.Add(Sum(slot) == 1);
        foreach (var choice in Choices.Except(ads))
        {
            var slot = choice.Slot!.Value;
            var place = choice.Result!.Value;
            _model.Add(adsAbove[slot] - promoted[place] == slot - place).OnlyEnforceIf(choice.Taken);
        }

        foreach (var ad in promoters)
        {
            var slot = ad.Slot!.Value;
            var place = places[ad.Ad.Id];
            _model.Add(adsAbove[slot] - promoted[place] >= slot - place).OnlyEnforceIf(ad.Taken);
        }
    }

    private IntVar Count(IEnumerable<Choice> ads)
    {
        var count = _model.NewIntVar(0, _adSlots.Length, "");
        _model.Add(count == Sum(ads));
        return count;
    }
}
