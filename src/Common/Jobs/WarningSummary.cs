using System.Collections.Immutable;

namespace Spillover.Common;

/// <summary>
/// Sums up the warnings of a batch: for each kind and field, how many auctions have one, and the first.
/// </summary>
internal sealed class WarningSummary
{
    private readonly OrderedDictionary<(WarningKind Kind, string Path), Entry> _entries = [];

    public IEnumerable<Entry> Entries => _entries.Values;

    /// <summary>The first warning of each kind and field, which counts the others.</summary>
    public static IEnumerable<AuctionWarning> FirstOfEach(IEnumerable<AuctionWarning> warnings)
    {
        foreach (var alike in warnings.GroupBy(warning => (warning.Kind, warning.Path)))
        {
            var first = alike.First();
            var others = alike.Count() - 1;
            yield return others == 0
                ? first
                : first with
                {
                    Message = $"{first.Message} (and {Wording.Number(others)} more like it)",
                };
        }
    }

    public void Add(ImmutableArray<AuctionWarning> warnings, string place)
    {
        foreach (var warning in warnings.DistinctBy(warning => (warning.Kind, warning.Path)))
            Add(new Entry(warning, place, Auctions: 1));
    }

    public void Add(Entry later)
    {
        var key = (later.First.Kind, later.First.Path);
        _entries[key] = _entries.TryGetValue(key, out var earlier)
            ? earlier with
            {
                Auctions = earlier.Auctions + later.Auctions,
            }
            : later;
    }

    /// <param name="First">The first such warning.</param>
    /// <param name="Place">Where its auction is.</param>
    /// <param name="Auctions">How many have one.</param>
    public sealed record Entry(AuctionWarning First, string Place, long Auctions)
    {
        /// <summary>As in: for 2 of 9 auctions, first in a.csv, line 3.</summary>
        public string Among(long all) =>
            $"for {Wording.Number(Auctions)} of {Wording.Count(all, "auction")}, first {Place}";
    }
}
