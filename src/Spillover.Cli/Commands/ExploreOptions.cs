using System.CommandLine;

namespace Spillover.Cli.Commands;

/// <summary>The options that randomise a share of the pages.</summary>
/// <param name="description">What the command does with that share.</param>
internal sealed class ExploreOptions(string description = ExploreOptions.Randomises)
{
    private const string Randomises =
        "The share of auctions whose ads are shuffled and thinned, for 'fit' to learn from. They need ids. Default: 0.";

    public Option<double?> Share { get; } = Chance("--explore", description);

    public Option<double?> Drop { get; } =
        Chance("--explore-drop", "The chance that an explored page leaves an ad out. Default: 0.25.");

    private static Option<double?> Chance(string name, string description) =>
        Options.Number(name, description, value => value is >= 0 and <= 1, "from 0 to 1");
}
