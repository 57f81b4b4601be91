using System.Text.Json.Nodes;
using NJsonSchema;

namespace Spillover.Tests.Json;

public class SchemaTests
{
    [Fact]
    public async Task The_schema_takes_the_examples_and_what_the_engine_writes_but_no_misspelling()
    {
        var schema = await JsonSchema.FromFileAsync(Path.Combine(Root, "schema", "auction.schema.json"), Cancellation);
        var examples = Directory
            .GetFiles(Example(""), "*.json")
            .Where(file => !file.EndsWith(".model.json", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(examples);
        Assert.All(examples, file => Assert.Empty(schema.Validate(File.ReadAllText(file))));
        Auctions
            .Small.OfEveryModel()
            .Holds(100, auction => Assert.Empty(schema.Validate(AuctionJson.Serialize(auction))));
        Assert.Equal(
            Allocator.All.Select(allocator => allocator.Name),
            schema.Properties["allocator"].Enumeration.OfType<string>()
        );
        Assert.NotEmpty(schema.Validate("""{"slots":1,"ads":[],"reserv":1}"""));
    }

    /// <summary>
    /// Each field takes each value in turn. The reader also takes some that the schema needn't, such as numbers in
    /// quotes. Where a field's range depends on the model, the schema takes what any of the frames does.
    /// </summary>
    [Theory]
    [InlineData("", "{'id':'x','slots':1,'ads':[],#}")]
    [InlineData("Ad", "{'slots':1,'ads':[{'id':'a','bid':1,#}]}")]
    [InlineData(
        "ClickModel",
        "{'slots':1,'ads':[],'model':{'type':'ad-ad',#}}",
        "{'slots':1,'ads':[],'model':{'type':'neighbours',#}}"
    )]
    [InlineData("GridStep", "{'slots':1,'ads':[],'model':{'type':'neighbours','reach':[{'rows':1,'columns':1,#}]}}")]
    [InlineData(
        "Link",
        "{'slots':1,'ads':[],'model':{'type':'ad-ad','groups':[{'above':'a','below':'b','factor':1,#}]}}",
        "{'slots':1,'ads':[],'model':{'type':'neighbours','groups':[{'from':'a','to':'b','factor':1,#}]}}"
    )]
    [InlineData("OrganicResult", "{'slots':1,'ads':[],'organic':[{'id':'a',#}]}")]
    [InlineData("Rules", "{'slots':1,'ads':[],'rules':{#}}")]
    public async Task The_schema_and_the_reader_have_the_same_fields_and_take_the_same_values(
        string definition,
        params string[] frames
    )
    {
        var schema = await JsonSchema.FromFileAsync(Path.Combine(Root, "schema", "auction.schema.json"), Cancellation);
        var fields = (definition == "" ? schema : schema.Definitions[definition]).Properties.Keys;
        var readersFields = Faults(frames[0].Replace("#", "'????????????????????':1"))
            .Single()
            .Split("expected one of ")[1]
            .Split(", ");
        Assert.Equal(readersFields.Order(), fields.Order());
        foreach (var field in fields.Except(["$schema"]))
        {
            foreach (var value in "null -1 0 0.5 1 2 101 2000000000 true 'x' [] [0.5] [2] {}".Split(' '))
            {
                string[] auctions = [.. frames.Select(frame => With(frame, field, value))];
                var isRead = auctions.Any(text =>
                    Record.Exception(() => Auctioneer.Check(FromModelFile(AuctionJson.Parse(text)))) is null
                );
                Assert.True(isRead == auctions.Any(text => schema.Validate(text).Count == 0), $"{field}: {value}");
            }
        }

        static string With(string frame, string field, string value)
        {
            var auction = JsonNode.Parse(frame.Replace("#", "'#':0").Replace('\'', '"'));
            var owner = Owner(auction);
            owner.Remove("#");
            owner[field] = JsonNode.Parse(value.Replace('\'', '"'));
            return auction.ToJsonString();
        }

        static Auction FromModelFile(Auction auction) =>
            auction.Slots.IsDefault ? auction with { Slots = [1] } : auction;

        static JsonObject Owner(JsonNode node) =>
            node switch
            {
                JsonObject fields => fields.ContainsKey("#")
                    ? fields
                    : fields.Select(field => Owner(field.Value)).FirstOrDefault(found => found is not null),
                JsonArray items => items.Select(Owner).FirstOrDefault(found => found is not null),
                _ => null,
            };
    }
}
