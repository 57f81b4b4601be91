using System.CommandLine;
using Spillover.Cli.Logs;
using Spillover.Cli.Output;
using Spillover.Input;
using Spillover.Learning;

namespace Spillover.Cli.Commands;

internal static class FitCommand
{
    public static Argument<string> LogArgument() => new("log")
    {
        Description = "CSV (gzipped or not) or Parquet, a row for each shown ad: page, slot (from 1), ad, click, and optionally query and group. - is standard input.",
    };

    public static Command Create(Terminal terminal)
    {
        var (path, encoding) = (LogArgument(), Options.Encoding());
        var target = new Option<string>("--out") { Description = "The model file to write.", HelpName = "file", Required = true };
        var type = Options.Keyword("--type", "Fit this model, and don't choose one.", Keywords.ModelTypes);
        var window = Options.Whole("--window", "Use this window, and don't choose one. 100 is always the whole page.", 1, int.MaxValue);
        var command = new Command("fit", """
            Learn a click model from a log, choosing its type, window and shrinkage on held-out pages.
              spillover fit clicks.csv --out model.json
            """) { path, target, type, window, encoding };
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var output = new AtomicFile(call.GetRequiredValue(target), call.GetRequiredValue(path));
            using var file = new LogFile(call.GetRequiredValue(path), call.GetValue(encoding), needsClicks: true, terminal);
            try
            {
                var (log, done) = (file.Read(noteOtherColumns: true), new LatestShare());
                FitResult result;
                using (new ProgressBar(terminal, hidden: false, () => ("fitting", done.Value)))
                    result = Fitter.Fit(log, new FitOptions { Type = (ClickModelType?)call.GetValue(type), Window = (int?)call.GetValue(window) }, done);
                output.Write(result.Model.Serialize());
                var printer = format.TableOrJson<FitResult>(call, terminal, FitOutput.Render, FitOutput.Write);
                terminal.Output.Write(printer.Result(result).Span);
                foreach (var warning in result.Warnings)
                    terminal.Say(warning);
                return ExitCode.Success;
            }
            catch (InvalidLogException refusal)
            {
                return file.Refuse(refusal);
            }
        });
        return command;
    }

    private sealed class LatestShare : IProgress<double>
    {
        public double Value { get; private set; }

        public void Report(double value) => Value = value;
    }
}
