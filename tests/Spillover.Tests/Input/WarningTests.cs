using System.Text;

namespace Spillover.Tests.Input;

public class WarningTests
{
    private const string Sheds = """
        {'version':1,'slots':[1],'fallbacks':[{'quality':0.1},{'group':'Garden','quality':0.3}],
         'ads':[{'id':'shed','quality':0.1},{'id':'shed','query':'Garden Shed','quality':0.2},
         {'id':'103.0','quality':0.9},{'id':'7','quality':0.8}]}
        """;

    [Fact]
    public void The_examples_have_none()
    {
        foreach (var name in (string[])["search.json", "shop.json", "feed.json", "video.json"])
            Assert.DoesNotContain("warnings", Command("run", Example(name)).Output);
    }

    [Theory]
    [InlineData("'continuation':0.1", "", "NoEffect ads[].continuation")]
    [InlineData("'continuation':[0.1]", "'model':{'type':'ad-ad'},", "NoEffect ads[].continuation")]
    [InlineData("", "'model':{'window':2,'emptySlot':'resets'},", "NoEffect model.window, NoEffect model.emptySlot")]
    [InlineData(
        "'group':'x'",
        "'model':{'type':'ad-ad','groups':[{'above':'y','below':'y','factor':0}]},",
        "NoEffect model.groups"
    )]
    [InlineData(
        "",
        "'rules':{'maxPerAdvertiser':1,'maxPerGroup':1},",
        "NoEffect rules.maxPerAdvertiser, NoEffect rules.maxPerGroup"
    )]
    [InlineData(
        "",
        "'rules':{'minGroupDistance':2,'maxDuration':60},",
        "NoEffect rules.minGroupDistance, NoEffect rules.maxDuration"
    )]
    [InlineData("'group':'x'", "'rules':{'minGroupDistance':1},", "NoEffect rules.minGroupDistance")]
    [InlineData("'duration':30", "'rules':{'maxDuration':60},", "MissingValue ads[].duration")]
    [InlineData("", "'delta':0.5,'repeats':2,", "NoEffect delta, NoEffect repeats")]
    [InlineData("", "'allocator':'color-coding','repeats':2,", "")]
    [InlineData("'group':'IAB2,IAB13'", "'rules':{'maxPerGroup':1},", "OddName ads[].group")]
    [InlineData(
        "'group':'Home, Garden'",
        "'model':{'type':'ad-ad','groups':[{'above':'Home, Garden','below':'y','factor':0}]},",
        ""
    )]
    [InlineData("'advertiser':'Acme, Inc'", "", "")]
    [InlineData("'advertiser':'N/A'", "", "MissingValue ads[].advertiser")]
    [InlineData(
        "'group':'Cars'",
        "'model':{'type':'ad-ad','groups':[{'above':'cars','below':'Cars','factor':0}]},",
        "LookAlike ads[].group"
    )]
    public void What_is_probably_not_meant_gets_one(string ofAd, string ofAuction, string expected)
    {
        var auction = Parse($"{{'slots':2,{ofAuction}'ads':[{{'id':'b','bid':1}},{{'id':'a','bid':1,{ofAd}}}]}}");
        Assert.Equal(expected, Kinds(Run(auction).Warnings));
        Assert.Equal(expected, Kinds(Auctioneer.Check(auction)));
    }

    [Theory]
    [InlineData("garden shed", "Garden  Shed.", true)]
    [InlineData("garden shed", " garden\u00A0shed\u200B", true)]
    [InlineData("cars", "ＣＡＲＳ", true)]
    [InlineData("café", "cafe\u0301", true)]
    [InlineData("кофе", "Кофе", true)]
    [InlineData("7", "007", true)]
    [InlineData("7", "7.00", true)]
    [InlineData("7", "70", false)]
    [InlineData("müller", "möller", false)]
    [InlineData("a[", "a{", false)]
    public void Names_that_only_look_alike_stay_apart_and_are_both_named(string one, string other, bool alike)
    {
        var outcome = Run(
            new Auction { Slots = [1], Ads = [new("a", 5) { Advertiser = one }, new("b", 4) { Advertiser = other }] }
        );
        Assert.Equal(4, outcome.Slots[0].Price);
        Assert.Equal(
            alike,
            outcome.Warnings.Any(warning =>
                warning.Message.Contains($"'{one}'") && warning.Message.Contains($"'{other}'")
            )
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("  ")]
    public void A_blank_advertiser_is_none(string blank) =>
        Assert.Equal(
            4,
            Run(
                $"{{'slots':1,'ads':[{{'id':'a','bid':5,'advertiser':'{blank}'}},"
                    + $"{{'id':'b','bid':4,'advertiser':'{blank}'}},{{'id':'c','bid':1}}]}}"
            )
                .Slots[0]
                .Price
        );

    [Theory]
    [InlineData("{'ads':[{'id':'shed','bid':1}],'query':'other'}", "")]
    [InlineData("{'ads':[{'id':'shed','bid':1},{'id':'new','bid':1,'quality':0.5}]}", "")]
    [InlineData("{'ads':[{'id':'shed','bid':1},{'id':'new','bid':1}]}", "doesn't know the ad 'new'")]
    [InlineData("{'ads':[{'id':'x','bid':1,'quality':1},{'id':'y','bid':1,'quality':1}]}", "knows none of the ads")]
    [InlineData(
        "{'ads':[{'id':'shed','bid':1}],'query':'garden shed'}",
        "'garden shed' looks like the model file's 'Garden Shed'"
    )]
    [InlineData("{'ads':[{'id':'shed','bid':1,'group':'garden'}]}", "'garden' looks like the model file's 'Garden'")]
    [InlineData(
        "{'ads':[{'id':'7','bid':1},{'id':'Shed','bid':1,'quality':1}]}",
        "'Shed' looks like the model file's 'shed'"
    )]
    public void A_model_file_tells_what_it_does_not_know(string auction, string expected)
    {
        var warnings = Run(Load(Sheds).Apply(Parse(auction))).Warnings;
        if (expected == "")
            Assert.Empty(warnings);
        else
            Assert.Contains(expected, Assert.Single(warnings).Message);
    }

    [Fact]
    public void An_id_that_a_data_frame_wrote_as_a_fraction_is_the_same_id()
    {
        var filled = Load(Sheds).Apply(Parse("{'ads':[{'id':103,'bid':1},{'id':7.0,'bid':1}]}"));
        Assert.Equal([0.9, 0.8], filled.Ads.Select(ad => ad.Quality));
        Assert.Empty(filled.Warnings);
        var paired = Load("{'version':1,'model':{'type':'ad-ad','pairs':[{'above':'1.0','below':'2','factor':0.5}]}}");
        Assert.Equal(
            new Link("1", "2.0", 0.5),
            Assert.Single(paired.Apply(Parse("{'ads':[{'id':1,'bid':1},{'id':2.0,'bid':1}]}")).Model.Pairs)
        );
    }

    private static string Kinds(IEnumerable<AuctionWarning> warnings) =>
        string.Join(", ", warnings.Select(warning => $"{warning.Kind} {warning.Path}"));

    private static ModelFile Load(string text) => ModelFile.Parse(Encoding.UTF8.GetBytes(text.Replace('\'', '"')));
}
