using Spillover.Clicks;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact;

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
    private readonly int[] _rankedMembers;
    private readonly double[] _keys;
    private readonly bool[] _stale;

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
        _members = scratch.Dirty<int>(Count + 1);
        _rankedMembers.AsSpan(0, Count + 1).CopyTo(_members);

        AdvertiserCap = NumberCaps(market.Names.Owner, market.Names.Owners, rules.PerAdvertiser, out var advertisers);
        GroupCap = NumberCaps(market.Names.Group, market.Names.Groups, rules.PerGroup, out var groups);
        (AdvertiserCaps, GroupCaps) = (advertisers, groups);
        Uniform = scratch.Zeroed<bool>(AdClasses + 1);
        Twin = scratch.Filled(Count + 1, -1);
        TopValue = scratch.Zeroed<double>(Stride);
        (_keys, _stale) = (scratch.Dirty<double>(Count), scratch.Zeroed<bool>(AdClasses));
        for (var c = 0; c < AdClasses; c++)
        {
            Uniform[c] = c < ExactClasses;
            foreach (var j in rules.Any ? Members(c) : default)
                Uniform[c] &= CountAlike(j, Members(c)[0]);
            Describe(c);
        }
    }

    public int Count { get; }

    /// <summary>The candidate that stands for an empty slot. It is worth 0, has a class of its own and may repeat.</summary>
    public int Gap => Count;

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

    /// <summary>An earlier candidate that no link, rule or value tells from this one, or −1.</summary>
    public int[] Twin { get; }

    /// <summary>The number of the advertiser's cap that a candidate counts towards, or −1 if it can't bind.</summary>
    public int[] AdvertiserCap { get; }

    public int AdvertiserCaps { get; }

    /// <summary>As <see cref="AdvertiserCap"/>, for groups.</summary>
    public int[] GroupCap { get; }

    public int GroupCaps { get; }

    /// <summary>For each class, whether its ads differ in value alone.</summary>
    public bool[] Uniform { get; }

    public double[] TopValue { get; }

    /// <summary>The candidates of a class by falling value.</summary>
    public ReadOnlySpan<int> Members(int c) => _members.AsSpan(_classStart[c], _classStart[c + 1] - _classStart[c]);

    public bool IsMerged(int c) => c >= ExactClasses && c < AdClasses;

    /// <summary>The group that a distance rule keeps the whole class apart from, or −1.</summary>
    public int SpacedGroup(int c) => _rules.Distance > 1 && c < ExactClasses ? _market.Names.Group[Ad[Members(c)[0]]] : -1;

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

    private void Describe(int c)
    {
        // Twins are neighbours, but for ads of equal value that the rules count differently.
        const int Reach = 64;
        var members = Members(c);
        TopValue[c] = Value[members[0]];
        for (var i = 0; i < members.Length && c < ExactClasses; i++)
        {
            var j = members[i];
            Twin[j] = -1;
            for (var back = i - 1; back >= Math.Max(0, i - Reach) && Value[members[back]] == Value[j] && Twin[j] < 0; back--)
                Twin[j] = CountAlike(j, members[back]) ? members[back] : -1;
        }
    }

    private bool CountAlike(int a, int b) =>
        AdvertiserCap[a] == AdvertiserCap[b] && GroupCap[a] == GroupCap[b] && _rules.Duration(Ad[a]) == _rules.Duration(Ad[b]);
}
