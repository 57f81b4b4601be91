// A fit may find that ads get more clicks on pages with more of their group. That is no effect to serve: such pages are
// those of visitors who want that group. But then a slate that trades those ads for others gains less than the model
// says. So each ad's rate is scaled as the fit saw, by its rivals in the baseline's slate, as in the log.

namespace Spillover.Analysis;

internal sealed class Clues
{
    // By the id of a shown ad. They leave the baseline's clicks as they are.
    private readonly Dictionary<string, double> _scales = [];

    public Clues(Auction auction, Outcome baseline, HashSet<string?> shown)
    {
        var power = auction.Filling?.Fit?.RivalsPresence ?? 0;
        if (power == 0)
            return;

        var groups = auction.Ads.Where(ad => shown.Contains(ad.Id)).ToDictionary(ad => ad.Id, ad => ad.Group);
        var usual = baseline.Slots.Where(slot => slot.Ad is not null).ToList();
        double Scale(string ad)
        {
            var rivals = usual.Count(slot => slot.Ad != ad && groups[ad] is not null && groups[slot.Ad!] == groups[ad]);
            return Math.Pow(1 + rivals, power);
        }

        var mean = usual.Sum(slot => slot.ClickRate * Scale(slot.Ad!)) / usual.Sum(slot => slot.ClickRate);
        if (mean > 0)
            _scales = groups.Keys.ToDictionary(ad => ad, ad => Scale(ad) / mean);
    }

    /// <summary>The outcome with those click rates, and the revenue that they bring.</summary>
    public Outcome Revalue(Outcome outcome)
    {
        if (_scales.Count == 0)
            return outcome;

        Placement Scaled(Placement slot) =>
            slot.Ad is null ? slot : slot with { ClickRate = slot.ClickRate * _scales[slot.Ad] };
        var slots = outcome.Slots.Select(Scaled).ToList();
        return outcome with { Slots = [.. slots], Revenue = slots.Sum(slot => slot.ClickRate * (double)slot.Price) };
    }
}
