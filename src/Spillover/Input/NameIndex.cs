using Spillover.Runtime;

namespace Spillover.Input;

/// <summary>
/// Turns the names of an auction into numbers, and finds those that are missing, repeated or unknown.
/// </summary>
internal sealed class NameIndex
{
    /// <summary>Stands for a name that an ad doesn't have.</summary>
    public const int None = -1;

    // By ad: the item that is the organic result of its id. Null if no ad has one.
    private int[]? _results;

    public NameIndex(Auction auction, Items items, Faults faults, Scratch scratch)
    {
        var ads = items.All.AsSpan();
        var hasTags = false;
        var groupLinks = auction.Model is null ? default : auction.Model.Groups.AsSpan();
        var pairLinks = auction.Model is null ? default : auction.Model.Pairs.AsSpan();
        var ids = new NameTable(ads.Length, scratch);
        NameTable? groups = null,
            advertisers = null;
        Group = scratch.Filled(ads.Length, None);
        Owner = scratch.Dirty<int>(ads.Length);
        for (var i = 0; i < ads.Length; i++)
        {
            if (ads[i] is not { } ad)
                continue;
            if (string.IsNullOrEmpty(ad.Id))
                faults.Add($"{items.PathOf(i)}.id", $"is required");
            else if (!TryAddId(ids, ad.Id, i, items))
                faults.Add(
                    $"{items.PathOf(i)}.id",
                    $"{Wording.Quote(ad.Id)} is the id of an earlier {(i < items.Ads ? "ad" : "result")} too"
                );
            if (ad.Group is not null)
            {
                groups ??= new NameTable(ads.Length + 2 * groupLinks.Length, scratch);
                Group[i] = groups.Add(ad.Group);
                GroupsOfAds = i < items.Ads ? groups.Count : GroupsOfAds;
            }

            if (ad.IsForWholePage)
            {
                hasTags |= !ad.Tags.IsEmpty;
                HasOwnSlots |= !ad.Slots.IsDefault;
            }

            Owner[i] = i;
            if (ad.Advertiser is not null)
            {
                advertisers ??= new NameTable(ads.Length, scratch);
                Owner[i] = items.Ads + advertisers.Add(ad.Advertiser);
            }
        }

        Groups = groups?.Count ?? 0;
        if (!groupLinks.IsEmpty)
            groups ??= new NameTable(2 * groupLinks.Length, scratch);
        IdNames = ids;
        GroupNames = groups;
        AdvertiserNames = advertisers;
        Owners = items.Ads + (advertisers?.Count ?? 0);
        if (hasTags && auction.Rules?.MaxPerTag is not null)
            Tags = TagIndex.Of(ads[..items.Ads], scratch);
        if (Groups > Limits.Groups)
            faults.AddText("ads", Limits.TooManyGroups);
        var words = LinkWords.Of(auction.Model);
        if (!groupLinks.IsEmpty)
            GroupLinks = Resolve(groupLinks, "model.groups", groups!, mayAdd: true, words, faults, scratch);
        if (!pairLinks.IsEmpty)
            PairLinks = Resolve(pairLinks, "model.pairs", ids, mayAdd: false, words, faults, scratch);
        if (PairLinks is not null && HasSharedIds)
            PairLinks = WithResultsOfAds(PairLinks, scratch);
    }

    /// <summary>Whether any ad is an organic result too.</summary>
    public bool HasSharedIds => _results is not null;

    /// <summary>A name's number is its item's. That of an id which an ad and a result share is the ad's.</summary>
    public NameTable IdNames { get; }

    /// <summary>The groups of the ads, and then those that only a factor names.</summary>
    public NameTable? GroupNames { get; }

    public NameTable? AdvertiserNames { get; }

    /// <summary>Each item's group, less than <see cref="Groups"/>, or <see cref="None"/>.</summary>
    public int[] Group { get; }

    /// <summary>The groups of ads and of organic results.</summary>
    public int Groups { get; }

    /// <summary>Those of ads, which come first.</summary>
    public int GroupsOfAds { get; }

    /// <summary>Null unless a rule counts them.</summary>
    public TagIndex? Tags { get; }

    /// <summary>Whether any ad lists the slots that it may take.</summary>
    public bool HasOwnSlots { get; }

    /// <summary>Each ad's owner: the ad's own index, or for an advertiser a number past the last ad.</summary>
    public int[] Owner { get; }

    public int Owners { get; }

    /// <summary>Groups that no ad has are numbered from <see cref="Groups"/>.</summary>
    public LinkTable? GroupLinks { get; }

    public LinkTable? PairLinks { get; }

    public static string NoSuchAd(string id) => $"no ad has the id {Wording.Quote(id)}";

    public static string GivenTwice(Link link, LinkWords words) =>
        $"{Wording.Quote(link.Above)} {words.Between} {Wording.Quote(link.Below)} is given twice";

    /// <summary>The item that is the organic result of an ad's id, or <see cref="None"/>.</summary>
    public int ResultOf(int ad) => _results is not null && ad < _results.Length ? _results[ad] : None;

    /// <summary>False if the id is taken, unless this is the first result that shares it with an ad.</summary>
    private bool TryAddId(NameTable ids, string id, int item, Items items)
    {
        var known = ids.Count;
        var first = ids.Add(id);
        if (first == known)
            return true;
        ids.Repeat(id);
        if (item < items.Ads || first >= items.Ads || ResultOf(first) != None)
            return false;
        _results ??= [.. Enumerable.Repeat(None, items.Ads)];
        _results[first] = item;
        return true;
    }

    /// <summary>A pair that names a shared id covers both its ad and its result.</summary>
    private LinkTable WithResultsOfAds(LinkTable pairs, Scratch scratch)
    {
        var entries = new List<(int, int, double)>();
        var factors = new PairMap<double>(4 * pairs.Entries.Length, scratch);
        foreach (var pair in pairs.Entries.ToArray().Where(pair => pair.Above != None && pair.Below != None))
        {
            foreach (var above in ItemsOf(pair.Above))
            {
                foreach (var below in ItemsOf(pair.Below))
                {
                    entries.Add((above, below, pair.Factor));
                    factors.GetOrAdd(above, below, pair.Factor, out _);
                }
            }
        }

        return new LinkTable(entries.ToArray(), factors);

        int[] ItemsOf(int named) => ResultOf(named) == None ? [named] : [named, ResultOf(named)];
    }

    private static LinkTable Resolve(
        ReadOnlySpan<Link> links,
        string path,
        NameTable names,
        bool mayAdd,
        LinkWords words,
        Faults faults,
        Scratch scratch
    )
    {
        var entries = scratch.Dirty<(int Above, int Below, double Factor)>(links.Length);
        var factors = new PairMap<double>(links.Length, scratch);
        for (var i = 0; i < links.Length; i++)
        {
            // Links mostly come row by row, so the upper name is often the one before.
            var sameAbove = i > 0 && entries[i - 1].Above != None && links[i].Above == links[i - 1].Above;
            var above = sameAbove ? entries[i - 1].Above : Number(links[i].Above, i, words.First);
            var below = Number(links[i].Below, i, words.Second);
            entries[i] = (above, below, links[i].Factor);
            factors.GetOrAdd(above, below, links[i].Factor, out var added);
            if (!added && above != None && below != None)
                faults.AddText($"{path}[{i}]", GivenTwice(links[i], words));
        }

        return new LinkTable(entries.AsMemory(0, links.Length), factors);

        int Number(string? name, int index, string field)
        {
            var number =
                name is null ? None
                : mayAdd ? names.Add(name)
                : names.Find(name);
            if (number == None)
                faults.AddText($"{path}[{index}].{field}", name is null ? "is required" : NoSuchAd(name));
            return number;
        }
    }
}

/// <summary>Factors between numbered ads or groups, as a list and as a map.</summary>
internal sealed record LinkTable(
    ReadOnlyMemory<(int Above, int Below, double Factor)> Entries,
    PairMap<double> Factors
);
