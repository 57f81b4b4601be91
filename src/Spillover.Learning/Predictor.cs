using System.Collections.Concurrent;
using System.Collections.Immutable;
using Spillover.Learning.Fitting;
using Spillover.Learning.Logs;

namespace Spillover.Learning;

/// <summary>
/// Applies a model file to a log. Each page becomes an auction without bids, whose slate the engine evaluates.
/// </summary>
internal sealed class Predictor(ClickLog log, ModelFile file)
{
    // Keeps a result apart from the ad that has its id.
    private const char ResultMark = '\0';

    private readonly bool _givesQuality = file.Ads.Any(entry => entry.Quality is not null);
    private readonly Dictionary<(string? Above, string? Below), Link> _groupLinks = (
        file.Model is { Groups.IsDefault: false } model ? model.Groups : []
    ).ToDictionary(link => ((string?)link.Above, (string?)link.Below));

    /// <summary>The ads that the model doesn't know, and the names that only look like its.</summary>
    public static ImmutableArray<AuctionWarning> Mismatches(ClickLog log, ModelFile file)
    {
        var byKind = Enumerable.Range(0, log.Ads.Length).ToLookup(ad => log.IsResult[ad]);
        double? anyQuality = log.AdsArePredicted && Scales(file) ? 1 : null;
        var all = new Auction
        {
            Ads =
            [
                .. byKind[false]
                    .Select(ad => new Ad(log.Ads[ad], 0) { Group = GroupOf(log, ad), Quality = anyQuality }),
            ],
            Organic = [.. byKind[true].Select(ad => new OrganicResult(log.Ads[ad]) { Group = GroupOf(log, ad) })],
        };
        var ofQueries = log.Queries.SelectMany(query => file.Mismatches(new Auction { Query = query }));
        return [.. file.Mismatches(all), .. ofQueries];
    }

    /// <summary>Whether a model was fitted on top of predictions. Any other passes over those of a log.</summary>
    public static bool Scales(ModelFile file) => file.Ads.Any(entry => entry.QualityScale is not null);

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

    private static string? GroupOf(ClickLog log, int ad) => log.Groups.ElementAtOrDefault(log.GroupOfAd[ad]);

    private AdValues ValuesOf((int Query, int Ad) item)
    {
        var query = log.Queries.ElementAtOrDefault(item.Query);
        var group = GroupOf(log, item.Ad);
        return log.IsResult[item.Ad]
            ? file.FindResult(log.Ads[item.Ad], query, ResultGroups.Plain(group))
            : file.Find(log.Ads[item.Ad], query, group);
    }

    private void CheckModel()
    {
        var slots = file.Slots.AsSpan().Length;
        if (slots < log.Slots)
            throw new InvalidLogException($"the log goes down to slot {log.Slots}, but the model has {slots} slots");
        if (log.Ads.Any(StandIns.IsOne) && file.Ads.Any(entry => entry is { Id: not null, IsOrganic: false }))
            throw new InvalidLogException(
                $"the model has values for single ads, but a log with a quality column keeps the ids of only "
                    + $"{StandIns.MostNamedAds:N0}; --column quality= leaves the column out"
            );
        if (!log.HasPages && file.Model is { Type: not ClickModelType.Position })
            throw new InvalidLogException(
                "the model has externalities, which need the ads above each row, but the log has no pages"
            );
    }

    /// <summary>
    /// The engine gives each row's attention, from a page of ads of quality 1. A result is an ad here too, since in an
    /// auction it would move up into a slot that the log has empty.
    /// </summary>
    private void RatePage(int page, double[] rates)
    {
        var start = log.PageStart[page];
        AdValues[] values =
        [
            .. log.Item.AsSpan(start..log.PageStart[page + 1]).ToArray().Select(item => ValuesOf(log.Items[item])),
        ];
        var slate = new Ad?[log.Slot[start + values.Length - 1] + 1];
        var isResult = new bool[slate.Length];
        foreach (var (i, own) in values.Index())
        {
            isResult[log.Slot[start + i]] = log.IsResult[log.AdAt(start + i)];
            slate[log.Slot[start + i]] = new Ad(own.IsOrganic ? ResultMark + own.Id : own.Id!, 0)
            {
                Quality = 1,
                Group = own.Group,
                Continuation = own.Continuation,
                SlotContinuation =
                    own.SlotContinuation.AsSpan().Length > file.Slots.Length
                        ? own.SlotContinuation[..file.Slots.Length]
                        : own.SlotContinuation,
            };
        }

        var attention = Attention(slate, isResult, values[0].Query);
        foreach (var (i, own) in values.Index())
            rates[start + i] = Capped(attention[log.Slot[start + i]] * QualityOf(start + i, own));
    }

    /// <summary>
    /// Neighbours that help can take a rate past 1, at which a row without a click would be impossible.
    /// </summary>
    private static double Capped(double rate) => rate > 1 ? RowRates.HighestScaledRate : rate;

    private double QualityOf(int row, AdValues values) =>
        values.QualityFor(values.QualityScale is null ? null : log.Prediction(row))
        ?? (
            _givesQuality
                ? throw new InvalidLogException($"the model has no quality for the ad {Wording.Quote(values.Id)}")
                : 1
        );

    private ImmutableArray<double> Attention(Ad?[] slate, bool[] isResult, string? query)
    {
        var auction = new Auction
        {
            Query = query,
            Calibrated = true,
            Ads = [.. slate.OfType<Ad>().DistinctBy(ad => ad.Id)],
            Model = _groupLinks.Count == 0 ? null : new ClickModel { Groups = GroupLinksOn(slate) },
        };
        try
        {
            var page = file.Apply(auction) with { Rules = null };
            if (isResult.Contains(true) && page.Model is { Type: ClickModelType.AdAd, Matrix.IsDefault: true } model)
            {
                Link[] links = [.. model.Pairs.AsSpan(), .. ResultLinksOn(slate, isResult, model)];
                page = page with
                {
                    Model = model with { Pairs = [.. links.DistinctBy(link => (link.Above, link.Below))] },
                };
            }

            return Auctioneer.Evaluate(page, [.. slate.Select(ad => ad?.Id)]).ClickRates;
        }
        catch (InvalidAuctionException refusal)
        {
            var ads = Wording.QuoteSome(auction.Ads.Select(ad => ad.Id), most: 10);
            throw new InvalidLogException($"the model doesn't cover the page of {ads}: {refusal.Errors[0]}");
        }
    }

    /// <summary>The model's defaults for links that touch a result, as pairs of the ads that stand for them.</summary>
    private IEnumerable<Link> ResultLinksOn(Ad?[] slate, bool[] isResult, ClickModel model)
    {
        for (var slot = 0; slot + 1 < slate.Length; slot++)
        {
            if (slate[slot] is not { } above || slate[slot + 1] is not { } below)
                continue;
            if (_groupLinks.ContainsKey((above.Group, below.Group)))
                continue;
            var factor = (isResult[slot], isResult[slot + 1]) switch
            {
                (false, true) => model.AdAboveResult,
                (true, false) => model.ResultAboveAd,
                (true, true) => model.ResultAboveResult,
                _ => null,
            };
            if (factor is not null)
                yield return new Link(above.Id, below.Id, factor.Value);
        }
    }

    /// <summary>
    /// Those between neighbours. With all of the model's, checking each page's auction could take a hundred times as
    /// long.
    /// </summary>
    private ImmutableArray<Link> GroupLinksOn(Ad?[] slate) =>
        [.. GroupsThatMayMeet(slate).Distinct().Where(_groupLinks.ContainsKey).Select(groups => _groupLinks[groups])];

    private IEnumerable<(string?, string?)> GroupsThatMayMeet(Ad?[] slate)
    {
        if (file.Model?.Type != ClickModelType.Neighbours)
            return slate.Zip(slate.Skip(1), (above, below) => (above?.Group, below?.Group));
        var groups = slate.Select(ad => ad?.Group).Distinct().ToList();
        return groups.SelectMany(_ => groups, (from, to) => (from, to));
    }
}
