using System.CommandLine;
using Spillover.Cli.Input;
using Spillover.Cli.Output;
using Spillover.Learning;
using Spillover.Tables;

namespace Spillover.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var target = new Option<string>("--out")
        {
            Description = "The model file to write.",
            HelpName = "file",
            Required = true,
        };
        var type = Options.Keyword("--type", "Fit this model, and don't choose one.", Keywords.ModelTypes);
        var window = Options.Whole(
            "--window",
            "Use this window, and don't choose one. 100 always covers all slots.",
            1,
            int.MaxValue
        );
        var html = new Option<string?>("--html")
        {
            Description = "Also write what was learnt as one page with charts.",
            HelpName = "file",
        };
        var command = new Command(
            "fit",
            """
            Learn a click model from a log, choosing its type, window and shrinkage by cross-validation.
              spillover fit clicks.csv --out model.json --html fit.html
            """
        )
        {
            target,
            type,
            window,
            html,
        };
        var logs = new LogOptions(command);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            using var output = new AtomicFile(call.GetRequiredValue(target), logs.Paths(call));
            using var page = call.GetValue(html) is { } path
                ? new AtomicFile(path, [.. logs.Paths(call), call.GetValue(target)])
                : null;
            try
            {
                var log = logs.Read(call, terminal, LogFiles.Read);
                var done = new LatestShare();
                FitResult result;
                using (new ProgressBar(terminal, hidden: false, () => ("fitting", done.Value)))
                    result = Fitter.Fit(
                        log,
                        new FitOptions
                        {
                            Type = (ClickModelType?)call.GetValue(type),
                            Window = (int?)call.GetValue(window),
                            Columns = logs.Columns(call),
                        },
                        done
                    );
                output.Write(result.Model.Serialize());
                page?.Write(FitPage.Render(result));
                var printer = format.TableOrJson<FitResult>(call, terminal, FitOutput.Render, (json, fit) =>
                    fit.Write(json)
                );
                terminal.Output.Write(printer.Result(result).Span);
                foreach (var warning in result.Warnings)
                    terminal.Say(warning);
                return ExitCode.Success;
            }
            catch (InvalidLogException refusal)
            {
                return LogOptions.Refuse(refusal, terminal);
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
