using System.CommandLine;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--model FILE</c>.</summary>
internal sealed class ModelOption : Option<string?>
{
    public ModelOption()
        : base("--model")
    {
        Description =
            "A model file, which fills in the slots, the click model and the ads' values where they are left out.";
        HelpName = "file";
    }

    public ModelFile? Load(ParseResult call, Terminal terminal)
    {
        if (call.GetValue(this) is not { } path)
            return null;
        try
        {
            return ModelFiles.Read(path, new TableOptions { StandardInput = terminal.Input });
        }
        catch (InvalidAuctionException refusal)
        {
            var name = path == "-" ? "standard input" : path;
            foreach (var error in refusal.Errors)
                terminal.Say($"{name}: {error}");
            throw new CommandException($"{name} is not a valid model file");
        }
    }
}
