using System.CommandLine;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--model FILE</c>.</summary>
internal sealed class ModelOption : Option<string?>
{
    public ModelOption()
        : base("--model")
    {
        Description = "A model file, which fills in the slots, the click model and the ads' values where they are left out.";
        HelpName = "file";
    }

    public ModelFile? Load(ParseResult call, Terminal terminal)
    {
        if (call.GetValue(this) is not { } path)
            return null;
        using var file = InputFile.Open(path, terminal);
        try
        {
            return ModelFile.Parse(file.ReadAll());
        }
        catch (InvalidAuctionException refusal)
        {
            foreach (var error in refusal.Errors)
                terminal.Say($"{file.Name}: {error}");
            throw new CommandException($"{file.Name} is not a valid model file");
        }
    }
}
