using NJsonSchema;

namespace Spillover.Tests.Json;

public class SchemaTests
{
    [Fact]
    public async Task The_schema_takes_the_examples_and_what_the_engine_writes_but_no_misspelling()
    {
        var schema = await JsonSchema.FromFileAsync(Path.Combine(Root, "schema", "auction.schema.json"), Cancellation);
        var examples = Directory.GetFiles(Example(""), "*.json").Where(file => !file.EndsWith(".model.json", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(examples);
        Assert.All(examples, file => Assert.Empty(schema.Validate(File.ReadAllText(file))));
        Auctions.Small.WithOrWithoutRules().Holds(100, auction => Assert.Empty(schema.Validate(AuctionJson.Serialize(auction))));
        Assert.Equal(Allocator.All.Select(allocator => allocator.Name), schema.Properties["allocator"].Enumeration.Cast<string>());
        Assert.NotEmpty(schema.Validate("""{"slots":1,"ads":[],"reserv":1}"""));
    }
}
