using System.CommandLine;
using Spillover.Cli.Csv;
using Spillover.Cli.Input;
using Spillover.Cli.Logs;
using Spillover.Learning;

namespace Spillover.Cli.Commands;

internal static class PredictCommand
{
    public static Command Create(Terminal terminal)
    {
        var (path, encoding) = (FitCommand.LogArgument(), Options.Encoding());
        var modelOption = new ModelOption { Required = true, Description = "The model file to apply." };
        var command = new Command("predict", """
            Write a log back as CSV with a clickRate column. If it has clicks, also say the model's perplexity on them.
              spillover predict clicks.csv --model model.json > predicted.csv
            """) { path, modelOption, encoding };
        command.SetAction(call =>
        {
            var model = modelOption.Load(call, terminal)!;
            using var file = new LogFile(call.GetRequiredValue(path), call.GetValue(encoding), needsClicks: false, terminal);
            try
            {
                var log = file.Read(noteOtherColumns: false);
                var rates = log.Predict(model);
                file.Scan(table => Write(table, rates, terminal), printsAsItGoes: true);
                if (file.HasClicks)
                    terminal.Say($"perplexity {log.Perplexity(rates):F5} on {log.Pages:N0} pages");
                return ExitCode.Success;
            }
            catch (InvalidLogException refusal)
            {
                return file.Refuse(refusal);
            }
        });
        return command;
    }

    /// <summary>The new column takes the place of any that has its name.</summary>
    private static void Write(ITable table, double[] rates, Terminal terminal)
    {
        using var text = terminal.OutputText();
        using var csv = new CsvOutput(text, terminal);
        int[] kept = [.. Enumerable.Range(0, table.Header.Length).Where(cell => !table.Header[cell].Equals("clickRate", StringComparison.OrdinalIgnoreCase))];
        string?[] cells = [.. kept.Select(cell => table.Header[cell]), "clickRate"];
        csv.Write(cells);
        foreach (var rate in rates)
        {
            if (!table.Next())
                throw new CommandException("the log changed while it was read");
            for (var i = 0; i < kept.Length; i++)
                cells[i] = table.Cell(kept[i]).ToString();
            cells[^1] = CsvOutput.Number(rate);
            csv.Write(cells);
        }
    }
}
