using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spillover.Tests.Input;

public class RuleFieldTests
{
    public static TheoryData<string> Names => [.. WithValues.Select(each => each.Name)];

    private static IEnumerable<RuleField> WithValues => Rules.Fields.Where(each => each.Form != "true|false");

    [Fact]
    public void The_properties_and_the_schema_name_the_same_rules()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "schema", "auction.schema.json")));
        var definitions = schema["definitions"] ?? schema["$defs"];
        var properties = typeof(Rules).GetProperties().Where(property => property.CanWrite);
        var names = Rules.Fields.Select(field => field.Name).Order();

        Assert.Equal(names, definitions["Rules"]["properties"].AsObject().Select(field => field.Key).Order());
        Assert.Equal(names, properties.Select(each => JsonNamingPolicy.CamelCase.ConvertName(each.Name)).Order());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_flag_takes_the_place_of_its_own_rule_and_of_no_other(string name)
    {
        string ValueOf(RuleField field, int value) => field.Form == "slots" ? $"[{value}]" : $"{value}";
        string RulesWith(int own) =>
            string.Join(
                ',',
                WithValues.Select(each => $"\"{each.Name}\":{ValueOf(each, each.Name == name ? own : 2)}")
            );
        var auction = """{"slots":3,"ads":[],"rules":{""" + RulesWith(2) + "}}";
        var flag = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(name)}";

        var record = Piped(auction, "run", "-", "--record", flag, "3").Lines[0];

        Assert.Equal("{" + RulesWith(3) + "}", record["rules"].ToJsonString());
        Assert.Contains($"{flag} can't be '-1': expected", Piped(auction, "run", "-", flag, "-1").Error);
    }
}
