using System.CommandLine;
using System.Text.Json;

namespace Spillover.Cli.Commands;

/// <summary>An option for each of the <see cref="Rules"/>.</summary>
internal sealed class RuleOptions
{
    public Option<Rules?>[] All { get; } = [.. Rules.Fields.Select(OptionOf)];

    public static string FlagOf(RuleField field) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field.Name)}";

    /// <summary>The rules that were given, if any.</summary>
    public Rules? Read(ParseResult call) =>
        All.Select(call.GetValue).Aggregate((earlier, given) => given?.Over(earlier) ?? earlier);

    private static Option<Rules?> OptionOf(RuleField field) =>
        Options.Parsed(FlagOf(field), field.Description, field.Form, field.Parse, _ => $"expected {field.Expected}");
}
