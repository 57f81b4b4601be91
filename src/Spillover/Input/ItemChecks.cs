using System.Collections.Immutable;

namespace Spillover.Input;

/// <summary>Checks the values of each ad and organic result.</summary>
internal static class ItemChecks
{
    public static void Check(Auction auction, Items items, Faults faults)
    {
        if (auction.Ads.IsDefault)
            faults.Add("ads", $"is required, though it may be empty");
        var all = items.All.AsSpan();
        var type = auction.Model?.Type ?? ClickModelType.Position;
        var slots = auction.Slots.AsSpan().Length;
        var rated = 0;
        for (var i = 0; i < all.Length; i++)
        {
            if (all[i] is not { } item)
            {
                faults.Add(items.PathOf(i), $"must be {(i < items.Ads ? "an ad" : "a result")}, not null");
                continue;
            }

            CheckAmount(item.Bid, items, i, "bid", faults);
            if (item.Duration is { } duration)
                CheckAmount(duration, items, i, "duration", faults);
            if (item.Reserve < 0)
                faults.Add($"ads[{i}].reserve", $"must be 0 or more, not {item.Reserve}");
            if (item.IsForWholePage)
                CheckPageFields(item, items, i, faults);
            rated += item.Quality is null ? 0 : 1;
            var hasPlainShares = Validator.IsShare(item.Quality ?? 1) && Validator.IsShare(item.Continuation ?? 1);
            if (!hasPlainShares || !item.SlotContinuation.IsDefault)
                Validator.CheckClickValues(
                    item.Quality,
                    item.Continuation,
                    item.SlotContinuation,
                    items.ListOf(i),
                    items.PlaceOf(i),
                    faults
                );
            if (type == ClickModelType.Cascade && item.Continuation is null)
                faults.AddText($"{items.PathOf(i)}.continuation", "is required in the cascade model, as one number");
            if (type == ClickModelType.SlotAd && ListFault(item, slots) is { } fault)
                faults.AddText($"{items.PathOf(i)}.continuation", fault);
        }

        var who = auction.Organic.IsEmpty ? "ads" : "ads and organic results";
        for (var i = 0; rated > 0 && rated < all.Length && i < all.Length; i++)
        {
            if (all[i] is { Quality: null })
                faults.Add($"{items.PathOf(i)}.quality", $"is missing; give quality on all {who} or on none");
        }
    }

    /// <summary>
    /// A slot past the end of this page is no fault, since one list may serve pages of several lengths.
    /// </summary>
    public static void CheckSlotList(ImmutableArray<int> slots, string path, Faults faults)
    {
        if (slots.AsSpan().Length > Limits.Slots)
            faults.AddText(path, Limits.TooManySlots);
        foreach (var (place, slot) in slots.IsDefault ? [] : slots.Index())
        {
            if (slot is < 1 or > Limits.Slots)
                faults.Add($"{path}[{place}]", $"must be a slot from 1 to {Limits.Slots}, not {slot}");
        }
    }

    private static string? ListFault(Ad item, int slots)
    {
        if (item.SlotContinuation.IsDefault)
            return "is required in the slot-ad model, as a list with a number for each slot";
        var given = item.SlotContinuation.Length;
        return slots > 0 && slots - given is not (0 or 1)
            ? $"has {given} numbers; {slots} slots need {slots} or {slots - 1}"
            : null;
    }

    private static void CheckPageFields(Ad item, Items items, int index, Faults faults)
    {
        if (item.Value is { } value)
            CheckAmount(value, items, index, "value", faults);
        if (item.Weight is { } weight and not (> 0 and <= Limits.Weight))
            faults.Add($"ads[{index}].weight", $"must be above 0 and at most 1,000, not {weight}");
        if (!item.Slots.IsDefault)
            CheckSlotList(item.Slots, $"ads[{index}].slots", faults);
        if (item.Tags.Length > Limits.Tags)
            faults.AddText($"ads[{index}].tags", Limits.TooManyTags);
    }

    private static void CheckAmount(decimal amount, Items items, int index, string field, Faults faults)
    {
        if (amount < 0)
            faults.Add($"{items.PathOf(index)}.{field}", $"must be 0 or more, not {amount}");
        else if (amount > Limits.Amount)
            faults.AddText($"{items.PathOf(index)}.{field}", Limits.AmountTooLarge);
    }
}
