using System.CommandLine;
using Spectre.Console.Rendering;
using Spillover.Cli.Output;

namespace Spillover.Cli.Commands;

internal static class ProposeCommand
{
    public static Command Create(Terminal terminal)
    {
        var count = Options.Whole(
            "--count",
            $"The most slates for each auction. Default: {Proposer.DefaultCount}.",
            1,
            Limits.Slates
        );
        var command = new Command(
            "propose",
            """
            Give the slates that your own click model should score.
            Put them in the auction's slates with their clickRates. Then run it, or propose again.
              spillover propose examples/first.json --count 8
            """
        )
        {
            count,
        };
        var options = new AuctionOptions(command, allocator: false);
        var format = new FormatOption(command, Format.Table, Format.Json);
        command.SetAction(call =>
        {
            var most = (int)(call.GetValue(count) ?? Proposer.DefaultCount);
            return EachAuction.Print(
                options.Source(call, terminal),
                options.Threads(call),
                terminal,
                format.TableOrJson<Proposal>(call, terminal, Render, AuctionJson.Write),
                auction => Proposer.Propose(auction, most),
                proposal => proposal.Warnings
            );
        });
        return command;
    }

    private static IEnumerable<IRenderable> Render(Proposal proposal)
    {
        yield return Screen.Heading(
            $"{proposal.Id ?? "auction"}: {Wording.Count(proposal.Slates.Length, "slate")} to score"
        );
        foreach (var slate in proposal.Slates)
            yield return Screen.Line($"  {string.Join(", ", slate.Select(id => id ?? "(no ad)"))}");
        if (proposal.TimedOut)
            yield return Screen.Warning("The time limit struck, so another run may give other slates.");
    }
}
