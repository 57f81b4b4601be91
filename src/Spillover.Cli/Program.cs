using System.CommandLine;
using System.CommandLine.Help;
using Spillover.Cli.Commands;

namespace Spillover.Cli;

internal static class Program
{
    public static int Main(string[] args) => Run(args, Terminal.OfProcess());

    public static int Run(string[] args, Terminal terminal)
    {
        var root = new Command(
            "spillover",
            "Ad auctions in which ads affect each other's clicks: the best slate, proved, at truthful prices."
        )
        {
            new HelpOption { Action = new Help() },
            new VersionOption(),
            RunCommand.Create(terminal),
            PriceCommand.Create(terminal),
            ProposeCommand.Create(terminal),
            VerifyCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            AuditCommand.Create(terminal),
            ExportCommand.Create(terminal),
            GenerateCommand.Create(terminal),
            FitCommand.Create(terminal),
            PredictCommand.Create(terminal),
            CompareCommand.Create(terminal),
            PodCommand.Create(terminal),
            ServeCommand.Create(terminal),
        };
        var call = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            if (call.Errors.Count > 0 && call.Action is not Help)
            {
                var command = call.CommandResult.Command == root ? "" : $"{call.CommandResult.Command.Name} ";
                throw new CommandException(
                    $"{string.Join(' ', call.Errors.Select(error => error.Message).Distinct())} See 'spillover "
                        + $"{command}--help'."
                );
            }

            using var help = terminal.OutputText();
            var code = call.Invoke(new InvocationConfiguration
            {
                Output = help,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            });
            return args.Length == 0 ? ExitCode.WrongCall : code;
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error))
        {
            return ExitCode.Success;
        }
        catch (InvalidAuctionException refusal)
        {
            terminal.Say(refusal.Message);
            return ExitCode.Refused;
        }
        catch (Exception error)
        {
            terminal.Say(
                error is CommandException or IOException
                    ? error.Message
                    : $"internal error ({error.GetType().Name}): {error.Message}"
            );
            return ExitCode.WrongCall;
        }
    }
}

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>Some input was refused, an audit found a lie, or a record is wrong.</summary>
    public const int Refused = 1;

    /// <summary>A wrong call, or a file that can't be read or written.</summary>
    public const int WrongCall = 2;
}

/// <summary>Ends the command with a message and <see cref="ExitCode.WrongCall"/>.</summary>
internal sealed class CommandException(string message) : Exception(message);
