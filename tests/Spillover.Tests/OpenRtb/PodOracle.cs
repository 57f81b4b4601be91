using System.Globalization;
using System.Text.Json.Nodes;
using Spillover.OpenRtb;

namespace Spillover.Tests.OpenRtb;

/// <summary>
/// The rules of ad pods by exhaustive search: every set of bids, in every order. It shares no code with the package,
/// and knows only well-formed input.
/// </summary>
internal sealed class PodOracle
{
    private static readonly Dictionary<string, decimal> PerDollar = new()
    {
        ["USD"] = 1,
        ["EUR"] = 0.8m,
        ["GBP"] = 0.5m,
    };

    private readonly JsonNode _request;
    private readonly PodOptions _options;
    private readonly List<Offer> _offers = [];

    public PodOracle(JsonNode input, PodOptions options)
    {
        (_request, _options) = (input["request"], options);
        foreach (var (place, response) in input["responses"].AsArray().Index())
        {
            foreach (
                var (index, (seatbid, bid)) in List(response["seatbid"])
                    .SelectMany(seatbid => List(seatbid["bid"]).Select(bid => (seatbid, bid)))
                    .Index()
            )
            {
                var imp = List(_request["imp"]).FirstOrDefault(imp => (string)imp["id"] == (string)bid["impid"]);
                var offer = new Offer
                {
                    Response = place,
                    Index = index,
                    Seat = (string)seatbid["seat"],
                    Bid = bid,
                    Imp = imp,
                    Currency = (string)response["cur"] ?? "USD",
                };
                offer.Code = Enter(
                    offer,
                    (string)response["id"],
                    isGrouped: (int?)seatbid["group"] == 1 && List(seatbid["bid"]).Length > 1
                );
                _offers.Add(offer);
            }
        }
    }

    private string Currency => Texts(_request["cur"]).FirstOrDefault("USD");

    public void AssertRight(PodResult result)
    {
        Offer Of(BidName name) => _offers.Single(offer => (offer.Response, offer.Index) == (name.Response, name.Index));
        Assert.Equal(_offers.Count, result.Losses.Length + result.Pods.Sum(pod => pod.Ads.Length));
        Assert.Equal(
            _offers.Count,
            result
                .Losses.Select(loss => loss.Bid)
                .Concat(result.Pods.SelectMany(pod => pod.Ads).Select(ad => ad.Bid))
                .Select(Of)
                .Distinct()
                .Count()
        );
        var shapes = List(_request["imp"]).GroupBy(imp => (string)Media(imp)["podid"] ?? imp.GetPath()).ToList();
        Assert.Equal(shapes.Select(imps => (string)Media(imps.First())["podid"]), result.Pods.Select(pod => pod.PodId));
        foreach (var loss in result.Losses.Where(loss => Of(loss.Bid).Code is not (0 or 100 or 101)))
            Assert.Equal($"{Of(loss.Bid).Code}|||{Of(loss.Bid).Currency}", loss.LossNotice);

        foreach (var (imps, pod) in shapes.Zip(result.Pods))
        {
            var given = imps.SelectMany(imp => List(Media(imp)["poddedupe"])).Select(setting => (int)setting).ToList();
            bool Dedupes(int setting, Dedupe flag) =>
                given.Count > 0 ? given.Contains(setting) : _options.Dedupe.HasFlag(flag);
            var rules = new Clash(Dedupes(1, Dedupe.Domain), Dedupes(2, Dedupe.Category), Dedupes(3, Dedupe.Creative));
            var offers = _offers.FindAll(offer => offer.Code is 0 or 100 or 101 && imps.Contains(offer.Imp));
            var possible = Sets(offers, rules);
            var sets = possible.FindAll(set => set.All(offer => offer.Code == 0));
            Offer[] winners = [.. pod.Ads.Select(ad => Of(ad.Bid))];

            Assert.True(pod is { Optimal: true, TimedOut: false });
            Assert.Contains(sets, set => set.ToHashSet().SetEquals(winners));
            Assert.Equal(sets.Max(set => Worth(set)), Worth(winners));
            AssertOrder(winners);
            foreach (var (ad, winner) in pod.Ads.Zip(winners))
            {
                var price = Price(winner, winners, sets);
                Assert.Equal((double)price, (double)ad.Price, 1e-6);
                Assert.Equal((winner.Seconds, winner.Amount), (ad.Duration, ad.BidPrice));
                AssertNotice(ad.WinNotice, winner, 0, price, LeastToWin(winner, possible, sets));
            }

            foreach (var loss in result.Losses.Where(loss => offers.Contains(Of(loss.Bid))))
            {
                Assert.Contains((int)loss.Code, Codes(Of(loss.Bid), winners, sets, rules));
                AssertNotice(
                    loss.LossNotice,
                    Of(loss.Bid),
                    (int)loss.Code,
                    null,
                    LeastToWin(Of(loss.Bid), possible, sets)
                );
            }
        }
    }

    private static JsonNode[] List(JsonNode list) => [.. list?.AsArray() ?? []];

    private static string[] Texts(JsonNode list) => [.. List(list).Select(item => item.ToString())];

    private static JsonNode Media(JsonNode imp) => imp["video"] ?? imp["audio"];

    private static bool IsDynamic(JsonNode imp) => (Media(imp)["poddur"] ?? Media(imp)["maxseq"]) is not null;

    private static string[] Domains(JsonNode list) =>
        [
            .. Texts(list)
                .Select(text => new Uri(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}").Host),
        ];

    private static bool IsUnder(string domain, string[] list) =>
        list.Any(listed => $".{domain}".EndsWith($".{listed}", StringComparison.Ordinal));

    private static bool IsWithin(string category, string[] list) =>
        list.Any(listed => $"{category}-".StartsWith($"{listed}-", StringComparison.Ordinal));

    private static bool LeavesOut(JsonNode allowed, string value) =>
        allowed is not null && value is not null && !Texts(allowed).Contains(value);

    private static decimal? FloorOf(JsonNode flat, JsonNode byLength, int seconds) =>
        (decimal?)byLength?["mincpmpersec"] * seconds
        ?? (decimal?)
            List(byLength?["durfloors"])
                .FirstOrDefault(range =>
                    seconds >= ((int?)range["mindur"] ?? 0) && seconds <= ((int?)range["maxdur"] ?? 999)
                )
                ?["bidfloor"]
        ?? (decimal?)flat?["bidfloor"];

    /// <summary>What an ad says of a place: 1 for first, −1 for last.</summary>
    private static int[] Ends(int slotInPod) => slotInPod is 0 or 2 ? [1, -1] : [slotInPod];

    private static bool StandsWell(Offer offer, int place, int count)
    {
        var (ofImp, ofBid) = ((int?)Media(offer.Imp)["slotinpod"] ?? 0, (int?)offer.Bid["slotinpod"] ?? 0);
        var isFree = ofBid == 0 && (ofImp == 0 || IsDynamic(offer.Imp));
        return isFree || Ends(ofImp).Intersect(Ends(ofBid)).Any(end => place == (end == 1 ? 0 : count - 1));
    }

    private static bool CanBeOrdered(Offer[] set, int place, int count) =>
        set.Length == 0
        || set.Any(offer =>
            StandsWell(offer, place, count) && CanBeOrdered([.. set.Where(other => other != offer)], place + 1, count)
        );

    private static void AssertOrder(Offer[] winners)
    {
        Assert.All(winners.Index(), each => Assert.True(StandsWell(each.Item, each.Index, winners.Length)));
        var free = winners
            .Where(offer => StandsWell(offer, 1, 3))
            .Select(offer => (offer.Imp.GetElementIndex(), -offer.Amount))
            .ToList();
        Assert.Equal(free.Order(), free);
    }

    /// <summary>Leaving an ad out breaks no rule, so every allowed set grows from an allowed one.</summary>
    private static List<Offer[]> Sets(List<Offer> offers, Clash rules)
    {
        List<Offer[]> sets =
        [
            [],
        ];
        foreach (var offer in offers)
        {
            sets.AddRange([
                .. sets.Where(set => !set.Any(other => rules.Code(offer, other) > 0))
                    .Select(set => set.Append(offer).ToArray())
                    .Where(set =>
                    {
                        var ofImp = Array.FindAll(set, other => other.Imp == offer.Imp);
                        var media = Media(offer.Imp);
                        var fits = IsDynamic(offer.Imp)
                            ? !(ofImp.Length > (int?)media["maxseq"])
                                && !(ofImp.Sum(other => other.Seconds) > (int?)media["poddur"])
                            : ofImp.Length == 1;
                        return fits && CanBeOrdered(set, 0, set.Length);
                    }),
            ]);
        }

        return sets;
    }

    private decimal Convert(decimal amount, string from, string to = null) =>
        amount * PerDollar[to ?? Currency] / PerDollar[from];

    private int Enter(Offer offer, string responseId, bool isGrouped)
    {
        var (bid, imp) = (offer.Bid, offer.Imp);
        if (imp is null || (decimal?)bid["price"] < 0 || !PerDollar.ContainsKey(offer.Currency))
            return 3;
        var media = Media(imp);
        var deal = List(imp["pmp"]?["deals"]).FirstOrDefault(deal => (string)deal["id"] == (string)bid["dealid"]);
        var (domains, categories) = (Domains(bid["adomain"]), Texts(bid["cat"]));
        bool IsAllowed(int seconds) =>
            !(seconds < (int?)media["minduration"])
            && seconds <= (int)media["maxduration"]
            && !LeavesOut(media["rqddurs"], $"{seconds}");
        offer.Seconds = (int?)(bid["dur"] ?? bid["ext"]?["prebid"]?["video"]["duration"] ?? bid["ext"]?["duration"])
            ?? Enumerable.Range(0, 99).Last(IsAllowed);
        (bool Fails, int Code)[] checks =
        [
            (bid["price"] is null, 9),
            (_options.StrictIds && responseId != (string)_request["id"], 5),
            (isGrouped, 501),
            (deal is null && (bid["dealid"] is not null || (int?)imp["pmp"]?["private_auction"] == 1), 4),
            (
                LeavesOut(_request["wseat"], offer.Seat)
                    || Texts(_request["bseat"]).Contains(offer.Seat)
                    || LeavesOut(deal?["wseat"], offer.Seat),
                104
            ),
            (
                deal?["wadomain"] is { } allowed
                    && (domains.Length == 0 || !domains.All(domain => IsUnder(domain, Domains(allowed)))),
                213
            ),
            (domains.Any(domain => IsUnder(domain, Domains(_request["badv"]))), 205),
            (
                categories.Any(category =>
                    IsWithin(category, Texts(_request["bcat"]))
                    || (_request["acat"] is { } only && !IsWithin(category, Texts(only)))
                ),
                209
            ),
            (Texts(_request["bapp"]).Contains((string)bid["bundle"]), 206),
            (LeavesOut(_request["wlang"], (string)bid["language"]), 208),
            (Texts(media["battr"]).Intersect(Texts(bid["attr"])).Any(), 210),
            (LeavesOut(media["protocols"], bid["protocol"]?.ToString()) || !IsAllowed(offer.Seconds), 204),
        ];
        if (checks.Any(check => check.Fails))
            return checks.First(check => check.Fails).Code;

        var ofDeal = FloorOf(deal, deal, offer.Seconds);
        offer.Floor = Convert(
            ofDeal ?? FloorOf(imp, media, offer.Seconds) ?? 0,
            (string)(ofDeal is null ? imp : deal)["bidfloorcur"] ?? "USD"
        );
        offer.Type = (int?)(deal?["at"] ?? _request["at"]) ?? 2;
        var amount = Convert((decimal)bid["price"], offer.Currency);
        offer.Amount = offer.Type == 3 ? offer.Floor : amount;
        return amount >= offer.Floor ? 0
            : ofDeal is null ? 100
            : 101;
    }

    /// <summary>No sum of these bids reaches what a preferred deal counts for.</summary>
    private decimal Worth(Offer[] set, Func<Offer, decimal> amount = null) =>
        set.Sum(offer => (amount?.Invoke(offer) ?? offer.Amount) + (_options.PreferDeals && offer.IsDeal ? 10_000 : 0));

    private decimal Price(Offer winner, Offer[] winners, List<Offer[]> sets)
    {
        bool IsOwners(Offer offer) => offer.Type == 2 && (offer.Response, offer.Seat) == (winner.Response, winner.Seat);
        if (winner.Type != 2 || winner.Amount == winner.Floor)
            return winner.Amount;
        var pivot = sets.Max(set => Worth(set, offer => IsOwners(offer) ? offer.Floor : offer.Amount));
        var surplus = winners.Where(IsOwners).Sum(offer => offer.Amount - offer.Floor);
        return winner.Amount - (winner.Amount - winner.Floor) * (Worth(winners) - pivot) / surplus;
    }

    private decimal? LeastToWin(Offer offer, List<Offer[]> possible, List<Offer[]> sets)
    {
        var with = possible
            .Where(set => set.Contains(offer) && set.All(other => other == offer || other.Code == 0))
            .Max(set => (decimal?)Worth(set));
        if (with is null)
            return null;
        var least = Math.Max(
            offer.Floor,
            sets.Where(set => !set.Contains(offer)).Max(set => Worth(set)) - with.Value + offer.Amount
        );
        return least > (offer.Type == 3 ? offer.Floor : 5000) ? null : least;
    }

    /// <summary>Where several pods would tie without the preference for deals, either code is right.</summary>
    private int[] Codes(Offer loser, Offer[] winners, List<Offer[]> sets, Clash rules)
    {
        if (loser.Code != 0)
            return [loser.Code];
        var clashes = winners.Select(winner => rules.Code(loser, winner)).ToList();
        var usual =
            clashes.Contains(205) ? 205
            : clashes.Contains(209) ? 209
            : 102;
        var highest = sets.Max(set => set.Sum(offer => offer.Amount));
        var better = sets.FindAll(set =>
            set.Sum(offer => offer.Amount) == highest && highest > winners.Sum(offer => offer.Amount)
        );
        var isAboveDeal =
            _options.PreferDeals
            && !loser.IsDeal
            && winners.Any(winner => winner.IsDeal && winner.Imp == loser.Imp && winner.Amount < loser.Amount);
        var holding = better.Count(set => set.Contains(loser));
        return isAboveDeal || (holding > 0 && holding == better.Count) ? [103]
            : holding > 0 ? [103, usual]
            : [usual];
    }

    private void AssertNotice(string notice, Offer offer, int code, decimal? price, decimal? leastToWin)
    {
        var parts = notice.Split('|');
        Assert.Equal(($"{code}", offer.Currency), (parts[0], parts[3]));
        foreach (var (expected, written) in new[] { (price, parts[1]), (leastToWin, parts[2]) })
        {
            Assert.Equal(expected is null, written == "");
            if (expected is { } amount)
                Assert.Equal(
                    (double)Convert(amount, Currency, offer.Currency),
                    double.Parse(written, CultureInfo.InvariantCulture),
                    2e-6
                );
        }
    }

    private sealed record Clash(bool Domain, bool Category, bool Creative)
    {
        public int Code(Offer one, Offer other) =>
            Domain && Domains(one.Bid["adomain"]).Intersect(Domains(other.Bid["adomain"])).Any() ? 205
            : Category && Texts(one.Bid["cat"]).Intersect(Texts(other.Bid["cat"])).Any() ? 209
            : Creative
            && one.Response == other.Response
            && one.Bid["crid"] is not null
            && (string)one.Bid["crid"] == (string)other.Bid["crid"]
                ? 102
            : 0;
    }

    private sealed class Offer
    {
        public int Response,
            Index,
            Code,
            Seconds,
            Type;
        public string Seat,
            Currency;
        public JsonNode Bid,
            Imp;
        public decimal Amount,
            Floor;

        public bool IsDeal => Bid["dealid"] is not null;
    }
}
