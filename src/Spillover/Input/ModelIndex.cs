using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spillover.Input;

/// <summary>
/// Looks up the entries and the pairs of a model file by their names: those of ads, or those of results.
/// </summary>
internal sealed class ModelIndex
{
    private const int Any = NameIndex.None;

    private readonly ImmutableArray<AdValues> _entries;
    private readonly Dictionary<(int Id, int Query, int Group), int> _placeOfEntry = [];
    private readonly Dictionary<int, Dictionary<int, double>> _factorsBelow = [];

    public ModelIndex(ImmutableArray<AdValues> entries, ClickModel? model, bool ofResults, Faults faults)
    {
        _entries = entries;
        foreach (var (place, entry) in entries.Index())
        {
            if (entry?.IsOrganic == ofResults)
                Add(entry, place, faults);
        }

        foreach (var pair in model is null || ofResults ? [] : model.Pairs.AsSpan())
        {
            ref var factors = ref CollectionsMarshal.GetValueRefOrAddDefault(_factorsBelow, Ids.Add(pair.Above), out _);
            factors ??= [];
            factors[Ids.Add(pair.Below)] = pair.Factor;
        }

        foreach (var link in model is null ? [] : model.Groups.AsSpan())
        {
            Groups.Add(link.Above);
            Groups.Add(link.Below);
        }
    }

    public KnownNames Ids { get; } = new();

    public KnownNames Queries { get; } = new();

    public KnownNames Groups { get; } = new();

    /// <summary>Whether any ad has a quality of its own here.</summary>
    public bool GivesQuality { get; private set; }

    public bool GivesContinuation { get; private set; }

    public bool GivesScale { get; private set; }

    public bool GivesGroup { get; private set; }

    /// <inheritdoc cref="ModelFile.Find"/>
    public AdValues Find(string id, string? query, string? group)
    {
        var idNumber = id is null ? KnownNames.Unknown : Ids.Find(id);
        var queryNumber = Queries.Find(query);
        var forQuery = Entry(idNumber, queryNumber, Any);
        var forAnyQuery = Entry(idNumber, Any, Any);
        group ??= forQuery?.Group ?? forAnyQuery?.Group;
        var groupNumber = Groups.Find(group);
        var found = new AdValues
        {
            Id = id,
            Query = query,
            Group = groupNumber >= 0 ? Groups[groupNumber] : group,
        };
        found = found.Or(forQuery).Or(forAnyQuery);
        if (groupNumber >= 0)
            found = found.Or(Entry(Any, queryNumber, groupNumber)).Or(Entry(Any, Any, groupNumber));
        return found.Or(Entry(Any, queryNumber, Any)).Or(Entry(Any, Any, Any));
    }

    /// <summary>The place of the entry for an ad under a query, else of that for the ad, else −1.</summary>
    public int MatrixRow(string id, string? query)
    {
        var idNumber = Ids.Find(id);
        return _placeOfEntry.TryGetValue((idNumber, Queries.Find(query), Any), out var place)
            ? place
            : _placeOfEntry.GetValueOrDefault((idNumber, Any, Any), -1);
    }

    /// <summary>The pairs of which both ads are among these, or the default array if the file has no pairs.</summary>
    public ImmutableArray<Link> PairsAmong(ImmutableArray<Ad> ads)
    {
        if (_factorsBelow.Count == 0)
            return default;
        var present = ads.Select(ad => ad.Id).Distinct().ToLookup(Ids.Find);
        int[] numbers = [.. present.Select(ids => ids.Key)];
        var pairs = ImmutableArray.CreateBuilder<Link>();
        foreach (var above in numbers)
        {
            if (!_factorsBelow.TryGetValue(above, out var factors))
                continue;

            // Either list may be long, so the shorter one is walked.
            var belows =
                factors.Count < numbers.Length
                    ? factors.Keys.Where(present.Contains)
                    : numbers.Where(factors.ContainsKey);
            foreach (var below in belows)
            {
                foreach (var upper in present[above])
                    pairs.AddRange(present[below].Select(lower => new Link(upper, lower, factors[below])));
            }
        }

        return pairs.DrainToImmutable();
    }

    private void Add(AdValues entry, int place, Faults faults)
    {
        GivesScale |= entry.QualityScale is not null;
        var group = Groups.Add(entry.IsOrganic ? ResultGroups.NameOf(entry.Group) : entry.Group);
        var query = Queries.Add(entry.Query);
        if (entry.Id is null)
        {
            if (!_placeOfEntry.TryAdd((Any, query, group), place))
                faults.AddText("fallbacks", "has two entries for one group and query");
            return;
        }

        if (!_placeOfEntry.TryAdd((Ids.Add(entry.Id), query, Any), place))
            faults.AddText($"ads[{place}]", "has the id and query of an earlier entry");
        GivesQuality |= entry.Quality is not null;
        GivesContinuation |= entry.Continuation is not null || !entry.SlotContinuation.IsDefault;
        GivesGroup |= entry.Group is not null;
    }

    private AdValues? Entry(int id, int query, int group) =>
        _placeOfEntry.TryGetValue((id, query, group), out var place) ? _entries[place] : null;
}
