using System.CommandLine;
using Spillover.OpenRtb;
using Spillover.Tables;

namespace Spillover.Cli.Input;

/// <summary>The option <c>--rates FILE</c>.</summary>
internal sealed class RatesOption : Option<string?>
{
    public RatesOption()
        : base("--rates")
    {
        Description = "Rates of exchange for OpenRTB, in Prebid's form. A request's own come first.";
        HelpName = "file";
    }

    public CurrencyRates? Load(ParseResult call, Terminal terminal)
    {
        if (call.GetValue(this) is not { } path)
            return null;
        try
        {
            var objects = JsonFiles.Read([path], Limits.Bytes, new TableOptions { StandardInput = terminal.Input });
            List<ReadOnlyMemory<byte>> texts = [.. objects.Take(2).Select(entry => entry.Read())];
            return texts is [var text]
                ? CurrencyRates.Parse(text.Span)
                : throw new InvalidAuctionException(null, "", "must hold one JSON object");
        }
        catch (InvalidAuctionException refusal)
        {
            foreach (var error in refusal.Errors)
                terminal.Say($"{path}: {error}");
            throw new CommandException($"{path} is not a valid file of rates");
        }
    }
}
