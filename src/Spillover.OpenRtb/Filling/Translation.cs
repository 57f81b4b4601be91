// A pod as an auction of the engine, with slots of one prominence and no links, so that its score is the sum of the
// bids.
//
//   a fixed imp, or what may not repeat   a tag, shown at most once
//   the dynamic part                      a group of at most maxseq ads, which alone have durations
//   first and last place                  slots 1 and 2; an ad without a demand may take those too
//   a seat in a response                  an owner
//   a second-price bid                    its floor as its reserve
//   a first or fixed price                a reserve equal to the bid, which VCG then charges
//
// To prefer deals, each deal bid gets a value that no sum of bids makes up for.

using System.Collections.Immutable;
using Spillover.OpenRtb.Admitting;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Filling;

internal sealed class Translation
{
    private const string DynamicGroup = "dynamic";

    private static readonly Verdict TooManyTags = new(
        LossCode.InvalidResponse,
        $"it is past the limit of {Limits.Tags} domains and categories that other bids have too"
    );

    private readonly Dictionary<(int Response, string? Seat), string> _owners = [];
    private readonly int _slots;

    // More than any pod's sum, once that is scaled by the weight to stay within the engine's limit on values.
    private readonly decimal _aboveAnySum;
    private readonly double? _weight;
    private (SeatBid SeatBid, string Owner) _latest;

    /// <summary>
    /// Ad n of the auction is contender n. This also rejects those that are past a limit of the engine's.
    /// </summary>
    public Translation(string requestId, PodShape pod, List<Contender> contenders, Clashes clashes, bool prefersDeals)
    {
        var mostAds = MostAds(pod, contenders);
        _slots = Math.Clamp(mostAds, 1, Limits.Slots);
        IsCutShort = mostAds > _slots;
        var highest = contenders.Count == 0 ? 0 : contenders.Max(contender => contender.Amount);
        var ceiling = (_slots + 1) * highest + 0.001m;
        _aboveAnySum = Math.Min(ceiling, Limits.Amount / 3 - 1);
        _weight = _aboveAnySum < ceiling ? (double)(_aboveAnySum / ceiling) : null;

        var ads = ImmutableArray.CreateBuilder<Ad>(contenders.Count);
        for (var place = 0; place < contenders.Count; place++)
            ads.Add(AdOf(place, contenders[place], clashes.Of(place), prefersDeals));
        Auction = new Auction
        {
            Id = $"{requestId} {pod.Imps[0].Id}",
            Slots = [.. Enumerable.Repeat(1.0, _slots)],
            Ads = ads.MoveToImmutable(),
            Rules = new Rules
            {
                MaxPerTag = 1,
                MaxPerGroup = pod.DynamicPart?.MostAds,
                MaxDuration = pod.DynamicPart?.Seconds,
            },
        };
    }

    public Auction Auction { get; }

    /// <summary>
    /// Whether the pod could have more ads than the engine has slots, so that a better one may be missed.
    /// </summary>
    public bool IsCutShort { get; }

    /// <summary>Without prices, since the later questions ask only who wins.</summary>
    public Auction Unpriced => Auction with { Pricing = PricingRule.FirstPrice };

    public Auction WithoutPreference() =>
        Unpriced with
        {
            Ads = [.. Auction.Ads.Select(ad => ad with { Value = null })],
        };

    public Auction Without(int contender) => Unpriced with { Ads = Auction.Ads.RemoveAt(contender) };

    /// <summary>No pod of these contenders has more.</summary>
    private static int MostAds(PodShape pod, List<Contender> contenders)
    {
        var fixedImps = new HashSet<int>();
        var lengths = new List<int>(contenders.Count);
        foreach (var contender in contenders)
        {
            if (contender.Imp.IsDynamic)
                lengths.Add(contender.Seconds ?? 0);
            else
                fixedImps.Add(contender.Imp.Index);
        }

        lengths.Sort();
        var part = pod.DynamicPart;
        var secondsLeft = (long?)part?.Seconds;
        var count = 0;
        foreach (var seconds in lengths)
        {
            secondsLeft -= seconds;
            if (secondsLeft < 0 || count == part!.MostAds)
                break;
            count++;
        }

        return fixedImps.Count + count;
    }

    private Ad AdOf(int place, Contender contender, ImmutableArray<string> tags, bool prefersDeals)
    {
        var bid = contender.Bid;
        var hasTooManyTags = tags.Length > Limits.Tags;
        if (hasTooManyTags)
            bid.Rejection = TooManyTags;
        var reserve = contender.Type == AuctionType.SecondPrice ? contender.Floor : contender.Amount;
        var ad = new Ad(Numbers.Name(place), contender.Amount)
        {
            Reserve = bid.Rejection is null ? reserve : contender.Amount + 1,
            Advertiser = OwnerOf(bid),
            Group = contender.Imp.IsDynamic ? DynamicGroup : null,
            Duration = contender.Imp.IsDynamic ? Math.Min(contender.Seconds ?? 0, Limits.Amount) : null,
            Tags = hasTooManyTags ? [] : tags,
        };
        if (SlotsOf(hasTooManyTags ? Places.None : contender.Places) is { IsDefault: false } slots)
            ad = ad with { Slots = slots };
        if (prefersDeals && contender.IsDeal)
            ad = ad with { Value = _aboveAnySum };
        return _weight is null ? ad : ad with { Weight = _weight };
    }

    /// <summary>The bids of a seatbid come in a row.</summary>
    private string OwnerOf(Bid bid)
    {
        if (bid.SeatBid == _latest.SeatBid)
            return _latest.Owner;
        var seat = (bid.Response.Index, bid.SeatBid.Seat);
        _owners.TryAdd(seat, Numbers.Name(_owners.Count));
        _latest = (bid.SeatBid, _owners[seat]);
        return _latest.Owner;
    }

    /// <summary>A lone ad is both first and last.</summary>
    private ImmutableArray<int> SlotsOf(Places places) =>
        places switch
        {
            Places.None => [],
            _ when places == Places.Any || _slots == 1 => default,
            Places.First => [1],
            Places.Last => [2],
            _ => [1, 2],
        };
}
