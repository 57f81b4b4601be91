using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spillover.Tests.OpenRtb;

/// <summary>
/// Small requests with every field that is enforced, from few values, so that clashes and ties are common.
/// </summary>
internal sealed class RandomPods(int seed)
{
    private const string Url = "${AUCTION_LOSS}|${AUCTION_PRICE}|${AUCTION_MIN_TO_WIN}|${AUCTION_CURRENCY}";

    private readonly Random _random = new(seed);

    public JsonNode Make(string kind)
    {
        var imps = new List<object>();
        for (var pod = Pick(1, 1, 2); pod > 0; pod--)
        {
            var shapes = Enumerable.Repeat(false, kind == "dynamic" ? 0 : Pick(1, 2, 3)).ToList();
            if (kind != "structured")
                shapes.Insert(_random.Next(shapes.Count + 1), true);
            foreach (var isDynamic in shapes)
                imps.Add(Imp($"i{imps.Count}", shapes.Count == 1 ? Maybe(0.7, $"p{pod}") : $"p{pod}", isDynamic));
        }

        var request = new
        {
            id = "r",
            imp = imps,
            at = Pick<int?>(null, 1, 2, 2),
            cur = Maybe(0.3, List("EUR")),
            wseat = Maybe(0.05, List("s0", "s1")),
            bseat = Maybe(0.05, List("s1")),
            badv = Maybe(0.1, List("A.example")),
            bcat = Maybe(0.1, List("IAB1")),
            acat = Maybe(0.05, List("IAB1", "IAB2")),
            bapp = Maybe(0.1, List("app")),
            wlang = Maybe(0.1, List("en")),
            ext = new { prebid = new { currency = new { rates = new { USD = new { EUR = 0.8, GBP = 0.5 } } } } },
        };
        var responses = Some(1, 4, () => new
        {
            id = Rarely("other", "r"),
            cur = Rarely("JPY", Pick(null, "USD", "USD", "EUR", "GBP")),
            seatbid = Some(1, 2, () => new
            {
                seat = Pick("s0", "s1", "s2"),
                group = Rarely(1, 0),
                bid = Some(1, 2, () => Bid(imps.Count)),
            }),
        });
        return JsonSerializer.SerializeToNode(new { request, responses });
    }

    private object Imp(string id, string podid, bool isDynamic)
    {
        var (maxseq, poddur) = isDynamic
            ? Pick<(int?, int?)>((2, null), (3, 45), (4, 60), (null, 30), (null, 75))
            : default;
        var video = new
        {
            podid,
            maxseq,
            poddur,
            slotinpod = Pick<int?>(null, 0, 0, 1, -1, 2),
            minduration = Maybe<int?>(0.1, 10),
            maxduration = Pick(30, 30, 30, 30, 20),
            rqddurs = Maybe(0.1, List(15, 20)),
            mincpmpersec = Maybe<double?>(0.15, 0.1),
            durfloors = Maybe(0.2, Ranges()),
            poddedupe = Maybe(0.5, Some(1, 2, () => Pick(1, 2, 3, 5))),
            protocols = Maybe(0.2, List(2, 3)),
            battr = Maybe(0.2, List(6)),
        };
        var isAudio = _random.Next(5) == 0;
        var pmp = Maybe(0.5, new { private_auction = Rarely(1, 0), deals = new[] { Deal("d0"), Deal("d1") } });
        return new
        {
            id,
            video = isAudio ? null : video,
            audio = isAudio ? video : null,
            bidfloor = Pick<int?>(null, 0, 1, 2),
            bidfloorcur = Currency(),
            pmp,
        };
    }

    private object Deal(string id)
    {
        var at = Pick<int?>(null, 1, 2, 3);
        return new
        {
            id,
            at,
            bidfloor = at == 3 ? Pick(1, 4) : Pick<int?>(null, 0, 3),
            bidfloorcur = Currency(),
            mincpmpersec = at == 3 ? null : Maybe<double?>(0.15, 0.2),
            durfloors = at == 3 ? null : Maybe(0.15, Ranges()),
            wseat = Maybe(0.1, List("s0")),
            wadomain = Maybe(0.1, List("a.example", "b.example")),
        };
    }

    private object Bid(int imps) =>
        new
        {
            id = Pick("x", "y"),
            impid = Rarely("nowhere", $"i{_random.Next(imps)}"),
            price = Rarely(Pick<double?>(null, -1), Pick(_random.Next(0, 9), _random.Next(100, 900) / 100.0)),
            dur = Pick<int?>(null, 5, 15, 15, 20, 30),
            ext = Maybe<object>(
                0.2,
                Pick<object>(
                    new { duration = 15 },
                    new { duration = 5, prebid = new { video = new { duration = 20 } } }
                )
            ),
            dealid = Maybe(0.2, Rarely("d9", Pick("d0", "d1"))),
            adomain = Some(0, 2, () =>
                Pick(
                    "a.example",
                    "https://A.example/x",
                    "shop.a.example",
                    "b.example",
                    "c.example",
                    "d.example",
                    "e.example",
                    "ba.example"
                )
            ),
            cat = Some(0, 2, () => Pick("IAB1", "IAB1-2", "IAB2", "IAB12", "IAB3", "IAB4", "IAB5")),
            crid = Pick(null, "c0", "c1", "c2"),
            slotinpod = Maybe<int?>(0.3, Pick(0, 1, -1, 2)),
            bundle = Maybe(0.2, "app"),
            language = Maybe(0.3, Pick("en", "fr")),
            protocol = Maybe<int?>(0.3, Pick(2, 7)),
            attr = Maybe(0.3, new[] { Pick(1, 6) }),
            nurl = Url,
            lurl = Url,
        };

    private object[] Ranges() =>
        [new { maxdur = 15, bidfloor = Pick(1, 3) }, new { mindur = Pick(15, 30), bidfloor = 4 }];

    private static T[] List<T>(params T[] items) => items;

    private string Currency() => Pick(null, null, "USD", "EUR");

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private T Maybe<T>(double chance, T value) => _random.NextDouble() < chance ? value : default;

    private T Rarely<T>(T rare, T usual) => _random.Next(25) == 0 ? rare : usual;

    private T[] Some<T>(int least, int most, Func<T> make) =>
        [.. Enumerable.Range(0, _random.Next(least, most + 1)).Select(_ => make())];
}
