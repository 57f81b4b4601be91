using System.Collections.Immutable;

namespace Spillover.Verification;

/// <summary>The rules of an auction, as docs/marketplace.md defines them.</summary>
internal sealed class RuleBook(Page page)
{
    private readonly Rules _rules = page.Auction.Rules ?? new Rules();

    /// <summary>What an ad would break in a slot, given the slots above it. Null if it may stand there.</summary>
    public string? Broken(int[] slate, int slot, int ad)
    {
        if (!page.IsEligible(ad))
            return "its reserve, which is over its bid";
        if (!MayTake(slot, ad))
            return "the list of slots that it may take";
        if (page.ShowsOnce && page.Show(slate[..slot]).Any(item => page.PromoterOf(item) == ad))
            return "the rule showOnce";

        var entered = page.Items[ad];
        var ads = 1;
        var ofOwner = 1;
        var ofGroup = 1;
        var duration = entered.Duration ?? 0;
        for (var upper = 0; upper < slot; upper++)
        {
            var other = slate[upper];
            if (other == Page.Empty)
                continue;
            if (BrokenBetween(other, ad, distance: slot - upper) is { } broken)
                return broken;
            ads++;
            ofOwner += page.ShareOwner(ad, other) ? 1 : 0;
            ofGroup += page.ShareGroup(ad, other) ? 1 : 0;
            duration += page.Items[other].Duration ?? 0;
        }

        return ads > _rules.MaxAds ? "the rule maxAds"
            : ofOwner > _rules.MaxPerAdvertiser ? "the rule maxPerAdvertiser"
            : ofGroup > _rules.MaxPerGroup ? "the rule maxPerGroup"
            : duration > _rules.MaxDuration ? "the rule maxDuration"
            : _rules.MaxPerTag is { } most && MostWithTag(slate[..slot], entered) >= most ? "the rule maxPerTag"
            : null;
    }

    /// <summary>False if no ad may take a slot that has so many ads above it.</summary>
    public bool IsOpen(int slot, int ads) => IsListed(_rules.AdSlots, slot) && !(ads >= _rules.MaxAds);

    /// <summary>The part of <see cref="Broken"/> that needs only the item right above.</summary>
    public bool MayFollow(int slot, int above, int ad) =>
        MayTake(slot, ad) && (above < 0 || above >= page.Ads || BrokenBetween(above, ad, distance: 1) is null);

    /// <summary>
    /// What an ad uses of things that are limited. No slate that obeys the rules uses more of one than its capacity.
    /// </summary>
    public IEnumerable<(string Name, double Amount, double Capacity)> Uses(int ad)
    {
        var entered = page.Items[ad];
        yield return ($"ad {entered.Id}", 1, 1);
        if (_rules.MaxPerAdvertiser is { } ofOwner && entered.Advertiser is not null)
            yield return ($"advertiser {entered.Advertiser}", 1, ofOwner);
        if (Most(_rules.MaxPerGroup, _rules.MinGroupDistance) is { } ofGroup && entered.Group is not null)
            yield return ($"group {entered.Group}", 1, ofGroup);
        if (Most(_rules.MaxAds, _rules.MinAdDistance) is { } ads)
            yield return ("ads", 1, ads);

        // In shares of one slot's time, so that an ad uses about as much of this as of the others.
        if (_rules.MaxDuration is { } time and > 0)
            yield return ("time", (double)(entered.Duration ?? 0) / (double)time * page.Slots, page.Slots);
        foreach (var tag in _rules.MaxPerTag is null ? [] : entered.Tags.Distinct())
            yield return ($"tag {tag}", 1, _rules.MaxPerTag ?? 0);
    }

    private static bool IsListed(ImmutableArray<int> slots, int slot) =>
        slots.IsDefault || slots.AsSpan().Contains(slot + 1);

    private bool MayTake(int slot, int ad) => IsListed(_rules.AdSlots, slot) && IsListed(page.Items[ad].Slots, slot);

    private string? BrokenBetween(int upper, int ad, int distance) =>
        upper == ad ? "the rule that an ad shows once"
        : distance < _rules.MinAdDistance ? "the rule minAdDistance"
        : distance < _rules.MinGroupDistance && page.ShareGroup(upper, ad) ? "the rule minGroupDistance"
        : null;

    /// <summary>The most ads of some slots that share any one of an ad's tags.</summary>
    private int MostWithTag(int[] slots, Ad ad) =>
        ad
            .Tags.Select(tag => slots.Count(other => other != Page.Empty && page.Items[other].Tags.Contains(tag)))
            .DefaultIfEmpty()
            .Max();

    /// <summary>The most ads that a cap and a least distance leave room for.</summary>
    private int? Most(int? cap, int? distance) =>
        distance is { } apart ? Math.Min(cap ?? page.Slots, 1 + (page.Slots - 1) / apart) : cap;
}
