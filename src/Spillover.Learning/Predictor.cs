using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Spillover.Learning;

/// <summary>
/// Applies a model file to a log. Each page becomes an auction without bids, whose slate the engine evaluates.
/// </summary>
internal sealed class Predictor(ClickLog log, ModelFile file)
{
    private readonly Dictionary<(string? Above, string? Below), Link> _groupLinks = (
        file.Model is { Groups.IsDefault: false } model ? model.Groups : []
    ).ToDictionary(link => ((string?)link.Above, (string?)link.Below));

    private readonly Ad[] _adOfItem =
    [
        .. log.Items.Select(item => AdOf(log, item.Ad) with { Group = ValuesOf(log, file, item).Group }),
    ];

    /// <summary>The ads that the model doesn't know, and the names that only look like its.</summary>
    public static ImmutableArray<AuctionWarning> Mismatches(ClickLog log, ModelFile file)
    {
        var allAds = new Auction { Ads = [.. log.Ads.Select((_, ad) => AdOf(log, ad))] };
        var ofQueries = log.Queries.SelectMany(query => file.Mismatches(new Auction { Query = query }));
        return [.. file.Mismatches(allAds), .. ofQueries];
    }

    /// <summary>The click rate of each row of the log.</summary>
    public double[] Rates()
    {
        CheckModel();
        var rates = new double[log.Rows];
        var refusals = new ConcurrentDictionary<long, InvalidLogException>();
        var result = Parallel.For(0, log.Pages, (page, loop) =>
        {
            try
            {
                RatePage(page, rates);
            }
            catch (InvalidLogException refusal)
            {
                refusals[page] = refusal;
                loop.Break();
            }
        });
        return result.LowestBreakIteration is { } first ? throw refusals[first] : rates;
    }

    private static Ad AdOf(ClickLog log, int ad) =>
        new(log.Ads[ad], 0) { Group = log.Groups.ElementAtOrDefault(log.GroupOfAd[ad]) };

    private static AdValues ValuesOf(ClickLog log, ModelFile file, (int Query, int Ad) item) =>
        file.Find(log.Ads[item.Ad], log.Queries.ElementAtOrDefault(item.Query), AdOf(log, item.Ad).Group);

    private void CheckModel()
    {
        var slots = file.Slots.AsSpan().Length;
        if (slots < log.Slots)
            throw new InvalidLogException($"the log goes down to slot {log.Slots}, but the model has {slots} slots");
        if (!log.HasPages && file.Model is { Type: not ClickModelType.Position })
            throw new InvalidLogException(
                "the model has externalities, which need the ads above each row, but the log has no pages"
            );

        // A page of such ads alone would pass for an auction of bids per view.
        var unrated = log
            .Items.Select(item => ValuesOf(log, file, item))
            .FirstOrDefault(values => values.Quality is null);
        if (unrated is not null && file.Ads.Any(entry => entry.Quality is not null))
            throw new InvalidLogException($"the model has no quality for the ad {Wording.Quote(unrated.Id)}");
    }

    private void RatePage(int page, double[] rates)
    {
        var start = log.PageStart[page];
        var end = log.PageStart[page + 1];
        var slate = new Ad?[log.Slot[end - 1] + 1];
        for (var row = start; row < end; row++)
            slate[log.Slot[row]] = _adOfItem[log.Item[row]];
        var auction = new Auction
        {
            Query = log.Queries.ElementAtOrDefault(log.Items[log.Item[start]].Query),
            Ads = [.. slate.OfType<Ad>().DistinctBy(ad => ad.Id)],
            Model = _groupLinks.Count == 0 ? null : new ClickModel { Groups = GroupLinksOn(slate) },
        };
        try
        {
            var value = Auctioneer.Evaluate(file.Apply(auction), [.. slate.Select(ad => ad?.Id)]);
            for (var row = start; row < end; row++)
                rates[row] = value.ClickRates[log.Slot[row]];
        }
        catch (InvalidAuctionException refusal)
        {
            var ads = Wording.QuoteSome(auction.Ads.Select(ad => ad.Id), most: 10);
            throw new InvalidLogException($"the model doesn't cover the page of {ads}: {refusal.Errors[0]}");
        }
    }

    /// <summary>
    /// Those between neighbours. With all of the model's, checking each page's auction could take a hundred times as
    /// long.
    /// </summary>
    private ImmutableArray<Link> GroupLinksOn(Ad?[] slate) =>
        [
            .. slate
                .Zip(slate.Skip(1), (above, below) => (above?.Group, below?.Group))
                .Distinct()
                .Where(_groupLinks.ContainsKey)
                .Select(groups => _groupLinks[groups]),
        ];
}
