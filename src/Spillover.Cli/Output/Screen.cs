using System.Globalization;
using System.Text;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Spillover.Cli.Output;

/// <summary>Tables and lines for a person. All text goes in as text, never as markup or control characters.</summary>
internal static class Screen
{
    public static IRenderable Line(string text) => new Text(Terminal.Inert(text));

    public static IRenderable Heading(string text) =>
        new Text(Terminal.Inert(text), new Style(decoration: Decoration.Bold));

    public static IRenderable Warning(string text) => new Text(Terminal.Inert(text), new Style(Color.Yellow));

    /// <summary>A header that starts with &gt; is that of a column of numbers.</summary>
    public static IRenderable Table(string[] headers, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var header in headers)
            table.AddColumn(
                new TableColumn(Heading(header.TrimStart('>')))
                {
                    Alignment = header.StartsWith('>') ? Justify.Right : Justify.Left,
                }
            );
        foreach (var row in rows)
            table.AddRow(row.Select(Line));
        return table;
    }

    public static string Number(double value) =>
        value.ToString(Math.Abs(value) >= 1e5 ? "F0" : "G6", CultureInfo.InvariantCulture);

    public static string Money(decimal amount) => amount.ToString(CultureInfo.InvariantCulture);

    public static string Percent(double share) => (share * 100).ToString("G4", CultureInfo.InvariantCulture) + "%";

    /// <summary>The parts one below the other, and then an empty line.</summary>
    public static ReadOnlyMemory<byte> Render(Terminal terminal, IEnumerable<IRenderable> parts)
    {
        using var text = new StringWriter { NewLine = "\n" };
        var colours = terminal.OutputIsScreen && Environment.GetEnvironmentVariable("NO_COLOR") is null or "";
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = colours ? AnsiSupport.Yes : AnsiSupport.No,
                ColorSystem = colours ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = terminal.Width;
        console.Profile.Capabilities.Unicode = true;
        console.Write(new Rows(parts));
        text.WriteLine();
        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
