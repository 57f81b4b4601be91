using System.Text;

namespace Spillover.Tests.Json;

public class ModelFileTests
{
    private const string Stored = """
        {'version':1,'meta':{'note':'[{\'x'},'slots':[1,0.5],
         'model':{'type':'ad-ad','window':2,'emptySlot':'resets','default':0.9,'groups':[{'above':'g','below':'g',
         'factor':0.2}],
                  'pairs':[{'above':'a','below':'b','factor':0.3},{'above':'a','below':'absent','factor':0.1}]},
         'ads':[{'id':'a','quality':0.1,'group':'g'},{'id':'a','query':'q','quality':0.2},{'id':'absent','quality':1},
         {'id':'b','group':'h'}],
         'fallbacks':[{'group':'h','quality':0.3},{'query':'q','quality':0.4},{'quality':0.5}]}
        """;

    [Fact]
    public void It_fills_in_only_what_is_left_out()
    {
        var filled = Load(Stored)
            .Apply(
                Parse(
                    "{'query':'q','model':{'window':1},'ads':[{'id':'a','bid':1},{'id':'b','bid':1},{'id':'c','bid':1},"
                        + "{'id':'d','bid':1,'quality':0.7,'group':'own'}]}"
                )
            );
        Assert.Equal(
            AuctionJson.Serialize(
                Parse(
                    """
                    {'query':'q','slots':[1,0.5],'ads':[{'id':'a','bid':1,'quality':0.2,'group':'g'},
                     {'id':'b','bid':1,'quality':0.3,'group':'h'},{'id':'c','bid':1,'quality':0.4},
                     {'id':'d','bid':1,'quality':0.7,'group':'own'}],
                     'model':{'type':'ad-ad','window':1,'emptySlot':'resets','default':0.9,'groups':[{'above':'g',
                     'below':'g','factor':0.2}],'pairs':[{'above':'a','below':'b','factor':0.3}]}}
                    """
                )
            ),
            AuctionJson.Serialize(filled with { ModelHash = null })
        );
        Assert.Equal((0.1, 0.5), (Load(Stored).Find("a", "other").Quality, Load(Stored).Find("new").Quality));
    }

    [Fact]
    public void A_model_of_another_type_takes_no_factors() =>
        Assert.Equal(
            new ClickModel { Type = ClickModelType.Position },
            Load(Stored).Apply(Parse("{'model':{'type':'position'},'ads':[]}")).Model
        );

    [Fact]
    public void It_reads_back_as_it_was_written()
    {
        var text = Load(Stored).Serialize();
        Assert.Equal(text, ModelFile.Parse(Encoding.UTF8.GetBytes(text)).Serialize());
        Assert.Equal("[{\"x", ModelFile.Parse(Encoding.UTF8.GetBytes(text)).Meta.Value.GetProperty("note").GetString());
    }

    [Fact]
    public void A_matrix_is_cut_to_the_auctions_ads()
    {
        var file = Load(
            "{'version':1,'slots':2,'ads':[{'id':'a'},{'id':'b'},{'id':'c'}],"
                + "'model':{'type':'ad-ad','matrix':[[0,0.1,0.2],[0.3,0,0.4],[0.5,0.6,0]]}}"
        );
        Assert.Equal(
            [0, 0.5, 0.2, 0],
            file.Apply(Parse("{'ads':[{'id':'c','bid':1},{'id':'a','bid':1}]}")).Model.Matrix.SelectMany(row => row)
        );
        Assert.Contains(
            "no row",
            Assert.Throws<InvalidAuctionException>(() => file.Apply(Parse("{'ads':[{'id':'z','bid':1}]}"))).Message
        );
    }

    [Theory]
    [InlineData("{}", "version: is required")]
    [InlineData("{'version':4,'news':1}", "version: is 4, but this release reads versions 1 to 3")]
    [InlineData("{'version':1,'ads':[{'id':'a','quality':2}]}", "ads[0].quality: must be from 0 to 1")]
    [InlineData("{'version':1,'ads':[{'id':'a'},{'id':'a'}]}", "ads[1]: has the id and query of an earlier entry")]
    [InlineData("{'version':1,'ads':[{'id':'a','bid':1}]}", "ads[0].bid: is not a field")]
    public void A_bad_file_ends_the_command_with_its_fault(string text, string fault)
    {
        using var folder = new Folder();
        var call = Command(
            "run",
            Example("search.json"),
            "--model",
            folder.Write("model.json", text.Replace('\'', '"'))
        );
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(fault, call.Error);
    }

    private static ModelFile Load(string text) => ModelFile.Parse(Encoding.UTF8.GetBytes(text.Replace('\'', '"')));
}
