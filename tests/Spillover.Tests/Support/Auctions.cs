using System.Collections.Immutable;
using CsCheck;

namespace Spillover.Tests.Support;

/// <summary>
/// Random auctions that exhaustive search can solve, rich in ties, zeros, ones and ads that are alike.
/// </summary>
internal static class Auctions
{
    /// <summary>Up to 6 ads on up to 5 slots.</summary>
    public static Gen<Auction> Small { get; } = Sized(0, 6, 1, 5);

    /// <summary>Many more ads than slots, so that the shortlist drops some.</summary>
    public static Gen<Auction> Crowded { get; } = Sized(8, 22, 1, 3);

    /// <summary>Long pages, where windows, transpositions and gaps matter.</summary>
    public static Gen<Auction> Deep { get; } = Sized(4, 7, 6, 7);

    public static Gen<Auction> Any { get; } = Gen.Frequency((6, Small), (3, Crowded), (1, Deep));

    public static Gen<Auction> Sized(
        int leastAds,
        int mostAds,
        int leastSlots,
        int mostSlots,
        ClickModelType? type = null
    ) =>
        Gen.Select(Gen.Int[leastAds, mostAds], Gen.Int[leastSlots, mostSlots], Gen.Int.Uniform, (ads, slots, seed) =>
            Make(ads, slots, type, new Random(seed))
        );

    /// <summary>The same with advertisers, durations and some rules.</summary>
    public static Gen<Auction> WithRules(this Gen<Auction> auctions) =>
        Gen.Select(auctions, Gen.Int.Uniform, (auction, seed) =>
        {
            var random = new Random(seed);
            var (advertisers, sameLength) = (random.Next(1, 3 + auction.Ads.Length), random.Next(4) == 0);
            return auction with
            {
                Ads =
                [
                    .. auction.Ads.Select(ad =>
                        ad with
                        {
                            Advertiser = random.Next(6) == 0 ? null : $"p{random.Next(advertisers)}",
                            Duration = sameLength ? 15 : Pick<decimal?>(random, null, 6, 15, 15, 30),
                        }
                    ),
                ],
                Rules = new Rules
                {
                    MaxPerAdvertiser = Pick<int?>(random, null, null, 1, 2),
                    MaxPerGroup = Pick<int?>(random, null, null, null, 1, 2),
                    MinGroupDistance = Pick<int?>(random, null, null, null, 2, 3),
                    MaxDuration = Pick<decimal?>(random, null, null, null, null, 21, 45, 60),
                },
            };
        });

    /// <summary>With rules, of which a limit on the duration binds, and longer ads that are worth more.</summary>
    public static Gen<Auction> WithLengths(this Gen<Auction> auctions) =>
        Gen.Select(auctions.WithRules(), Gen.Int.Uniform, (auction, seed) =>
        {
            var random = new Random(seed);
            Ad Timed(Ad ad, int duration) => ad with { Duration = duration, Bid = ad.Bid + duration / 10m };
            return auction with
            {
                Ads = [.. auction.Ads.Select(ad => Timed(ad, Pick(random, 6, 15, 20, 30)))],
                Rules = auction.Rules with { MaxDuration = random.Next(10, 18) * auction.Slots.Length },
            };
        });

    public static Gen<Auction> WithOrWithoutRules(this Gen<Auction> auctions) =>
        Gen.OneOf(auctions, auctions.WithRules());

    /// <summary>
    /// Turns some of the ads into organic results, and adds weights, values, tags and rules on where ads stand.
    /// </summary>
    public static Gen<Auction> AsPages(this Gen<Auction> auctions) =>
        Gen.Select(auctions, Gen.Int.Uniform, (auction, seed) =>
        {
            var random = new Random(seed);
            var slots = auction.Slots.Length;
            var ads = auction.Ads.Length - Math.Min(auction.Ads.Length, Pick(random, 0, 1, 2, slots - 1, slots));
            var (weighted, valued, placed) = (random.Next(3) == 0, random.Next(3) == 0, random.Next(3) == 0);
            ImmutableArray<int> SomeSlots() => [.. Enumerable.Range(1, slots).Where(_ => random.Next(3) > 0)];
            ImmutableArray<int>[] lists = [default, default, SomeSlots(), SomeSlots(), [1], [slots]];
            double? ResultLink() => Pick<double?>(random, null, 0, 0.5, 1, 0.8);
            return auction with
            {
                Model =
                    auction.Model is { Default: not null } && random.Next(2) == 0
                        ? auction.Model with
                        {
                            AdAboveResult = ResultLink(),
                            ResultAboveAd = ResultLink(),
                            ResultAboveResult = ResultLink(),
                        }
                        : auction.Model,
                Ads =
                [
                    .. auction
                        .Ads[..ads]
                        .Select(ad =>
                            ad with
                            {
                                Weight = weighted ? Pick<double?>(random, null, 0.5, 2) : null,
                                Value = valued ? Pick<decimal?>(random, null, 0.3m, 1) : null,
                                Slots = placed ? Pick(random, lists) : default,
                                Tags = [.. Enumerable.Range(0, random.Next(3)).Select(_ => $"t{random.Next(5)}")],
                            }
                        ),
                ],
                Organic =
                [
                    .. auction
                        .Ads[ads..]
                        .Select(ad => new OrganicResult(ad.Id)
                        {
                            Quality = ad.Quality,
                            Value = ad.Bid,
                            Group = ad.Group,
                            Continuation = ad.Continuation,
                            SlotContinuation = ad.SlotContinuation,
                        }),
                ],
                Rules = (auction.Rules ?? new Rules()) with
                {
                    AdSlots = random.Next(4) == 0 ? SomeSlots() : default,
                    MaxAds = Pick<int?>(random, null, null, null, null, null, 0, 1, 2, 3),
                    MinAdDistance = Pick<int?>(random, null, null, null, null, 2, 3),
                    MaxPerTag = Pick<int?>(random, null, null, 1, 2),
                },
            };
        });

    /// <summary>Video breaks: no links, slots that are alike, tags and lists of slots.</summary>
    public static Gen<Auction> AsPods(this Gen<Auction> auctions) =>
        auctions
            .WithRules()
            .AsPages()
            .Select(auction =>
                auction with
                {
                    Slots = [.. auction.Slots.Select(_ => 0.5)],
                    Model = null,
                    Organic = [],
                    Rules = auction.Rules with
                    {
                        MinAdDistance = null,
                        MinGroupDistance = null,
                        MaxPerTag = auction.Rules.MaxPerTag ?? 1,
                    },
                }
            );

    /// <summary>Plain auctions, those with rules, and whole pages.</summary>
    public static Gen<Auction> OfEveryKind(this Gen<Auction> auctions) =>
        Gen.OneOf(auctions, auctions.WithRules(), auctions.AsPages(), auctions.WithRules().AsPages());

    /// <summary>The same auction with its lists in another order.</summary>
    public static Auction Shuffled(this Auction auction, int seed)
    {
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, auction.Ads.Length).OrderBy(_ => random.Next())];
        int[] items = [.. order, .. Enumerable.Range(order.Length, auction.Organic.Length)];
        var model = auction.Model;
        return auction with
        {
            Ads = [.. order.Select(i => auction.Ads[i])],
            Model = model is null
                ? null
                : model with
                {
                    Matrix = model.Matrix.IsDefault
                        ? default
                        : [.. items.Select(a => items.Select(b => model.Matrix[a][b]).ToImmutableArray())],
                    Pairs = model.Pairs.IsDefault ? default : [.. model.Pairs.OrderBy(_ => random.Next())],
                    Groups = model.Groups.IsDefault ? default : [.. model.Groups.OrderBy(_ => random.Next())],
                },
        };
    }

    public static Auction WithBid(this Auction auction, int ad, decimal bid) =>
        auction with
        {
            Ads = auction.Ads.SetItem(ad, auction.Ads[ad] with { Bid = bid }),
        };

    /// <summary>The auction of an owner's pivot.</summary>
    public static Auction AtReserves(this Auction auction, string owner) =>
        auction with
        {
            Ads =
            [
                .. auction.Ads.Select(ad =>
                    Oracle.Owner(ad) == owner ? ad with { Bid = Math.Min(ad.Bid, ad.Reserve ?? auction.Reserve) } : ad
                ),
            ],
        };

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static Auction Make(int count, int slots, ClickModelType? fixedType, Random random)
    {
        var (coarseLinks, coarseBids, least) = (random.Next(3) == 0, random.Next(3) == 0, Pick(random, 0, 0, 0.5, 0.9));
        double Factor() =>
            coarseLinks ? Pick(random, least, 0.5, 1, 1) : Math.Round(least + (1 - least) * random.NextDouble(), 3);
        ImmutableArray<T> Many<T>(int length, Func<int, T> make) => [.. Enumerable.Range(0, length).Select(make)];

        var type = fixedType
            ?? Pick(
                random,
                ClickModelType.Position,
                ClickModelType.Cascade,
                ClickModelType.SlotAd,
                ClickModelType.AdAd,
                ClickModelType.AdAd,
                ClickModelType.AdAd
            );
        var kinds = Pick(random, 1, 2, 3, count + 1, 9 * count + 1);
        var (kind, groups) = (Many(count, _ => random.Next(kinds)), Pick(random, 1, 2, 3));
        var table = Many(kinds, _ => Many(Math.Max(kinds, slots), _ => Factor()));
        var ads = Many(count, i => new Ad(
            $"a{i}",
            coarseBids ? random.Next(4) : Math.Round((decimal)Math.Exp(3 * random.NextDouble() - 1), 2)
        )
        {
            Quality = coarseBids ? Pick(random, 0, 0.5, 1, 1, 1, 1) : Math.Round(random.NextDouble(), 3),
            Reserve = random.Next(15) == 0 ? 1 : null,
            Group = random.Next(8) == 0 ? null : $"g{random.Next(groups)}",
            Continuation = type == ClickModelType.Cascade ? table[kind[i]][0] : null,
            SlotContinuation = type == ClickModelType.SlotAd ? table[kind[i]][..(slots - random.Next(2))] : default,
        });

        var model = new ClickModel
        {
            Type = type,
            Window = Pick<int?>(random, null, null, 1, 1, 2, 3, 4),
            EmptySlot = Pick(random, EmptySlot.Blocks, EmptySlot.Blocks, EmptySlot.Neutral, EmptySlot.Resets),
        };
        var pairs = Pick(random, 0, 0, 0.5, 2) / Math.Max(count, 1);
        model =
            type != ClickModelType.AdAd ? model
            : random.Next(2) == 0 ? model with { Matrix = Many(count, a => Many(count, b => table[kind[a]][kind[b]])) }
            : model with
            {
                Default = Factor(),
                Groups = [.. Many(9, i => new Link($"g{i / 3}", $"g{i % 3}", Factor())).Where(_ => random.Next(4) > 0)],
                Pairs =
                [
                    .. Many(count * count, i => new Link($"a{i / count}", $"a{i % count}", Factor()))
                        .Where(_ => random.NextDouble() < pairs),
                ],
            };

        var seen = Many(slots, _ => coarseLinks ? Pick(random, 0, 0.5, 1, 1) : Math.Round(random.NextDouble(), 3));
        return new Auction
        {
            Id = $"t{random.Next(1000)}",
            Slots = Pick(random, Many(slots, _ => 1.0), seen, [.. seen.OrderDescending()], [.. seen.OrderDescending()]),
            Ads = ads,
            Model = model,
            Reserve = Pick(random, 0, 0, 0, 0.25m, 1),
        };
    }
}
