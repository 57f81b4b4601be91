using System.CommandLine;
using System.Text.Json;
using Spectre.Console.Rendering;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal enum Format
{
    Table,
    Json,
    Csv,
}

/// <summary>The option <c>--format</c>, with the formats that one command has.</summary>
internal sealed class FormatOption
{
    private readonly Format[] _formats;
    private readonly Option<int?> _option;

    public FormatOption(Command command, params Format[] formats)
    {
        _formats = formats;
        _option = Options.Keyword(
            "--format",
            "Default: a table on a terminal, else json.",
            [.. formats.Select(format => format.ToString().ToLowerInvariant())]
        );
        command.Add(_option);
    }

    public Format? Given(ParseResult call) => call.GetValue(_option) is { } place ? _formats[place] : null;

    public Format Of(ParseResult call, Terminal terminal) =>
        Given(call) ?? (terminal.OutputIsScreen ? Format.Table : Format.Json);

    public Printer<T> TableOrJson<T>(
        ParseResult call,
        Terminal terminal,
        Func<T, IEnumerable<IRenderable>> render,
        Action<Utf8JsonWriter, T> write
    ) => Of(call, terminal) == Format.Table ? Printer.Tables(terminal, render) : Printer.Json(write);
}
