using System.Text;
using System.Text.Json;
using Spillover.OpenRtb;
using static Spillover.Tests.OpenRtb.Pods;

namespace Spillover.Tests.OpenRtb;

public class PodTests
{
    private const string One = "{'id':'1','video':{'maxduration':30}}";

    [Fact]
    public void The_best_pod_is_found_where_filling_by_price_goes_wrong()
    {
        var dynamic = Envelope(
            "{'id':'1','video':{'maxseq':2,'poddedupe':[1,2]}}",
            Each(
                "'id':'a','price':10,'cat':['x'],'adomain':['p']",
                "'id':'b','price':9,'cat':['x'],'adomain':['q']",
                "'id':'c','price':8,'cat':['y'],'adomain':['p']",
                "'id':'d','price':2",
                "'id':'e','price':1"
            ),
            ",'at':1"
        );
        Assert.Equal("b=9 c=8 | 205 102 102", Brief(Fill(dynamic)));
        var structured = Envelope(
            "{'id':'1','video':{'podid':'p'}},{'id':'2','video':{'podid':'p'}}",
            Each("'id':'a','price':10,'cat':['x']", "'id':'b','price':9", "'id':'c','impid':'2','price':8,'cat':['x']"),
            ",'at':1"
        );
        Assert.Equal("b=9 c=8 | 209", Brief(Fill(structured, new PodOptions { Dedupe = Dedupe.Category })));
    }

    [Fact]
    public void The_least_bid_to_win_is_the_best_rivals_even_for_a_bid_under_the_floor()
    {
        var result = Fill(
            Envelope(
                "{'id':'1','bidfloor':0.85}",
                Each([
                    .. "1.00 0.90 0.80"
                        .Split(' ')
                        .Select(price =>
                            $"'price':{price},'nurl':'${{AUCTION_MIN_TO_WIN}}','lurl':'${{AUCTION_MIN_TO_WIN}}'"
                        ),
                ])
            )
        );
        Assert.Equal(
            ["0.9", "1", "1"],
            result.Losses.Select(loss => loss.LossNotice).Prepend(result.Pods[0].Ads[0].WinNotice)
        );
    }

    [Fact]
    public void Macros_are_filled_in_once_and_a_bidders_text_stays_text()
    {
        const string All =
            "${AUCTION_ID} ${AUCTION_IMP_ID} ${AUCTION_SEAT_ID} ${AUCTION_AD_ID} ${AUCTION_BID_ID} ${AUCTION_PRICE} "
            + "${AUCTION_CURRENCY} ${AUCTION_MBR} ${AUCTION_LOSS} [${AUCTION_IMP_TS}] ${GDPR} ${AUCTION_PRICE:B64} "
            + "${AUCTION_";
        var result = Fill(
            Envelope(
                "{'id':'1'}",
                [
                    Response(
                        $"'price':4,'adid':']]><a>&${{AUCTION_ID}}','adm':'{All}','burl':'${{AUCTION_PRICE}}'",
                        ",'bidid':'é 1'"
                    ),
                    Response($"'price':1,'lurl':'{All}'"),
                ]
            )
        );
        Assert.Equal(
            "r 1 s %5D%5D%3E%3Ca%3E%26%24%7BAUCTION_ID%7D %C3%A9%201 1 USD 0.25 0 [] ${GDPR} ${AUCTION_PRICE:B64} "
                + "${AUCTION_",
            result.Pods[0].Ads[0].Markup
        );
        Assert.Equal("1", result.Pods[0].Ads[0].BillingNotice);
        Assert.StartsWith("r 1 s    USD  102 [] ", result.Losses[0].LossNotice);
        Assert.Equal(
            ["responses[0].seatbid[0].bid[0].adm", "responses[1].seatbid[0].bid[0].lurl"],
            result.Warnings.Select(warning => warning.Path)
        );

        var swollen = Fill(
            Envelope(
                "{'id':'1'}",
                Each(
                    $"'price':1,'adid':'{new string('é', 500)}',"
                        + $"'nurl':'{string.Concat(Enumerable.Repeat("${AUCTION_AD_ID}", 99))}'"
                )
            )
        );
        Assert.Equal((null, 1), (swollen.Pods[0].Ads[0].WinNotice, swollen.Warnings.Length));
    }

    [Theory]
    [InlineData("{'EUR':{'USD':2},'USD':{'EUR':0.25}}", "EUR", "2")]
    [InlineData("{'USD':{'EUR':0.25}}", "eur", "4")]
    [InlineData("{'CHF':{'EUR':7},'GBP':{'EUR':2,'USD':6},'JPY':{'EUR':1,'USD':1}}", "EUR", "3")]
    [InlineData("{'USD':{'GBP':0.5}}", "EUR", "10")]
    [InlineData("{'USD':{'EUR':0.85}}", "EUR", "1.176471")]
    public void A_rate_is_direct_else_inverse_else_through_a_base_and_the_requests_come_first(
        string rates,
        string currency,
        string price
    )
    {
        var options = new PodOptions
        {
            Rates = CurrencyRates.Parse("""{"dataAsOf":"x","conversions":{"EUR":{"USD":10}}}"""u8),
        };
        var result = Fill(
            Envelope(
                "{'id':'1'}",
                [Response("'id':'a','price':1,'nurl':'${AUCTION_PRICE}'", $",'cur':'{currency}'")],
                $",'at':1,'ext':{{'prebid':{{'currency':{{'rates':{rates}}}}}}}"
            ),
            options
        );
        Assert.Equal(($"a={price} |", "1"), (Brief(result), result.Pods[0].Ads[0].WinNotice));
    }

    [Theory]
    [InlineData("USD", "EUR", "1", "EUR", "1")]
    [InlineData("EUR", "USD", "1", "EUR", "0.85")]
    [InlineData("USD", "EUR", "0.85", "USD", "1")]
    [InlineData("JPY", "EUR", "0.85", "USD", "1")]
    [InlineData("EUR", "JPY", "1000.1", "JPY", "1000.1")]
    public void A_bid_at_its_floor_enters_in_any_currencies_and_one_just_under_it_does_not(
        string auction,
        string ofBid,
        string price,
        string ofFloor,
        string floor
    )
    {
        PodResult At(decimal bid) =>
            Fill(
                Envelope(
                    $"{{'id':'1','bidfloor':{floor},'bidfloorcur':'{ofFloor}'}}",
                    [
                        Response(
                            FormattableString.Invariant($"'price':{bid},'nurl':'${{AUCTION_PRICE}}'"),
                            $",'cur':'{ofBid}'"
                        ),
                    ],
                    $",'cur':['{auction}'],'ext':{{'prebid':{{'currency':{{'rates':{{'USD':{{'EUR':0.85,"
                        + "'JPY':151.3}}}}}"
                )
            );
        Assert.Equal(price, At(decimal.Parse(price, null)).Pods[0].Ads[0].WinNotice);
        Assert.Equal("| 100", Brief(At(decimal.Parse(price, null) - 1e-9m)));
    }

    [Theory]
    [InlineData("{'id':'1','video':{'poddur':40}}", 40)]
    [InlineData("{'id':'1','video':{'poddur':40,'maxduration':60}}", 40)]
    [InlineData("{'id':'1','video':{'poddur':40,'rqddurs':[15,30,60]}}", 30)]
    [InlineData("{'id':'1','audio':{'maxduration':20}}", 20)]
    [InlineData("{'id':'1','video':{}}", null)]
    public void A_bid_without_a_length_counts_as_the_longest_with_a_warning(string imp, int? seconds)
    {
        var result = Fill(Envelope(imp, Each("'price':1,'dur':0,'ext':{'duration':'soon'}")));
        Assert.Equal(
            (seconds, "responses[0].seatbid[0].bid[0].dur"),
            (result.Pods[0].Ads[0].Duration, result.Warnings.Single().Path)
        );
    }

    [Theory]
    [InlineData("7", 3)]
    [InlineData("'text'", 3)]
    [InlineData("{'id':'r','seatbid':{}}", 3)]
    [InlineData("{'id':'r','seatbid':[[]]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':3}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[null]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9}]}],'cur':[]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9}],'seat':{}}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':NaN}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':1e10}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9,'price':8}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9,'dur':15.5}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9,'dur':-1}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':9,'adomain':[{}],'ext':{}}]}]}", 3)]
    [InlineData("{'id':'r','seatbid':[{'bid':[{'impid':'1','price':null}]}]}", 9)]
    [InlineData("null", null)]
    [InlineData("{'id':'r','nbr':2,'seatbid':[]}", null)]
    public void A_malformed_response_loses_and_the_rest_still_run(string response, int? code) =>
        Assert.Equal(
            $"a=0 | {code}".Trim(),
            Brief(Fill(Envelope(One, [response, Response("'id':'a','price':1,'dur':5")])))
        );

    [Fact]
    public void So_does_a_body_that_is_not_JSON()
    {
        string[] bodies = ["", "<html>", Response("'price':9;'price':8")[..^3], Response("'id':'a','price':1")];
        var result = PodAuctioneer.RunBodies(
            """{"id":"r","imp":[{"id":1}]}"""u8.ToArray(),
            bodies.Select(body => (ReadOnlyMemory<byte>)Encoding.UTF8.GetBytes(body.Replace('\'', '"'))),
            null,
            Cancellation
        );
        Assert.Equal("a=0 | 3 3 3", Brief(result));
        Assert.Equal([1, 2, 2], result.Losses.Select(loss => loss.Bid.Response));
    }

    [Fact]
    public void A_body_may_have_comments()
    {
        var body = Encoding.UTF8.GetBytes($"/* from a log */ {Response("'id':'a','price':1")}".Replace('\'', '"'));
        Assert.Equal(
            "a=0 |",
            Brief(PodAuctioneer.RunBodies("""{"id":"r","imp":[{"id":1}]}"""u8.ToArray(), [body], null, Cancellation))
        );
    }

    [Fact]
    public void Untidy_text_reads_as_the_clean_does()
    {
        var deep = new string('[', 5000) + new string(']', 5000);
        var untidy = $$$"""
            {"Responses":[{"seatbid":[{"Bid":[{"ID":1,"impid":1,"Price":"2.50","dur":15.0,
             "adomain":"HTTP://Ads.Example:80/x","c\u0061t":["IAB1",null],"dealid":"","ext":{{{deep}}},
             "adm":"é\ud83d \\ud83d"},],"seat":7}],"id":"r"},
                          {"id":"r","seatbid":[{"bid":[{"impid":"1","price":9,"dur":"15",
                          "adomain":["x.bad.example."]}]}]}], // a comment
             "source":1,"request":{"id":"r","AT":"1","badv":"https://BAD.example/","x":{"y":[]},
             "ext":3,"imp":[{"id":1,"BidFloor":"2.5","video":{"maxduration":"30"},"pmp":{"private_auction":false}}]}}
            """;
        foreach (
            var bytes in (byte[][])
                [
                    Encoding.UTF8.GetBytes(untidy),
                    Encoding.Latin1.GetBytes(untidy),
                    [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(untidy)],
                    Encoding.Unicode.GetBytes(untidy),
                ]
        )
        {
            var result = PodAuctioneer.Run(bytes, null, Cancellation);
            Assert.Equal(
                ("1=2.5 | 205", "é\ufffd \\ud83d", "7"),
                (Brief(result), result.Pods[0].Ads[0].Markup, result.Pods[0].Ads[0].Bid.Seat)
            );
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public void Each_of_many_names_stays_its_own_however_often_and_however_it_is_written()
    {
        var numbers = Enumerable.Range(0, 1800).Select(i => i * 7 % 600).ToList();
        var bids = numbers.Select((number, i) =>
        {
            var others = i % 4 == 0 ? "'',null,'other.example'," : "";
            var letter = i % 7 == 0 ? @"\u0061" : "a";
            return $"'price':1,'dur':5,'adomain':[{others}'{letter}{number}.example']";
        });
        var blocked = string.Join(',', Enumerable.Range(0, 300).Select(i => $"'a{2 * i}.example'"));
        var result = Fill(
            Envelope("{'id':'1','bidfloor':2}", [Response(string.Join(';', bids))], $",'badv':[{blocked}]")
        );
        Assert.Equal(
            numbers.Select(number =>
                number % 2 == 0 ? $"'a{number}.example' is blocked by badv" : "it is under the floor"
            ),
            result.Losses.Select(loss => loss.Reason)
        );
    }

    [Theory]
    [InlineData("[]", "")]
    [InlineData("{'request':", "")]
    [InlineData("{'id':'r','imp':[]}", "request responses")]
    [InlineData("{'request':3,'responses':[]}", "request")]
    [InlineData("{'request':{'imp':[]},'response':[]}", "responses request.imp request.id")]
    [InlineData(
        "{'request':{'id':'r','imp':[{'id':'1','bidfloor':-1},{'id':'1','video':{'minduration':9,'maxduration':5,"
            + "'poddur':'x'}},3]},'responses':[]}",
        "request.imp[2] request.imp[0].bidfloor request.imp[1].video.poddur request.imp[1].video.minduration "
            + "request.imp[1].id"
    )]
    [InlineData(
        "{'request':{'id':'r','imp':[{'id':'1','video':{'podid':'p','maxseq':2}},"
            + "{'id':'2','video':{'podid':'p','poddur':9}}]},'responses':[]}",
        "request.imp[1].video.podid"
    )]
    [InlineData(
        "{'request':{'id':'r','imp':[{'id':'1','bidfloor':1,'bidfloor':2,'pmp':{'deals':[{'id':'d','at':3},"
            + "{'id':'d'}]}}]},'responses':[]}",
        "request.imp[0].bidfloor request.imp[0].pmp.deals[0].bidfloor request.imp[0].pmp.deals[1].id"
    )]
    [InlineData(
        "{'request':{'id':'r','imp':[{'id':'1'}],'ext':{'prebid':{'currency':{'rates':{'USD':{'EUR':0}}}}}},"
            + "'responses':[]}",
        "request.ext.prebid.currency.rates.USD.EUR"
    )]
    public void A_bad_request_is_refused_with_all_its_faults(string input, string paths) =>
        Assert.Equal(
            paths,
            string.Join(
                ' ',
                Assert
                    .Throws<InvalidAuctionException>(() => Fill(input.Replace('\'', '"')))
                    .Errors.Select(error => error.Path)
            )
        );

    [Theory]
    [InlineData("'video':{'poddedupe':[4]}", "", "request.imp[0].video.poddedupe")]
    [InlineData("'video':{'slotinpod':3}", "", "request.imp[0].video.slotinpod")]
    [InlineData("'video':{'maxextended':-1}", "", "request.imp[0].video.maxextended")]
    [InlineData("'video':{'sequence':1}", "", "request.imp[0].video.sequence")]
    [InlineData("'video':{'maxseq':0}", "", "request.imp[0].video.maxseq")]
    [InlineData("'video':{'ext':{'adpod':{}}}", "", "request.imp[0].video.ext.adpod")]
    [InlineData("'video':{},'banner':{}", "", "request.imp[0].banner")]
    [InlineData("'qty':{'multiplier':2}", "", "request.imp[0].qty")]
    [InlineData("'pmp':{'deals':[{'id':'d','guar':1}]}", "", "request.imp[0].pmp.deals[0].guar")]
    [InlineData("'x':1", ",'at':501", "request.at")]
    [InlineData("'x':1", ",'allimps':1", "request.allimps")]
    [InlineData("'x':1", ",'wlangb':['en']", "request.wlangb")]
    [InlineData(
        "'x':1",
        ",'ext':{'prebid':{'bidadjustmentfactors':{'s':0.9}}}",
        "request.ext.prebid.bidadjustmentfactors"
    )]
    [InlineData("'x':1", ",'badv':['a.example']", "responses[0].seatbid[0].bid[0].adomain")]
    [InlineData("'x':1", ",'bcat':['1'],'cattax':6", "responses[0].seatbid[0].bid[0].cattax")]
    [InlineData("'x':1", ",'wlang':['en']", "responses[0].seatbid[0].bid[0].language")]
    public void What_is_not_enforced_is_warned_of(string ofImp, string ofRequest, string path)
    {
        var result = Fill(
            Envelope($"{{'id':'1',{ofImp}}}", Each("'id':'a','price':1,'dur':5,'cat':['IAB1']"), ofRequest)
        );
        Assert.Equal(("a=0 |", path), (Brief(result), result.Warnings.Single().Path));
    }

    [Fact]
    public void Limits_are_named_and_those_that_one_bid_can_pass_cost_only_that_bid()
    {
        static string Refusal(string input) => Assert.Throws<InvalidAuctionException>(() => Fill(input)).Message;
        static string Bids(int count, string more = "") =>
            Response(string.Join(';', Enumerable.Repeat($"'price':1,'dur':1{more}", count)));
        Assert.Equal(9999, Fill(Envelope(One, [Bids(10_000)])).Losses.Length);
        Assert.Contains("10,000 bids", Refusal(Envelope(One, [Bids(10_000), Bids(1)])));
        Assert.Contains(
            "1,000 items",
            Refusal(Envelope(string.Join(',', Enumerable.Range(0, 1001).Select(i => $"{{'id':{i}}}")), []))
        );
        Assert.Contains("16 MiB", Refusal(Envelope(One, []).PadRight(PodAuctioneer.MaxBytes + 1)));

        var many = $",'cat':[{string.Join(',', Enumerable.Range(0, 40))}]";
        Assert.Equal(
            "=1 |",
            Brief(Fill(Envelope(One, [Bids(1, many)], ",'at':1"), new PodOptions { Dedupe = Dedupe.Category }))
        );
        Assert.Equal(
            "=1 | 3 3 3",
            Brief(
                Fill(
                    Envelope(One, [Bids(2, many), Bids(1), Bids(1, $",'id':'{new string('x', 1025)}'")], ",'at':1"),
                    new PodOptions { Dedupe = Dedupe.Category }
                )
            )
        );
        var crowded = Fill(Envelope("{'id':'1','video':{'poddur':500}}", [Bids(101)]));
        Assert.Equal((100, false, 1), (crowded.Pods[0].Ads.Length, crowded.Pods[0].Optimal, crowded.Warnings.Length));
        Assert.Equal("the pod, which is not proved best, is without it", crowded.Losses.Single().Reason);
    }

    [Fact]
    public void Deals_are_preferred_even_to_the_highest_price_there_can_be()
    {
        var input = Envelope(
            "{'id':'1','pmp':{'deals':[{'id':'d','bidfloor':0.5}]}}",
            Each("'price':1e9", "'id':'a','price':700,'dealid':'d'", "'price':600,'dealid':'d'")
        );
        var result = Fill(input, new PodOptions { PreferDeals = true });
        Assert.Equal(("a", LossCode.LostToDeal), (result.Pods[0].Ads[0].Bid.Id, result.Losses[0].Code));
        Assert.Equal(600, (double)result.Pods[0].Ads[0].Price, 1e-5);
    }

    [Fact]
    public void A_deal_is_preferred_to_all_the_open_bids_that_it_displaces()
    {
        var open = Enumerable.Repeat("'price':10,'dur':15", 4);
        var input = Envelope(
            "{'id':'1','video':{'poddur':60},'pmp':{'deals':[{'id':'d'}]}}",
            Each(["'id':'deal','price':1,'dur':60,'dealid':'d'", .. open])
        );

        var result = Fill(input, new PodOptions { PreferDeals = true });

        Assert.Equal("deal", result.Pods[0].Ads.Single().Bid.Id);
    }

    [Fact]
    public void With_no_time_the_pod_still_obeys_its_rules_and_claims_nothing()
    {
        var bids = Enumerable
            .Range(0, 300)
            .Select(i =>
                $"'price':{100 + i * 7 % 31},'dur':{7 + i % 23},'cat':[{i % 17},{i % 13 + 20}],"
                    + "'lurl':'${AUCTION_MIN_TO_WIN}'"
            );
        var result = Fill(
            Envelope("{'id':'1','video':{'poddur':120,'poddedupe':[2]}}", Each([.. bids])),
            new PodOptions { TimeLimit = TimeSpan.FromTicks(1) }
        );
        Assert.True(result.Pods[0] is { TimedOut: true, Truthful: false });
        Assert.InRange(result.Pods[0].Ads.Sum(ad => ad.Duration.Value), 1, 120);
        Assert.All(result.Losses, loss => Assert.Equal("", loss.LossNotice));
        Assert.Contains("ran out of time", result.Warnings.Single().Message);
    }

    [Fact]
    public void System_Text_Json_writes_a_result_as_the_command_does() =>
        Assert.True(
            JsonElement.DeepEquals(
                JsonElement.Parse(Command("pod", Example("pods/openrtb.json")).Output),
                JsonSerializer.SerializeToElement(Fill(File.ReadAllText(Example("pods/openrtb.json"))))
            )
        );
}
