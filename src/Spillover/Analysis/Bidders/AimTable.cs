using System.Collections.Immutable;

namespace Spillover.Analysis.Bidders;

/// <summary>Gives each owner its row of the seller's table. Names match exactly, except that 103.0 is 103.</summary>
internal sealed class AimTable
{
    /// <exception cref="ArgumentException">Two rows have one name.</exception>
    public AimTable(ImmutableArray<AdvertiserAim> advertisers, OwnerName[] owners)
    {
        var byName = new Dictionary<string, AdvertiserAim>();
        foreach (var row in advertisers)
        {
            if (!byName.TryAdd(KeyOf(row.Advertiser), row))
                throw new ArgumentException($"{Wording.Quote(row.Advertiser)} has two aims.", nameof(advertisers));
        }

        // A name is an advertiser's before it is an ad's.
        var ofAdvertisers = owners.Where(owner => owner.IsAdvertiser).Select(owner => KeyOf(owner.Name)).ToHashSet();
        AdvertiserAim? RowOf(OwnerName owner) =>
            owner.IsAdvertiser || !ofAdvertisers.Contains(KeyOf(owner.Name))
                ? byName.GetValueOrDefault(KeyOf(owner.Name))
                : null;
        Aims = Array.ConvertAll(owners, RowOf);

        var used = Aims.ToHashSet();
        var unused = advertisers.Where(row => !used.Contains(row)).Select(row => row.Advertiser).ToList();
        var unnamed = owners.Where((_, owner) => Aims[owner] is null).Select(owner => owner.Name).ToList();
        if (unnamed.Count > 0)
            Notes.Add($"The table has no row for {Wording.QuoteSome(unnamed)}, whose bids stay as they are.");
        if (unused.Count > 0)
            Notes.Add($"No sampled auction has the table's {Wording.QuoteSome(unused)}.");
    }

    /// <summary>By owner; null for one without a row.</summary>
    public AdvertiserAim?[] Aims { get; }

    /// <summary>Of the names that didn't match.</summary>
    public List<string> Notes { get; } = [];

    private static string KeyOf(string name) => Spelling.WithoutZeroFraction(name).ToString();
}
