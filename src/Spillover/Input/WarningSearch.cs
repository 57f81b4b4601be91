using System.Collections.Immutable;
using Spillover.Json;
using Spillover.Runtime;

namespace Spillover.Input;

/// <summary>
/// Finds what is valid in an auction but probably not meant. No warning depends on the order of the ads.
/// </summary>
internal sealed class WarningSearch(Auction auction, NameIndex names)
{
    public const int MostLookAlikes = 10;

    private static readonly char[] ListSeparators = [',', ';', '|'];

    private List<AuctionWarning>? _found;

    /// <summary>The warnings that a checked auction brings along, and then those of its own content.</summary>
    public static ImmutableArray<AuctionWarning> Find(Auction auction, NameIndex names)
    {
        var search = new WarningSearch(auction, names);
        search.CheckNames();
        search.CheckModel();
        search.CheckRules();
        search.CheckSettings();
        search.CheckModelFile();
        return search._found is null ? auction.Warnings : [.. auction.Warnings, .. search._found];
    }

    /// <summary>The same, and then any of the page that was chosen.</summary>
    public static ImmutableArray<AuctionWarning> Find(Auction auction, NameIndex names, ReadOnlySpan<double> rates)
    {
        var warnings = Find(auction, names);
        var slot = rates.IndexOfAnyExceptInRange(0, 1);
        if (slot < 0)
            return warnings;
        var message = $"raises the click rate of slot {slot + 1} above 1; it is not capped, so check the factors";
        return warnings.Add(new AuctionWarning(WarningKind.RateOverOne, "model", message));
    }

    public static AuctionWarning NoEffect(string path, string cause) =>
        new(WarningKind.NoEffect, path, $"has no effect {cause}");

    /// <summary>As in: 3 ads, such as 'a'.</summary>
    public static string SomeAds(IEnumerable<Ad> ads)
    {
        string[] ids = [.. ads.Select(ad => ad.Id)];
        var example = Wording.Quote(ids.Min(StringComparer.Ordinal));
        return ids.Length == 1 ? $"the ad {example}" : $"{Wording.Count(ids.Length, "ad")}, such as {example}";
    }

    private static bool LooksLikeList(string name) =>
        name.AsSpan().ContainsAny(ListSeparators) || name is ['[', .., ']'];

    /// <summary>Of the names that pass a test, the first in ordinal order.</summary>
    private static string? First(ReadOnlySpan<string> names, Func<string, bool> test)
    {
        string? first = null;
        foreach (var name in names)
        {
            if (test(name) && (first is null || string.CompareOrdinal(name, first) < 0))
                first = name;
        }

        return first;
    }

    /// <summary>A bill can be replayed only with the model file that made it.</summary>
    private void CheckModelFile()
    {
        if (RecordedOutcomeReader.ModelOf(auction) is not { } named || named == auction.ModelHash)
            return;
        var used = auction.ModelHash is null ? "none" : Wording.Quote(auction.ModelHash);
        var message = $"names the model file {Wording.Quote(named)}, but this run has {used}, so its bills may differ";
        Add(WarningKind.Mismatch, "outcome.model", message);
    }

    private void Add(WarningKind kind, string path, string message) => Add(new AuctionWarning(kind, path, message));

    private void Add(AuctionWarning warning)
    {
        _found ??= [];
        _found.Add(warning);
    }

    private void CheckNames()
    {
        CheckLookAlikes(names.IdNames, "id", "ads");
        if (names.AdvertiserNames is { } advertisers)
        {
            CheckLookAlikes(advertisers, "advertiser", "advertisers");
            CheckPlaceholders(advertisers.Names, "advertiser");
            CheckListOfAdvertisers(advertisers);
        }

        if (names.Tags is { } tags)
        {
            CheckLookAlikes(tags.Names, "tags", "tags");
            if (First(tags.Names.Names, LooksLikeList) is { } several)
                Add(
                    WarningKind.OddName,
                    "ads[].tags",
                    $"{Wording.Quote(several)} looks like a list, but counts as one tag"
                );
        }

        var groupsMatter =
            names.GroupLinks is not null
            || auction.Model?.SameGroup is not null
            || (auction.Rules?.MaxPerGroup ?? auction.Rules?.MinGroupDistance) > 0;
        if (names.GroupNames is not { } groups)
            return;
        CheckLookAlikes(groups, "group", "groups");
        if (!groupsMatter)
            return;
        CheckPlaceholders(groups.Names[..names.Groups], "group");
        if (First(groups.Names[..names.Groups], LooksLikeList) is { } list && !HasFactor(list))
            AddList(list, "group");
    }

    private bool HasFactor(string group) =>
        names.GroupLinks is not null && auction.Model!.Groups.Any(link => link.Above == group || link.Below == group);

    /// <summary>
    /// Many a firm's name has a comma, so it counts as a list only if a part of it is an advertiser too.
    /// </summary>
    private void CheckListOfAdvertisers(NameTable advertisers)
    {
        if (First(advertisers.Names, LooksLikeList) is null)
            return;
        var list = First(advertisers.Names, name =>
            LooksLikeList(name)
            && name.Split(ListSeparators).Any(part => advertisers.Find(part.Trim(' ', '[', ']', '"', '\'')) >= 0)
        );
        if (list is not null)
            AddList(list, "advertiser");
    }

    private void AddList(string name, string field) =>
        Add(
            WarningKind.OddName,
            $"ads[].{field}",
            $"{Wording.Quote(name)} looks like a list, but counts as one {field}"
        );

    private void CheckLookAlikes(NameTable table, string field, string plural)
    {
        if (!table.MayHaveLookAlikes)
            return;
        foreach (var set in Spelling.LookAlikes([.. table.Names.ToArray().Distinct()]).Take(MostLookAlikes))
        {
            var count = set.Length == 2 ? "two" : Wording.Number(set.Length);
            var message = $"{Wording.QuoteSome(set)} look alike, but count as {count} {plural}";
            Add(WarningKind.LookAlike, $"ads[].{field}", message);
        }
    }

    private void CheckPlaceholders(ReadOnlySpan<string> given, string field)
    {
        if (First(given, static name => Spelling.IsPlaceholder(name) || Spelling.IsDashes(name)) is not { } name)
            return;
        var message = $"{Wording.Quote(name)} looks like a missing value, but all ads that have it share one {field}";
        Add(WarningKind.MissingValue, $"ads[].{field}", $"{message}; leave the field out for none");
    }

    private void CheckModel()
    {
        var type = auction.Model?.Type ?? ClickModelType.Position;
        if (type is not (ClickModelType.Cascade or ClickModelType.SlotAd) && AnyAdHasContinuation())
            AddNoEffect("ads[].continuation", $"under the {type.Name()} model; set model.type to cascade or slot-ad");
        if (!auction.Organic.IsEmpty && auction.Organic.All(static result => result.Value is null))
            Add(
                WarningKind.MissingValue,
                "organic[].value",
                "is missing on every result, so an ad pays nothing for the organic clicks that it takes"
            );
        if (type == ClickModelType.Position && auction.Model?.Window is not null)
            AddNoEffect("model.window", "under the position model; set model.type");
        if (type == ClickModelType.Position && auction.Model?.EmptySlot is EmptySlot.Neutral or EmptySlot.Resets)
            AddNoEffect("model.emptySlot", "under the position model; set model.type");
        if (names.GroupLinks is not null && !auction.Ads.IsEmpty && !AnyAdHasFactor())
            AddNoEffect("model.groups", "since no ad is in a group that it names");
        if (auction.Model?.SameGroup is not null && !auction.Ads.IsEmpty && names.Groups == 0)
            AddNoEffect("model.sameGroup", "since no ad has a group");
    }

    private bool AnyAdHasContinuation()
    {
        foreach (var ad in auction.Ads)
        {
            if (ad.HasContinuation)
                return true;
        }

        return false;
    }

    private bool AnyAdHasFactor()
    {
        foreach (var link in names.GroupLinks!.Entries.Span)
        {
            if (Math.Min(link.Above, link.Below) < names.Groups)
                return true;
        }

        return false;
    }

    private void CheckRules()
    {
        if (Rules.Of(auction, names) is not { } rules || auction.Ads.IsEmpty)
            return;
        foreach (var rule in Rules.All)
        {
            if (rule.Warn(rules, auction, names) is { } warning)
                Add(warning);
        }
    }

    private void CheckSettings()
    {
        var allocator = auction.ChosenAllocator;
        var rounds = allocator == Allocator.ColorCodingRounded;
        var colours = rounds || allocator == Allocator.ColorCoding || allocator == Allocator.ColorCodingTruncated;
        ReadOnlySpan<(string Path, bool Idle)> settings =
        [
            ("slates", !auction.Slates.IsDefault && allocator != Allocator.Listed),
            ("slatesIgnoreBids", auction.SlatesIgnoreBids && allocator != Allocator.Listed),
            ("delta", auction.Delta is not null && !rounds),
            ("epsilon", auction.Epsilon is not null && !rounds),
            ("repeats", auction.Repeats is not null && !colours),
            ("derandomize", auction.Derandomize == true && !colours),
        ];
        foreach (var setting in settings)
        {
            if (setting.Idle)
                AddNoEffect(setting.Path, $"with the {allocator} allocator");
        }

        if (auction is { ExploreDrop: not null, Explore: null })
            AddNoEffect("exploreDrop", "without explore");
        if (colours && auction is { Repeats: not null, Derandomize: true })
            AddNoEffect("repeats", "with derandomize");
    }

    private void AddNoEffect(string path, string reason) => Add(NoEffect(path, reason));
}
