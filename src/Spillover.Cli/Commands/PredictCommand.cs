using System.CommandLine;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Cli.Commands;

internal static class PredictCommand
{
    private const string RateColumn = "clickRate";
    private const int MostValuesSaid = Limits.Slots;

    public static Command Create(Terminal terminal)
    {
        var modelOption = new ModelOption { Required = true, Description = "The model file to apply." };
        var by = new Option<string[]>("--by")
        {
            Description = "Say predicted over observed clicks for each value of this column too. Repeat it.",
            HelpName = "column",
        };
        var command = new Command(
            "predict",
            """
            Write a log back as CSV with a clickRate column. If it has clicks, also say how well they are predicted.
              spillover predict clicks.csv --model model.json --by device > predicted.csv
            """
        )
        {
            modelOption,
            by,
        };
        var log = new LogOptions(command);
        command.SetAction(call =>
        {
            var model = modelOption.Load(call, terminal)!;
            try
            {
                var prediction = log.Read(
                    call,
                    terminal,
                    (paths, options) => Write(paths, model, options with { By = call.GetValue(by) ?? [] }, terminal),
                    printsAsItGoes: true
                );
                terminal.Warn(prediction.Warnings);
                foreach (var line in prediction.Ratios.SelectMany(Lines))
                    terminal.Say(line);
                if (prediction.Perplexity is { } perplexity)
                    terminal.Say(
                        $"log-loss {prediction.LogLoss:F5}, perplexity {perplexity:F5} "
                            + $"on {Wording.Count(prediction.Pages, "page")}"
                    );
                return ExitCode.Success;
            }
            catch (InvalidLogException refusal)
            {
                return LogOptions.Refuse(refusal, terminal);
            }
        });
        return command;
    }

    private static IEnumerable<string> Lines(ColumnRatios column)
    {
        foreach (var value in column.Values.Take(MostValuesSaid))
        {
            var ratio =
                value.Observed == 0
                    ? $"at least {value.Low:F2}"
                    : $"{value.Ratio:F2} ({value.Low:F2} to {value.High:F2})";
            var verdict =
                value.Low > 1 ? ", too many"
                : value.High < 1 ? ", too few"
                : "";
            var name = int.TryParse(value.Name, out _) ? value.Name : Wording.Quote(value.Name);
            yield return $"{column.Column} {name}: predicted over observed clicks {ratio}, "
                + $"{value.Predicted:N0} for {value.Observed:N0}{verdict}";
        }

        if (column.Values.Length > MostValuesSaid)
            yield return $"{column.Column}: those are the {MostValuesSaid} most seen of {column.Values.Length:N0}";
    }

    /// <summary>The new column takes the place of any that has its name.</summary>
    private static LogPrediction Write(string[] paths, ModelFile model, TableOptions options, Terminal terminal)
    {
        using var text = terminal.OutputText();
        using var csv = new CsvOutput(text, terminal);
        int[] kept = [];
        return LogFiles.Predict(
            paths,
            model,
            WriteHeader,
            (cells, rate) => WriteRow(cells, double.IsNaN(rate) ? "" : CsvOutput.Number(rate)),
            options
        );

        void WriteHeader(string[] header)
        {
            kept =
            [
                .. Enumerable
                    .Range(0, header.Length)
                    .Where(cell => !header[cell].Equals(RateColumn, StringComparison.OrdinalIgnoreCase)),
            ];
            WriteRow(header, RateColumn);
        }

        void WriteRow(string[] cells, string last) => csv.Write([.. Array.ConvertAll(kept, cell => cells[cell]), last]);
    }
}
