using System.CommandLine;
using System.CommandLine.Invocation;
using Spillover.Cli.Commands;

namespace Spillover.Cli;

/// <summary>
/// Writes <c>--help</c> in 80 columns, with the options in groups. A description's indented lines are examples.
/// </summary>
internal sealed class Help : SynchronousCommandLineAction
{
    private const int Width = 80;
    private const int TextColumn = 28;
    private const string OfPaper = "The paper's allocators";

    // An option that is not listed is the command's own, and comes first.
    private static readonly (string Title, string Options)[] Groups =
    [
        ("The mechanism", "--pricing --prices --allocator --time-limit-ms --price-time-limit-ms --seed"),
        ("The page", "--model --slots --reserve --window --empty-slot"),
        ("Rules", string.Join(' ', Rules.Fields.Select(RuleOptions.FlagOf))),
        ("Exploring", "--explore --explore-drop"),
        ("Reading tables", "--column --sheet --encoding --decimal --no-totals --skip-bad-rows --first-slot"),
        (OfPaper, "--delta --epsilon --repeats --derandomize"),
    ];

    private static readonly string[] AllocatorsOfPaper =
    [
        .. Allocator
            .All.Except([Allocator.Exact, Allocator.Rank, Allocator.Listed])
            .Select(allocator => allocator.Name),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        var output = parseResult.InvocationConfiguration.Output;
        var lines = (command.Description ?? "").Split('\n');
        WriteWrapped(output, "", Prose(command), indent: 0);
        output.WriteLine($"\nUsage: {Usage(command)}");
        WriteList(output, "Arguments", command.Arguments.Select(each => ($"<{each.Name}>", each.Description)));
        WriteList(output, "Commands", command.Subcommands.Select(each => (each.Name, (string?)Summary(each))));

        // A short list needs no groups.
        var grouped = command.Options.Count > 8;
        var options = command.Options.ToLookup(option => grouped ? GroupOf(option) : null);
        WriteList(output, "Options", options[null].Select(Describe));
        foreach (var (title, _) in Groups)
        {
            var entries = options[title].Select(Describe);
            if (title == OfPaper && command.Options.Any(option => option.Name == "--allocator"))
                entries = entries.Prepend(("--allocator <name>", $"One of: {string.Join(", ", AllocatorsOfPaper)}."));
            WriteList(output, title, entries);
        }

        var examples = lines.Where(IsExample).ToList();
        if (examples.Count > 0)
            output.WriteLine("\nExamples:");
        foreach (var example in examples)
            WriteWrapped(output, "  ", example, indent: 6, continuation: " \\");
        return ExitCode.Success;
    }

    private static bool IsExample(string line) => line.StartsWith(' ');

    private static string Prose(Command command) =>
        string.Join(' ', (command.Description ?? "").Split('\n').Where(line => !IsExample(line)));

    private static string Summary(Command command) => Prose(command).Split(". ")[0].TrimEnd('.') + ".";

    private static string? GroupOf(Option option) =>
        Groups.FirstOrDefault(group => group.Options.Split(' ').Contains(option.Name)).Title;

    private static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private static string Usage(Command command)
    {
        var arguments = command.Arguments.Select(each =>
            $" <{each.Name}>{(each.Arity.MaximumNumberOfValues > 1 ? "..." : "")}"
        );
        var subcommand = command.Subcommands.Count > 0 ? " <command>" : "";
        return $"{PathOf(command)}{subcommand}{string.Concat(arguments)} [options]";
    }

    private static (string Name, string? Text) Describe(Option option)
    {
        var value = option.HelpName is null ? "" : $" <{option.HelpName}>";
        return (option.Name + value, option.Required ? $"{option.Description} Required." : option.Description);
    }

    private static void WriteList(TextWriter output, string title, IEnumerable<(string Name, string? Text)> entries)
    {
        foreach (var (index, (name, text)) in entries.Index())
        {
            if (index == 0)
                output.WriteLine($"\n{title}:");
            WriteWrapped(output, $"  {name} ".PadRight(TextColumn), text ?? "", TextColumn);
        }
    }

    private static void WriteWrapped(TextWriter output, string start, string text, int indent, string continuation = "")
    {
        var line = start;
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length + word.Length + continuation.Length > Width)
            {
                output.WriteLine(line.TrimEnd() + continuation);
                line = new string(' ', indent);
            }

            line += word + " ";
        }

        output.WriteLine(line.TrimEnd());
    }
}
