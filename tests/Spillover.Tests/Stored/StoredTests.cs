namespace Spillover.Tests.Stored;

/// <summary>
/// Files as each format version wrote them. They are never edited: a later release must still read them so.
/// </summary>
public class StoredTests
{
    [Theory]
    [InlineData("v1", "position")]
    [InlineData("v1", "cascade")]
    [InlineData("v1", "slot-ad")]
    [InlineData("v1", "ad-ad")]
    [InlineData("v2", "predicted")]
    [InlineData("v2", "organic")]
    [InlineData("v3", "neighbours")]
    public void A_stored_model_gives_the_slates_and_prices_that_it_gave(string version, string type)
    {
        string Stored(string name) => Path.Combine(Root, "tests", "Spillover.Tests", "Stored", version, name);
        Assert.Equal(
            Slots(new Call(0, File.ReadAllText(Stored($"{type}.outcomes.jsonl")), "")),
            Slots(Command("run", Stored("bids.jsonl"), "--model", Stored($"{type}.model.json")))
        );
    }

    private static IEnumerable<string> Slots(Call call) =>
        call.Lines.Select(outcome => outcome["slots"].ToJsonString());
}
