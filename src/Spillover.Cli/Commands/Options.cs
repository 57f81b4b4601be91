using System.CommandLine;
using System.Globalization;

namespace Spillover.Cli.Commands;

/// <summary>Options whose wrong values are refused with what would be right.</summary>
internal static class Options
{
    /// <summary>One of some words, in any letter case. Its value is the word's place.</summary>
    public static Option<int?> Keyword(string name, string description, params string[] choices) =>
        UnlistedKeyword(name, $"{description} One of: {string.Join(", ", choices)}.", choices);

    /// <summary>The same where the help lists the choices in its own way.</summary>
    public static Option<int?> UnlistedKeyword(string name, string description, string[] choices) =>
        Parsed<int?>(
            name,
            description,
            "name",
            word => Keywords.IfFound(Wording.Find(choices, word)),
            word => Wording.Advice(choices, word)
        );

    public static Option<long?> Whole(string name, string description, long least, long most = long.MaxValue) =>
        Parsed<long?>(
            name,
            description,
            "n",
            text =>
                long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
                    ? value
                    : null,
            _ =>
                least == long.MinValue ? "expected a whole number"
                : most == long.MaxValue ? $"expected a whole number from {least}"
                : $"expected a whole number from {least} to {most}"
        );

    public static Option<double?> Number(string name, string description, Func<double, bool> isValid, string range) =>
        Parsed<double?>(
            name,
            description,
            "x",
            text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && double.IsFinite(value)
                && isValid(value)
                    ? value
                    : null,
            _ => $"expected a number {range}"
        );

    /// <summary>The value of a <see cref="Number"/> that counts milliseconds.</summary>
    public static TimeSpan? GetTime(this ParseResult call, Option<double?> milliseconds) =>
        call.GetValue(milliseconds) is { } value ? Limits.Time(value) : null;

    public static Option<decimal?> Amount(string name, string description) =>
        Parsed<decimal?>(
            name,
            description,
            "x",
            text =>
                decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= 0
                    ? value
                    : null,
            _ => "expected a number from 0, with a decimal point"
        );

    /// <summary>The parser takes an unknown option for one more file.</summary>
    public static string[] GetFiles(this ParseResult call, Argument<string[]> argument)
    {
        var files = call.GetRequiredValue(argument);
        if (files.FirstOrDefault(file => file.StartsWith('-') && file != "-" && !Path.Exists(file)) is not { } unknown)
            return files;
        string[] known = [.. call.CommandResult.Command.Options.Select(option => option.Name)];
        throw new CommandException($"{Wording.Quote(unknown)} is not an option; {Wording.Advice(known, unknown)}");
    }

    /// <summary>An option whose parser gives null for a wrong value.</summary>
    public static Option<T?> Parsed<T>(
        string name,
        string description,
        string helpName,
        Func<string, T?> parse,
        Func<string, string> advice
    ) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var value = parse(text);
                if (value is null)
                    result.AddError(
                        $"{name} can't be {Wording.Quote(text)}: "
                            + $"{advice(text).TrimEnd('?')}{(advice(text).EndsWith('?') ? '?' : '.')}"
                    );
                return value;
            },
        };
}
