using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spillover.Benchmarks;

internal enum Payload
{
    /// <summary>Only the fields that decide the auction.</summary>
    Bare,

    /// <summary>Also a VAST wrapper and three URLs with macros.</summary>
    Markup,

    /// <summary>Also AUCTION_MIN_TO_WIN in every loss URL.</summary>
    LeastToWin,
}

/// <summary>
/// A synthetic break with ten bids to a response. A price grows with its length's 0.7th power, times a log-normal
/// factor. Sixty advertisers, each in one of twenty categories, bid with falling frequency, and neither may repeat.
/// </summary>
internal sealed class MadeUpPod
{
    private const int MostAds = 6,
        Seconds = 120,
        Floor = 4;

    private static readonly JsonSerializerOptions Options = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private static readonly int[] Lengths = [6, 15, 15, 15, 20, 30, 30, 30, 60];

    private readonly List<Offer> _offers = [];
    private readonly int _seed;
    private readonly int _fixedImps;
    private readonly bool _hasDynamicPart;

    public MadeUpPod(string kind, int bids, int seed)
    {
        (_seed, _fixedImps, _hasDynamicPart) = (
            seed,
            kind switch
            {
                "structured" => 5,
                "hybrid" => 2,
                _ => 0,
            },
            kind != "structured"
        );
        var dice = new Common.Dice((ulong)seed);
        while (_offers.Count < bids)
        {
            var imp = _hasDynamicPart && (_fixedImps == 0 || dice.Roll(10) < 7) ? _fixedImps : dice.Roll(_fixedImps);
            var seconds = Lengths[dice.Roll(imp < _fixedImps ? Lengths.Length - 1 : Lengths.Length)];
            var price = Math.Round((decimal)(15 * Math.Pow(seconds / 30.0, 0.7) * Math.Exp(0.4 * dice.Normal())), 2);
            var place = kind == "dynamic" && dice.Roll(10) == 0 ? 2 * dice.Roll(2) - 1 : 0;
            _offers.Add(new Offer(imp, price, seconds, (int)Math.Pow(61, dice.Unit()), place));
        }
    }

    /// <summary>The sum of the bids that fit, taken by a falling key.</summary>
    public decimal Greedy(Func<Offer, decimal> key)
    {
        var pod = new List<Offer>();
        foreach (var offer in _offers.Where(offer => offer.Price >= Floor).OrderByDescending(key))
        {
            var ofImp = pod.FindAll(other => other.Imp == offer.Imp);
            var fits =
                offer.Imp < _fixedImps
                    ? ofImp.Count == 0
                    : ofImp.Count < MostAds && ofImp.Sum(other => other.Seconds) + offer.Seconds <= Seconds;
            if (
                fits
                && !pod.Exists(other =>
                    other.Category == offer.Category || (offer.Place != 0 && other.Place == offer.Place)
                )
            )
                pod.Add(offer);
        }

        return pod.Sum(offer => offer.Price);
    }

    public byte[] ToJson(Payload payload)
    {
        var id = $"request-{_seed}";
        var request = new
        {
            id,
            imp = Enumerable.Range(0, _fixedImps + (_hasDynamicPart ? 1 : 0)).Select(Imp),
            badv = (string[])["blocked.example"],
            bcat = (string[])["IAB25", "IAB26"],
        };
        var responses = _offers
            .Index()
            .Chunk(10)
            .Select(
                (bids, seat) =>
                    new
                    {
                        id,
                        cur = "USD",
                        seatbid = new[]
                        {
                            new
                            {
                                seat = $"seat-{seat}",
                                bid = bids.Select(each => Bid(each.Index, each.Item, payload)),
                            },
                        },
                    }
            );
        return JsonSerializer.SerializeToUtf8Bytes(new { request, responses }, Options);
    }

    private static object Bid(int number, Offer offer, Payload payload)
    {
        string? Url(string path) =>
            payload == Payload.Bare ? null : $"https://bidder.example/{path}&auction=${{AUCTION_ID}}&bid={number}";
        var wrapper =
            $"<VAST version=\"4.2\"><Ad id=\"{number}\"><Wrapper><AdSystem>Bidder</AdSystem>"
            + $"<VASTAdTagURI><![CDATA[https://ads.example/vast/{number}]]></VASTAdTagURI>"
            + $"<Impression><![CDATA[{Url("seen?price=${AUCTION_PRICE}")}]]></Impression>"
            + $"<Error><![CDATA[{Url("error?code=[ERRORCODE]")}]]></Error></Wrapper></Ad></VAST>";
        return new
        {
            id = $"bid-{number}",
            impid = $"{offer.Imp}",
            price = offer.Price,
            dur = offer.Seconds,
            slotinpod = offer.Place == 0 ? null : (int?)offer.Place,
            adomain = (string[])[$"advertiser{offer.Advertiser}.example"],
            cat = (string[])[$"IAB{offer.Category}"],
            crid = $"creative-{number}",
            adm = payload == Payload.Bare ? null : wrapper,
            nurl = Url("win?price=${AUCTION_PRICE}"),
            burl = Url("bill?price=${AUCTION_PRICE}"),
            lurl = Url(
                payload == Payload.LeastToWin
                    ? "loss?code=${AUCTION_LOSS}&min=${AUCTION_MIN_TO_WIN}"
                    : "loss?code=${AUCTION_LOSS}"
            ),
        };
    }

    private object Imp(int imp) =>
        new
        {
            id = $"{imp}",
            bidfloor = Floor,
            video = new
            {
                podid = "break",
                mimes = (string[])["video/mp4"],
                poddedupe = (int[])[1, 2],
                maxduration = imp < _fixedImps ? 30 : 60,
                slotinpod = imp >= _fixedImps ? 0
                : imp == 0 ? 1
                : imp == _fixedImps - 1 ? -1
                : 0,
                maxseq = imp < _fixedImps ? null : (int?)MostAds,
                poddur = imp < _fixedImps ? null : (int?)Seconds,
            },
        };

    /// <summary>Its place is 1 for first, −1 for last, or 0.</summary>
    internal sealed record Offer(int Imp, decimal Price, int Seconds, int Advertiser, int Place)
    {
        public int Category => Advertiser % 20 + 1;
    }
}
