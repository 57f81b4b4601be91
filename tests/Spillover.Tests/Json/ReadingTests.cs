using System.Globalization;
using System.Text;
using CsCheck;
using Spillover.Json;

namespace Spillover.Tests.Json;

public class ReadingTests
{
    private const string Clean =
        "{'id':'7','slots':[1,1],'reserve':0.5,'ads':[{'id':'12','bid':2.5,'quality':0.1,'group':'café'}],"
        + "'model':{'type':'ad-ad','emptySlot':'resets'}}";

    [Fact]
    public void An_auction_reads_back_as_it_was_written() =>
        Auctions
            .Any.OfEveryModel()
            .Holds(300, auction =>
            {
                var again = AuctionJson.Parse(AuctionJson.Serialize(auction));
                Assert.Equal(AuctionJson.Serialize(Run(auction)), AuctionJson.Serialize(Run(again)));
            });

    [Fact]
    public void Every_field_is_written_as_it_was_read()
    {
        var json = """
            {"id":"x","query":"q","slots":[1,0.5],"reserve":0.1,
            "ads":[{"id":"a","bid":2,"quality":0.5,"reserve":1,"group":"g","advertiser":"p","duration":6,
            "continuation":0.5,
            "weight":2,"value":0.5,"slots":[1],"tags":["t"],"meta":1}],
            "organic":[{"id":"o","quality":0.5,"group":"g","continuation":0.5,"value":3,"meta":1}],
            "model":{"type":"ad-ad","window":2,"emptySlot":"resets","default":0.9,
            "groups":[{"above":"g","below":"g","factor":0.4}],"pairs":[{"above":"a","below":"a","factor":0.3}]},
            "rules":{"maxPerAdvertiser":1,"maxPerGroup":2,"minGroupDistance":3,"maxDuration":30,
            "maxPerTag":4,"maxAds":5,"minAdDistance":6,"adSlots":[1,2]},
            "allocator":"rank","pricing":"first-price","seed":7,"timeLimitMs":50,
            "delta":0.1,"epsilon":0.2,"repeats":3,"derandomize":true,"meta":[2]}
            """.ReplaceLineEndings("");
        Assert.Equal(json, AuctionJson.Serialize(AuctionJson.Parse(json)));
    }

    [Theory]
    [InlineData(
        "{'ID':7,'Slots':2,'RESERVE':'0.5','ads':[{'Id':12,'bid':' 2.5 ','quality':1e-1,'group':'caf\\u00e9',}],"
            + "'model':{'TYPE':'Ad-Ad','emptyslot':'RESETS'}}"
    )]
    [InlineData(
        "\uFEFF// note\r\n{'$schema':'x','id':'7','slots':2.0,'reserve':0.5,'query':null,'ads':[{'id':'12','bid':2.5,"
            + "'quality':0.1,'group':'café'}],'model':{'type':'ad-ad','emptySlot':'resets'}}"
    )]
    public void What_people_write_reads_as_the_clean_text(string json) =>
        Assert.Equal(AuctionJson.Serialize(Parse(Clean)), AuctionJson.Serialize(Parse(json)));

    [Fact]
    public void The_short_way_to_read_a_number_equals_the_long_way() =>
        Gen.Select(Gen.Long[0, 99_999_999_999_999], Gen.Int[0, 14], Gen.Int[0, 13])
            .Holds(5000, (digits, scale, shift) =>
            {
                var text = new decimal(
                    (int)(digits >> (3 * shift)),
                    (int)(digits >> (3 * shift) >> 32),
                    0,
                    false,
                    (byte)scale
                ).ToString(CultureInfo.InvariantCulture);
                Assert.True(Numbers.TryDouble(Encoding.UTF8.GetBytes(text), out var binary));
                Assert.True(Numbers.TryDecimal(Encoding.UTF8.GetBytes(text), out var exact));
                Assert.Equal(
                    (
                        double.Parse(text, CultureInfo.InvariantCulture),
                        decimal.Parse(text, CultureInfo.InvariantCulture)
                    ),
                    (binary, exact)
                );
            });

    [Fact]
    public void Meta_returns_unchanged()
    {
        var json = AuctionJson.Serialize(
            Run(
                "{'meta':{'A':[1.50, null,\n'x']},'slots':1,'ads':[{'id':'a','bid':1,"
                    + "'meta':12345678901234567890123456789012}]}"
            )
        );
        Assert.Contains("\"meta\":{\"A\":[1.50,null,\"x\"]}", json);
        Assert.Contains("\"meta\":12345678901234567890123456789012", json);
    }

    [Fact]
    public void Every_fault_is_reported_at_once() =>
        Assert.Equal(
            [
                "reserv: is not a field; did you mean 'reserve'?",
                "ads[0].bid: must be a finite number, not 'NaN'",
                "ads[1].quality: is given twice",
                "ads[2]: must be an ad, which is an object, not '3'",
                "ads[3].bid: is required",
                "slots[1]: must be from 0 to 1, not 1.5",
                "ads[1].bid: must be 0 or more, not -1",
                "ads[0].quality: is missing; give quality on all ads or on none",
                "model.window: must be 1 or more, not 0",
                "model.pairs[0].factor: must be from 0 to 1, not 1.2",
                "ads[1].id: 'a' is the id of an earlier ad too",
                "model.pairs[0].below: no ad has the id 'z'",
            ],
            Faults(
                """
                {'slots':[1,1.5],'reserv':1,
                 'ads':[{'id':'a','bid':NaN},{'id':'a','bid':-1,'quality':0.5,'Quality':0.2},3,{'id':'d','quality':1}],
                 'model':{'type':'ad-ad','window':0,'pairs':[{'above':'a','below':'z','factor':1.2}]}}
                """
            )
        );

    [Theory]
    [InlineData("'model':{'type':'casade'}", "model.type: 'casade' is unknown; did you mean 'cascade'?")]
    [InlineData("'model':{'type':'cascade'}", "ads[0].continuation: is required")]
    [InlineData("'model':{'type':'slot-ad'}", "ads[0].continuation: is required")]
    [InlineData("'model':{'default':0.5}", "model.default: belongs to the ad-ad model")]
    [InlineData(
        "'model':{'type':'ad-ad','matrix':[[0]],'default':1}",
        "model.default: can't stand beside model.matrix"
    )]
    [InlineData("'model':{'type':'ad-ad','matrix':[]}", "model.matrix: has 0 rows for 1 ads")]
    [InlineData("'model':{'type':'ad-ad','matrix':[[1,1]]}", "model.matrix[0]: has 2 factors")]
    [InlineData(
        "'model':{'type':'ad-ad','groups':[{'above':'x','below':'y','factor':1},{'above':'x','below':'y','factor':1}]}",
        "model.groups[1]: 'x' above 'y' is given twice"
    )]
    [InlineData("'model':{'type':'ad-ad','groups':[{'above':'x','below':'y'}]}", "model.groups[0].factor: is required")]
    [InlineData("'reserve':'1,5'", "reserve: must be a finite number, not '1,5'")]
    [InlineData("'reserve':-1", "reserve: must be 0 or more")]
    [InlineData("'seed':1.5", "seed: must be a whole number")]
    [InlineData("'timeLimitMs':0", "timeLimitMs: must be above 0")]
    [InlineData("'rules':{'maxPerGroup':0}", "rules.maxPerGroup: must be 1 or more")]
    [InlineData("'id':'\\ud800'", "id: has a \\u escape that is half of a character")]
    [InlineData("'meta':['\\ud800']", "meta: has a \\u escape that is half of a character")]
    [InlineData("'reserve' 1", "not valid JSON at line 1, column")]
    public void A_fault_names_its_place_and_cause(string field, string fault) =>
        Assert.StartsWith(fault, Assert.Single(Faults($"{{'slots':2,'ads':[{{'id':'a','bid':1}}],{field}}}")));

    [Fact]
    public void Damaged_text_is_run_or_refused_and_never_crashes()
    {
        var clean = File.ReadAllBytes(Example("search.json"));
        var letters = "{}[]\",:\\-e0n9 \u00ff"u8.ToArray();
        Gen.Select(Gen.Int[0, clean.Length - 1], Gen.Int[0, letters.Length - 1].Select(i => letters[i]))
            .Array[1, 3]
            .Holds(3000, changes =>
            {
                var text = clean.ToArray();
                foreach (var (at, letter) in changes)
                    text[at] = letter;
                var error = Record.Exception(() => Run(AuctionJson.Parse(text)));
                Assert.True(error is null or InvalidAuctionException { Errors.Length: > 0 }, error?.ToString());
            });
    }
}
