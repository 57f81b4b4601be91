using System.CommandLine;
using System.Text;
using Spillover.Cli.Commands;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The options of every command that reads tables.</summary>
internal sealed class TableFlags
{
    private readonly Option<string[]> _columns = new("--column")
    {
        Description =
            "Take the table's column THEIRS for OURS, as in slot=position; with no THEIRS, it has none. May be "
            + "repeated.",
        HelpName = "OURS=THEIRS",
    };

    private readonly Option<string?> _sheet = new("--sheet")
    {
        Description = "The sheet of a workbook. Default: the one that has the columns.",
        HelpName = "name",
    };

    private readonly Option<Encoding?> _encoding = Options.Parsed(
        "--encoding",
        "The code page of input that isn't Unicode. Default: windows-1252.",
        "name",
        TextEncodings.Named,
        _ => "expected a name such as windows-1250 or shift_jis"
    );

    private readonly Option<int?> _decimal = Options.Keyword(
        "--decimal",
        "The decimal mark, where a table's numbers leave it open.",
        "point",
        "comma"
    );

    public TableFlags(Command command)
    {
        foreach (var option in (Option[])[_columns, _sheet, _encoding, _decimal])
            command.Add(option);
    }

    /// <summary>Calls a reader, which refuses an unknown column of ours before it reads anything.</summary>
    public static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidColumnsException error)
        {
            throw new CommandException($"--column: {error.Fault}");
        }
    }

    public TableOptions Read(ParseResult call, Terminal terminal) =>
        new()
        {
            Columns = Columns(call.GetValue(_columns) ?? []),
            Sheet = call.GetValue(_sheet),
            Encoding = call.GetValue(_encoding),
            DecimalMark = call.GetValue(_decimal) is { } mark ? ".,"[mark] : null,
            StandardInput = terminal.Input,
            OnNote = terminal.Note,
        };

    private static Dictionary<string, string> Columns(string[] given)
    {
        var columns = new Dictionary<string, string>();
        foreach (var text in given.Distinct())
        {
            if (text.Split('=', 2) is not [var ours, var theirs])
                throw new CommandException(
                    $"--column can't be {Wording.Quote(text)}: expected OURS=THEIRS, as in slot=position"
                );
            if (!columns.TryAdd(ours, theirs))
                throw new CommandException($"--column names {Wording.Quote(ours)} twice");
        }

        return columns;
    }
}
