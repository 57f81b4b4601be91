using System.Collections.Immutable;

namespace Spillover.Cli.Output;

/// <summary>
/// Sums up the warnings of a batch: for each kind and field, how many auctions have one, and the first.
/// </summary>
internal sealed class WarningSummary
{
    private readonly OrderedDictionary<(WarningKind Kind, string Path), Tally> _tallies = [];

    public static void SayEach(IEnumerable<AuctionWarning> warnings, Terminal terminal)
    {
        foreach (var alike in warnings.GroupBy(warning => (warning.Kind, warning.Path)))
        {
            var others = alike.Count() - 1;
            terminal.Say(
                $"warning: {alike.First()}{(others > 0 ? $" (and {Wording.Number(others)} more like it)" : "")}"
            );
        }
    }

    public void Add(ImmutableArray<AuctionWarning> warnings, string place)
    {
        foreach (var warning in warnings.DistinctBy(warning => (warning.Kind, warning.Path)))
        {
            _tallies.TryAdd((warning.Kind, warning.Path), new Tally(warning, place));
            _tallies[(warning.Kind, warning.Path)].Auctions++;
        }
    }

    public void Say(Terminal terminal, long auctions)
    {
        foreach (var tally in _tallies.Values)
        {
            var where =
                auctions == 1
                    ? ""
                    : $" for {Wording.Number(tally.Auctions)} of {Wording.Count(auctions, "auction")}, first "
                        + $"{tally.Place}";
            terminal.Say($"warning{where}: {tally.First}");
        }
    }

    private sealed record Tally(AuctionWarning First, string Place)
    {
        public long Auctions { get; set; }
    }
}
