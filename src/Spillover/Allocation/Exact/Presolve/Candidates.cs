using Spillover.Allocation.Exact.Vectors;
using Spillover.Clicks;
using Spillover.Compilation;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Presolve;

/// <summary>
/// The shortlisted ads, numbered in the order of the ranking and sorted into classes. The ads of a class have the same
/// links, so the relaxation's states are classes and not ads. Past a number of classes, the low-ranked rest share
/// a few merged classes, whose links are only bounds; that keeps every table small without a matrix in the input.
/// </summary>
internal sealed class Candidates
{
    private const int MergedClasses = 32;

    private readonly Market _market;
    private readonly RuleBook _rules;
    private readonly int[] _classStart;
    private readonly int[] _members;
    private readonly int[] _withdrawn;
    private readonly int[] _rankedMembers;
    private readonly double[] _keys;
    private readonly bool[] _stale;
    private readonly int[] _duration;
    private readonly int[] _crowded;
    private readonly int _crowdedCount;

    public Candidates(Market market, RuleBook rules, ReadOnlySpan<int> shortlist, int mostClasses)
    {
        (_market, _rules, Count) = (market, rules, shortlist.Length);
        var scratch = market.Scratch;
        Ad = scratch.Dirty<int>(Count + 1);
        shortlist.CopyTo(Ad);
        Ad[Gap] = Market.Empty;
        Value = scratch.Zeroed<double>(Count + 1);
        for (var j = 0; j < Count; j++)
            Value[j] = market.Values[Ad[j]];

        Class = scratch.Dirty<int>(Count + 1);
        (ExactClasses, AdClasses) = Classify(market.Links is MatrixLinks ? int.MaxValue : mostClasses);
        HasGap = GapCanHelp();
        Class[Gap] = AdClasses;
        Classes = AdClasses + (HasGap ? 1 : 0);
        Stride = Kernels.Padded(Classes);

        _classStart = scratch.Zeroed<int>(AdClasses + 3);
        for (var j = 0; j <= Count; j++)
            _classStart[Class[j] + 2]++;
        for (var c = 0; c <= AdClasses; c++)
            _classStart[c + 2] += _classStart[c + 1];
        _rankedMembers = scratch.Dirty<int>(Count + 1);
        for (var j = 0; j <= Count; j++)
            _rankedMembers[_classStart[Class[j] + 1]++] = j;
        _withdrawn = scratch.Zeroed<int>(AdClasses + 1);
        _members = scratch.Dirty<int>(Count + 1);
        _rankedMembers.AsSpan(0, Count + 1).CopyTo(_members);

        AdvertiserCap = NumberCaps(market.Names.Owner, market.Names.Owners, rules.PerAdvertiser, out var advertisers);
        GroupCap = NumberCaps(market.Names.Group, market.Names.Groups, rules.PerGroup, out var groups);
        (AdvertiserCaps, GroupCaps) = (advertisers, groups);
        _duration = scratch.Zeroed<int>(Count);
        if (rules.MaxDuration is not null)
            NumberDurations();
        (Above, Below, Head) = (scratch.Filled(Count + 1, -1), scratch.Filled(Count + 1, -1), scratch.Filled(Count + 1, Gap));
        TopValue = scratch.Zeroed<double>(Stride);
        Top = scratch.Filled(Stride, Gap);
        (_keys, _stale) = (scratch.Dirty<double>(Count), scratch.Zeroed<bool>(AdClasses));
        _crowded = scratch.Dirty<int>(AdClasses);
        for (var c = 0; c < AdClasses; c++)
        {
            Describe(c);
            if (Members(c).Length > 1)
                _crowded[_crowdedCount++] = c;
        }
    }

    public int Count { get; }

    /// <summary>The candidate that stands for an empty slot. It is worth 0, has a class of its own and may repeat.</summary>
    public int Gap => Count;

    /// <summary>Stands first in a class that has no candidate left.</summary>
    public int Nobody => Count + 1;

    /// <summary>False where some optimal slate has no empty slot above its last ad.</summary>
    public bool HasGap { get; }

    /// <summary>Exact classes come first, then merged ones, and then the gap's.</summary>
    public int ExactClasses { get; }

    public int AdClasses { get; }

    public int Classes { get; }

    /// <summary>The length of a vector over the classes.</summary>
    public int Stride { get; }

    /// <summary>Each candidate's ad in the market.</summary>
    public int[] Ad { get; }

    public double[] Value { get; }

    public int[] Class { get; }

    /// <summary>The candidate before each in its chain, or −1. A chain is candidates that differ in value alone, by falling value.</summary>
    public int[] Above { get; }

    /// <summary>The candidate after each in its chain, or −1.</summary>
    public int[] Below { get; }

    /// <summary>The first candidate of each one's chain.</summary>
    public int[] Head { get; }

    /// <summary>The number of the advertiser's cap that a candidate counts towards, or −1 if it can't bind.</summary>
    public int[] AdvertiserCap { get; }

    public int AdvertiserCaps { get; }

    /// <summary>As <see cref="AdvertiserCap"/>, for groups.</summary>
    public int[] GroupCap { get; }

    public int GroupCaps { get; }

    /// <summary>The classes of more than one candidate.</summary>
    public ReadOnlySpan<int> Crowded => _crowded.AsSpan(0, _crowdedCount);

    /// <summary>The first candidate of each class.</summary>
    public int[] Top { get; }

    public double[] TopValue { get; }

    /// <summary>The candidates of a class by falling value.</summary>
    public ReadOnlySpan<int> Members(int c) => _members.AsSpan(_classStart[c] + _withdrawn[c], Size(c) - _withdrawn[c]);

    /// <summary>The number of candidates in a class, counting those that are withdrawn.</summary>
    public int Size(int c) => _classStart[c + 1] - _classStart[c];

    /// <summary>Takes a candidate that a branch has placed out of its class. Returns what <see cref="Restore"/> needs.</summary>
    public int Withdraw(int candidate)
    {
        var c = Class[candidate];
        var members = _members.AsSpan(_classStart[c] + _withdrawn[c], Size(c) - _withdrawn[c]++);
        var place = members.IndexOf(candidate);
        members[..place].CopyTo(members[1..]);
        members[0] = candidate;
        Describe(c);
        return place;
    }

    /// <summary>Undoes the last <see cref="Withdraw"/>.</summary>
    public void Restore(int candidate, int place)
    {
        var c = Class[candidate];
        var members = _members.AsSpan(_classStart[c] + --_withdrawn[c], place + 1);
        members[1..].CopyTo(members);
        members[place] = candidate;
        Describe(c);
    }

    /// <summary>Whether the candidate is worth less than in the market, as an owner's are in its pivot.</summary>
    public bool IsLowered(int candidate) => candidate != Gap && Value[candidate] < _market.Values[Ad[candidate]];

    public bool IsMerged(int c) => c >= ExactClasses && c < AdClasses;

    /// <summary>The group that a distance rule keeps the whole class apart from, or −1.</summary>
    public int SpacedGroup(int c) => _rules.Distance > 1 && c < ExactClasses ? _market.Names.Group[Ad[_members[_classStart[c]]]] : -1;

    /// <summary>Takes the values of a pivot.</summary>
    public void Revalue(ReadOnlySpan<double> values)
    {
        for (var j = 0; j < Count; j++)
        {
            if (Value[j] != values[Ad[j]])
                (Value[j], _stale[Class[j]]) = (values[Ad[j]], true);
        }

        for (var c = 0; _stale.AsSpan(c, AdClasses - c).IndexOf(true) is >= 0 and var ahead;)
        {
            c += ahead;
            var members = _members.AsSpan(_classStart[c], Members(c).Length);
            _rankedMembers.AsSpan(_classStart[c], members.Length).CopyTo(members);
            for (var i = 0; i < members.Length; i++)
                _keys[i] = -Value[members[i]];
            _keys.AsSpan(0, members.Length).Sort(members);
            Describe(c);
            _stale[c] = false;
        }
    }

    private (int Exact, int All) Classify(int mostClasses)
    {
        var exactClasses = new PairMap<int>(Math.Min(Count, mostClasses), _market.Scratch);
        var links = _market.Links;
        Span<int> mergedClasses = stackalloc int[MergedClasses], mergedFamilies = stackalloc int[MergedClasses];
        mergedClasses.Fill(-1);
        int exact = 0, merged = 0;
        for (var j = 0; j < Count; j++)
        {
            var (kind, group) = (links.Kind(Ad[j]), _rules.Distance > 1 ? _market.Names.Group[Ad[j]] : -1);
            Class[j] = exact < mostClasses ? exactClasses.GetOrAdd(kind, group, exact, out _) : exactClasses.GetOr(kind, group, -1);
            if (Class[j] == exact)
                exact++;
            if (Class[j] >= 0)
                continue;
            ref var shared = ref mergedClasses[Likeness(Ad[j], mergedFamilies, merged)];
            Class[j] = shared < 0 ? shared = exact + merged++ : shared;
        }

        return (exact, exact + merged);
    }

    /// <summary>Which merged class suits an ad: that of its continuation, or of its family while there are enough to go round.</summary>
    private int Likeness(int ad, Span<int> families, int merged)
    {
        if (_market.Links.FromAboveOnly)
            return (int)(_market.Links.Between(0, ad, ad) * (MergedClasses - 1));
        var family = _market.Links.Family(ad);
        if (families[..merged].IndexOf(family) is >= 0 and var known)
            return known;
        var place = Math.Min(merged, MergedClasses - 1);
        families[place] = family;
        return place;
    }

    // Where a gap can't raise a link, an unused ad does as well in its place. Where there may be none to use, closing
    // the gap does as well, if prominence falls and links don't depend on the slot. Below a block on the whole page, all is 0.
    private bool GapCanHelp()
    {
        var links = _market.Links;
        var blocks = links.EmptySlot == EmptySlot.Blocks;
        if (!blocks && links.Type != ClickModelType.Position)
            return true;
        if (blocks && links.WholePage)
            return false;
        var canFill = !_rules.Any && Count >= _market.Slots;
        var canClose = _rules.Distance == 1 && _market.ProminenceFalls && links.Type != ClickModelType.SlotAd;
        return !canFill && !canClose;
    }

    private int[] NumberCaps(int[] nameOfAd, int names, int cap, out int caps)
    {
        caps = 0;
        var capOf = _market.Scratch.Filled(Count + 1, -1);
        if (cap >= _market.Slots)
            return capOf;
        var entered = _market.Scratch.Zeroed<int>(names);
        var numbers = _market.Scratch.Filled(names, -1);
        for (var j = 0; j < Count; j++)
        {
            if (nameOfAd[Ad[j]] is >= 0 and var name)
                entered[name]++;
        }

        for (var j = 0; j < Count; j++)
        {
            if (nameOfAd[Ad[j]] is >= 0 and var name && entered[name] > cap)
                capOf[j] = numbers[name] < 0 ? numbers[name] = caps++ : numbers[name];
        }

        return capOf;
    }

    /// <summary>Equal numbers mean equal durations. The first few lengths are recognised; each other one counts as new.</summary>
    private void NumberDurations()
    {
        Span<decimal> lengths = stackalloc decimal[16];
        for (int j = 0, known = 0; j < Count; j++)
        {
            var length = _rules.Duration(Ad[j]);
            _duration[j] = lengths[..known].IndexOf(length);
            if (_duration[j] < 0 && known < lengths.Length)
                lengths[_duration[j] = known++] = length;
            else if (_duration[j] < 0)
                _duration[j] = lengths.Length + j;
        }
    }

    private void Describe(int c)
    {
        // Under rules a class has many chains. Looking only so far back may split one, which is safe.
        const int Reach = 32;
        var members = Members(c);
        (Top[c], TopValue[c]) = members.IsEmpty ? (Nobody, 0) : (members[0], Value[members[0]]);
        for (var i = 0; i < members.Length; i++)
        {
            var (j, above) = (members[i], -1);
            for (var back = i - 1; back >= Math.Max(0, i - Reach) && above < 0 && c < ExactClasses; back--)
                above = !_rules.Any || CountAlike(j, members[back]) ? members[back] : -1;
            (Above[j], Below[j], Head[j]) = (above, -1, above < 0 ? j : Head[above]);
            if (above >= 0)
                Below[above] = j;
        }
    }

    private bool CountAlike(int a, int b) =>
        AdvertiserCap[a] == AdvertiserCap[b] && GroupCap[a] == GroupCap[b] && _duration[a] == _duration[b];
}
