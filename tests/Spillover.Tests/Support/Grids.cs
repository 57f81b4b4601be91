using System.Collections.Immutable;
using CsCheck;

namespace Spillover.Tests.Support;

/// <summary>Turns random auctions into grids, and into pages whose ads are results too.</summary>
internal static class Grids
{
    /// <summary>The same ads and rules under the neighbours model.</summary>
    public static Gen<Auction> AsGrids(this Gen<Auction> auctions) =>
        Gen.Select(auctions, Gen.Int.Uniform, (auction, seed) =>
        {
            var random = new Random(seed);
            var most = random.Next(1, 3);
            double Factor() =>
                random.Next(3) == 0 ? most * random.Next(3) / 2.0 : Math.Round(most * random.NextDouble(), 3);
            bool Has() => random.Next(5) < 3;
            ImmutableArray<Link> Some(IEnumerable<string> names, double share) =>
                [.. from a in names from b in names where random.NextDouble() < share select new Link(a, b, Factor())];
            string[] ids = [.. auction.Ads.Select(ad => ad.Id), .. auction.Organic.Select(result => result.Id)];
            var steps =
                from rows in Enumerable.Range(-2, 5)
                from columns in Enumerable.Range(-1, 3)
                where (rows, columns) != (0, 0) && random.Next(3) == 0
                select new GridStep(rows, columns, random.Next(1, 4) / 3.0);
            return auction with
            {
                Ads = [.. auction.Ads.Select(ad => ad with { Continuation = null, SlotContinuation = default })],
                Organic =
                [
                    .. auction.Organic.Select(each => each with { Continuation = null, SlotContinuation = default }),
                ],
                Model = new ClickModel
                {
                    Type = ClickModelType.Neighbours,
                    Columns = Has() ? random.Next(1, 4) : null,
                    Reach = Has() ? [.. steps] : default,
                    SameGroup = Has() ? Factor() : null,
                    Default = Has() ? Factor() : null,
                    Groups = Has() ? Some(["g0", "g1", "g2"], 0.4) : default,
                    Pairs = Has() ? Some(ids, 1.0 / Math.Max(1, ids.Length)) : default,
                },
            };
        });

    /// <summary>
    /// Gives results the ids of ads, and mostly shows them once. A model of groups may get sameGroup.
    /// </summary>
    public static Gen<Auction> WithPromotions(this Gen<Auction> pages) =>
        Gen.Select(pages, Gen.Int.Uniform, (page, seed) =>
        {
            var random = new Random(seed);
            var ids = page
                .Organic.Zip(page.Ads.OrderBy(_ => random.Next()))
                .Where(_ => random.Next(4) > 0)
                .ToDictionary(pair => pair.First.Id, pair => pair.Second.Id);
            string Renamed(string id) => ids.GetValueOrDefault(id, id);
            var model = page.Model;
            if (model is { Pairs.IsDefault: false })
            {
                var pairs = model.Pairs.Select(pair => new Link(Renamed(pair.Above), Renamed(pair.Below), pair.Factor));
                model = model with { Pairs = [.. pairs.DistinctBy(pair => (pair.Above, pair.Below))] };
            }

            if (model is { Type: ClickModelType.AdAd, Matrix.IsDefault: true } && random.Next(2) == 0)
                model = model with { SameGroup = random.Next(5) / 4.0 };
            return page with
            {
                Organic = [.. page.Organic.Select(result => result with { Id = Renamed(result.Id) })],
                Model = model,
                Rules = page.Rules with { ShowOnce = random.Next(4) > 0 },
            };
        });

    /// <summary>Grids of every kind, and pages of any model whose ads are results too.</summary>
    public static Gen<Auction> AsGridsOrPromoted(this Gen<Auction> auctions)
    {
        var pages = auctions.WithOrWithoutRules().AsPages();
        return Gen.OneOf(auctions.OfEveryKind().AsGrids(), pages.WithPromotions(), pages.AsGrids().WithPromotions());
    }

    /// <summary>All that the exact allocator takes.</summary>
    public static Gen<Auction> OfEveryModel(this Gen<Auction> auctions) =>
        Gen.Frequency((3, auctions.OfEveryKind()), (2, auctions.AsGridsOrPromoted()));
}
