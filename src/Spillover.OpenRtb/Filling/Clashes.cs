using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Spillover.OpenRtb.Admitting;
using Spillover.OpenRtb.Messages;

namespace Spillover.OpenRtb.Filling;

/// <summary>
/// What keeps two contenders out of one pod, as tags of which the engine shows each at most once: a fixed imp, and each
/// domain, category and creative that may not repeat.
/// </summary>
internal sealed class Clashes
{
    private readonly Dictionary<Label, Tag> _domains = [];
    private readonly Dictionary<Label, Tag> _categories = [];
    private readonly Dictionary<(int Response, string Id), Tag> _creatives = [];
    private readonly Dictionary<int, Tag> _imps = [];

    // Each contender's tags, on end, and where each contender's start.
    private readonly List<Tag> _tags;
    private readonly int[] _starts;
    private readonly List<string> _shared = [];
    private int _count;

    public Clashes(List<Contender> contenders, Dedupe dedupe)
    {
        _tags = new List<Tag>(capacity: 3 * contenders.Count);
        _starts = new int[contenders.Count + 1];
        for (var place = 0; place < contenders.Count; place++)
        {
            var contender = contenders[place];
            var bid = contender.Bid;
            foreach (var domain in dedupe.HasFlag(Dedupe.Domain) ? bid.Domains : [])
                Add(place, _domains, domain, Dedupe.Domain, domain.Text);
            foreach (var category in dedupe.HasFlag(Dedupe.Category) ? bid.Categories : [])
                Add(place, _categories, category, Dedupe.Category, category.Text);
            if (dedupe.HasFlag(Dedupe.Creative) && bid.CreativeId.Decode() is { } creative)
                Add(place, _creatives, (bid.Response.Index, creative), Dedupe.Creative, creative);
            if (!contender.Imp.IsDynamic)
                Add(place, _imps, contender.Imp.Index, Dedupe.None, contender.Imp.Id);
            _starts[place + 1] = _tags.Count;
        }
    }

    /// <summary>The names of the tags that it shares with another. The rest can't matter.</summary>
    public ImmutableArray<string> Of(int contender)
    {
        _shared.Clear();
        foreach (var tag in TagsOf(contender))
        {
            if (tag.Holders > 1)
                _shared.Add(tag.Name);
        }

        return ImmutableArray.Create(CollectionsMarshal.AsSpan(_shared));
    }

    public void MarkWinner(int contender)
    {
        foreach (var tag in TagsOf(contender))
            tag.IsWinners = true;
    }

    /// <summary>The first domain, or else category or creative, that a loser shares with a winner.</summary>
    public Verdict? WithWinner(int loser)
    {
        foreach (var tag in TagsOf(loser))
        {
            if (tag is { IsWinners: true, Kind: not Dedupe.None })
                return tag.Verdict;
        }

        return null;
    }

    private ReadOnlySpan<Tag> TagsOf(int contender) =>
        CollectionsMarshal.AsSpan(_tags)[_starts[contender].._starts[contender + 1]];

    private void Add<TKey>(int contender, Dictionary<TKey, Tag> known, TKey key, Dedupe kind, string written)
        where TKey : notnull
    {
        ref var tag = ref CollectionsMarshal.GetValueRefOrAddDefault(known, key, out _);
        if (tag is null)
        {
            tag = new Tag(Numbers.Name(_count), kind, written);
            _count++;
        }

        if (tag.LastHolder == contender)
            return;
        tag.LastHolder = contender;
        tag.Holders++;
        _tags.Add(tag);
    }

    /// <summary>A fixed imp's is of no kind.</summary>
    private sealed class Tag(string name, Dedupe kind, string written)
    {
        public string Name => name;

        public Dedupe Kind => kind;

        public int Holders { get; set; }

        public int LastHolder { get; set; } = -1;

        public bool IsWinners { get; set; }

        public Verdict Verdict =>
            field ??= kind switch
            {
                Dedupe.Domain => new(
                    LossCode.AdvertiserExcluded,
                    $"a winner has the domain {Wording.Quote(written)} too"
                ),
                Dedupe.Category => new(
                    LossCode.CategoryExcluded,
                    $"a winner has the category {Wording.Quote(written)} too"
                ),
                _ => new(LossCode.Outbid, $"a winner has the creative {Wording.Quote(written)} too"),
            };
    }
}
