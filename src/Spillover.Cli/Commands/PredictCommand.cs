using System.CommandLine;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Cli.Commands;

internal static class PredictCommand
{
    private const string RateColumn = "clickRate";

    public static Command Create(Terminal terminal)
    {
        var modelOption = new ModelOption { Required = true, Description = "The model file to apply." };
        var command = new Command(
            "predict",
            """
            Write a log back as CSV with a clickRate column. If it has clicks, also say the model's log-loss on them.
              spillover predict clicks.csv --model model.json > predicted.csv
            """
        )
        {
            modelOption,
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
                    (paths, options) => Write(paths, model, options, terminal),
                    printsAsItGoes: true
                );
                terminal.Warn(prediction.Warnings);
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
