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

    /// <summary>A rule that is on or off is on if its flag stands alone.</summary>
    private static Option<Rules?> OptionOf(RuleField field)
    {
        var advice = $"expected {field.Expected}";
        var option = Options.Parsed(FlagOf(field), field.Description, field.Form, field.Parse, _ => advice);
        if (field.Parse(bool.TrueString) is not { } on)
            return option;
        option.Arity = ArgumentArity.Zero;
        option.CustomParser = _ => on;
        option.HelpName = null;
        return option;
    }
}
