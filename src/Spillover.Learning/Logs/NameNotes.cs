namespace Spillover.Learning.Logs;

/// <summary>Notes on the names of a log that are probably not as they were meant.</summary>
internal static class NameNotes
{
    public static IEnumerable<string> Of(ClickLog log)
    {
        (string[] Names, string Plural)[] kinds =
        [
            ([.. log.Ads.Where((id, ad) => !log.IsResult[ad] && !StandIns.IsOne(id))], "ads"),
            (log.Groups, "groups"),
            (log.Queries, "queries"),
        ];
        foreach (var (names, plural) in kinds)
        {
            var sameHash = names.GroupBy(Spelling.LookHash).Where(set => set.Count() > 1).SelectMany(set => set);
            var sets = Spelling.LookAlikes(sameHash).ToList();
            var others = sets.Count > 1 ? $", as do {Wording.Count(sets.Count - 1, "more set")}" : "";
            if (sets.Count > 0)
                yield return $"{Wording.QuoteSome(sets[0])} look alike, but count as different {plural}{others}";
        }

        if (log.Ads.FirstOrDefault(id => Spelling.LooksRounded(id)) is { } rounded)
            yield return $"ad {Wording.Quote(rounded)} may stand for several ads: {Spelling.RoundedId}";
    }
}
