using System.Collections.Immutable;

namespace Spillover.Input;

/// <summary>Checks each value of an auction against its range. <see cref="NameIndex"/> checks the names.</summary>
internal static class Validator
{
    /// <summary>Refuses at once what is past a limit, before any work in proportion to it.</summary>
    public static void CheckSize(Auction auction, Faults faults)
    {
        var ads = auction.Ads.AsSpan().Length;
        if (ads > Limits.Ads)
            faults.AddText("ads", Limits.TooManyAds);
        else if (auction.Organic.Length > Limits.Ads)
            faults.AddText("organic", Limits.TooManyResults);
        else if (auction.Slates.AsSpan().Length > Limits.Slates)
            faults.AddText("slates", Limits.TooManySlates);
        else if (ads + auction.Organic.Length > Limits.AdsWithMatrix && auction.Model is { Matrix.IsDefault: false })
            faults.AddText("model.matrix", Limits.MatrixTooLarge);
        else
            return;
        faults.ThrowIfAny();
    }

    public static void CheckValues(Auction auction, Items items, Faults faults)
    {
        CheckSlots(auction.Slots, faults);
        if (auction.Reserve < 0)
            faults.Add("reserve", $"must be 0 or more, not {auction.Reserve}");
        ItemChecks.Check(auction, items, faults);
        if (auction.Model is { } model)
            ModelChecks.Check(
                model,
                items.All.Length,
                auction.Organic.IsEmpty ? "ads" : "ads and organic results",
                faults
            );
        if (auction.Rules is { } rules)
            CheckRules(rules, faults);
        CheckMechanism(auction, faults);
    }

    private static void CheckSlots(ImmutableArray<double> slots, Faults faults)
    {
        if (slots.IsDefault)
            faults.Add(
                "slots",
                $"is required: each slot's prominence, or a count of slots; --slots or a model file can give it too"
            );
        else if (slots.IsEmpty)
            faults.Add("slots", $"needs at least one slot");
        else if (slots.Length > Limits.Slots)
            faults.AddText("slots", Limits.TooManySlots);
        for (var slot = 0; slot < slots.AsSpan().Length; slot++)
        {
            if (!IsShare(slots[slot]))
                NotAShare(faults, $"slots[{slot}]", slots[slot]);
        }
    }

    /// <summary>
    /// Names need not be those of any ad here, so they are only checked to be there, and each pair once.
    /// </summary>
    public static void CheckModelFile(ModelFile file, Faults faults)
    {
        if (!file.Slots.IsDefault)
            CheckSlots(file.Slots, faults);
        var ads = 0;
        var fallbacks = 0;
        foreach (var entry in file.Ads)
        {
            var isFallback = entry is { Id: null };
            var list = isFallback ? "fallbacks" : "ads";
            ref var index = ref isFallback ? ref fallbacks : ref ads;
            if (entry is null)
                faults.Add($"ads[{index}]", $"must be an entry, not null");
            else
                CheckClickValues(entry.Quality, entry.Continuation, entry.SlotContinuation, list, index, faults);
            if (entry?.QualityScale is { } scale and not (>= 0 and < double.PositiveInfinity))
                faults.Add($"{list}[{index}].qualityScale", $"must be 0 or more, not {scale}");
            index++;
        }

        if (file.Model is not { } model)
            return;
        ModelChecks.Check(model, ads, "ads", faults);
        if (!model.Matrix.IsDefault && file.Ads.Take(ads).Any(entry => entry?.Id is null))
            faults.Add("model.matrix", $"needs the entries with an id to come before those without");
        var words = LinkWords.Of(model);
        foreach (var (path, links) in new[] { ("model.pairs", model.Pairs), ("model.groups", model.Groups) })
        {
            var seen = new HashSet<(string, string)>();
            foreach (var (index, link) in links.IsDefault ? [] : links.Index())
            {
                if (link.Above is null || link.Below is null)
                    faults.Add($"{path}[{index}]", $"needs both {words.First} and {words.Second}");
                else if (!seen.Add((link.Above, link.Below)))
                    faults.AddText($"{path}[{index}]", NameIndex.GivenTwice(link, words));
            }
        }
    }

    public static void CheckClickValues(
        double? quality,
        double? continuation,
        ImmutableArray<double> bySlot,
        string list,
        int index,
        Faults faults
    )
    {
        if (quality is { } share && !IsShare(share))
            NotAShare(faults, $"{list}[{index}].quality", share);
        if (continuation is { } always && !IsShare(always))
            NotAShare(faults, $"{list}[{index}].continuation", always);
        for (var slot = 0; !bySlot.IsDefault && slot < bySlot.Length; slot++)
        {
            if (!IsShare(bySlot[slot]))
                NotAShare(faults, $"{list}[{index}].continuation[{slot}]", bySlot[slot]);
        }
    }

    private static void CheckRules(Rules rules, Faults faults)
    {
        foreach (var field in Rules.Fields)
            field.Check(rules, faults);
    }

    private static void CheckMechanism(Auction auction, Faults faults)
    {
        var allocator = auction.ChosenAllocator;
        if (auction.Pricing is { } pricing && !Enum.IsDefined(pricing))
            faults.Add("pricing", $"is not a pricing rule");
        else if (auction.Pricing == PricingRule.Vcg && allocator.WhyNotVcg is { } reason)
            faults.AddText(
                "pricing",
                $"vcg is not truthful with '{allocator}': {reason}; use {allocator.DefaultPricing.Name()}, or the "
                    + $"exact allocator"
            );
        else if (auction.Pricing == PricingRule.Gsp && allocator != Allocator.Rank && allocator.WhyNotVcg is { } why)
            faults.AddText(
                "pricing",
                $"gsp has no least winning bid to charge with '{allocator}': {why}; use "
                    + $"{allocator.DefaultPricing.Name()}, or the exact allocator"
            );

        if (allocator == Allocator.Listed && auction.Slates.IsDefault)
            faults.Add("slates", $"is required with the listed allocator; 'spillover propose' gives some to score");
        if (allocator == Allocator.Listed && auction.Explore > 0)
            faults.Add("explore", $"can't go with listed slates, since a shuffled page has no click rates there");
        if (auction.Prices is not (PriceTiming.Now or PriceTiming.Later))
            faults.Add("prices", $"must be now or later");
        if (auction.TimeLimit <= TimeSpan.Zero)
            faults.Add("timeLimitMs", $"must be above 0");
        if (auction.Explore is { } and not (>= 0 and <= 1))
            faults.Add("explore", $"must be from 0 to 1, not {auction.Explore}");
        if (auction.ExploreDrop is { } and not (>= 0 and <= 1))
            faults.Add("exploreDrop", $"must be from 0 to 1, not {auction.ExploreDrop}");
        if (auction.Explore > 0 && string.IsNullOrEmpty(auction.Id))
            faults.Add("id", $"is required with explore, which picks auctions by their ids");
        if (auction.Delta is { } and not (> 0 and < 1))
            faults.Add("delta", $"must lie between 0 and 1, not {auction.Delta}");
        if (auction.Epsilon is { } and not (> 0 and < 1))
            faults.Add("epsilon", $"must lie between 0 and 1, not {auction.Epsilon}");
        if (auction.Repeats is { } and not (> 0 and < double.PositiveInfinity))
            faults.Add("repeats", $"must be above 0, not {auction.Repeats}");
    }

    public static bool IsShare(double value) => value is >= 0 and <= 1;

    public static void NotAShare(Faults faults, string path, double value) =>
        faults.Add(path, $"must be from 0 to 1, not {value}");
}
