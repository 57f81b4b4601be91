using System.Diagnostics;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Model;

/// <summary>
/// The shortlisted ads, numbered in the order of the ranking, with their values, classes and chains. A chain is the
/// candidates of an exact class that use the same of every resource, and so differ in value alone, from the best down.
/// </summary>
internal sealed class Candidates
{
    /// <summary>Stands for no candidate in a chain.</summary>
    public const int None = -1;

    private readonly Market _market;
    private readonly Usage _usage;
    private readonly int _chainReach;

    // The candidates class by class: in the order of the ranking, and by their current values.
    private readonly int[] _rankedMembers;
    private readonly int[] _members;
    private readonly int[] _classStart;
    private readonly double[] _keys;
    private readonly bool[] _stale;
    private readonly int[] _crowded;
    private readonly int _crowdedCount;
    private readonly int[] _lowered;
    private int _loweredCount;

    public Candidates(ConstraintSet constraints, Usage usage, ReadOnlySpan<int> shortlist, Effort effort)
    {
        _market = constraints.Market;
        _usage = usage;
        _chainReach = effort.ChainReach;
        Count = shortlist.Length;
        var scratch = _market.Scratch;
        Ad = scratch.Dirty<int>(Count + 1);
        shortlist.CopyTo(Ad);
        Ad[EmptySlot] = Market.Empty;
        Value = scratch.Zeroed<double>(Count + 1);
        for (var j = 0; j < Count; j++)
            Value[j] = _market.Values[Ad[j]];

        Class = scratch.Dirty<int>(Count + 1);
        (ExactClasses, AdClasses) = Model.Classes.Assign(constraints, shortlist, effort, Class);
        MayLeaveEmpty = Model.Classes.EmptySlotCanHelp(constraints, Count);
        Class[EmptySlot] = AdClasses;
        Classes = AdClasses + (MayLeaveEmpty ? 1 : 0);
        Stride = Kernels.Padded(Classes);

        _classStart = scratch.Zeroed<int>(AdClasses + 3);
        _rankedMembers = scratch.Dirty<int>(Count + 1);
        SortByClass();
        _members = scratch.Dirty<int>(Count + 1);
        _rankedMembers.AsSpan(0, Count + 1).CopyTo(_members);
        _keys = scratch.Dirty<double>(Count);
        _lowered = scratch.Dirty<int>(Count);
        _stale = scratch.Zeroed<bool>(AdClasses);

        Better = scratch.Filled(Count + 1, None);
        Worse = scratch.Filled(Count + 1, None);
        Head = scratch.Filled(Count + 1, EmptySlot);
        TopValue = scratch.Zeroed<double>(Stride);
        Top = scratch.Filled(Stride, EmptySlot);
        _crowded = scratch.Dirty<int>(AdClasses);
        for (var c = 0; c < AdClasses; c++)
        {
            LinkChains(c);
            if (Size(c) > 1)
                _crowded[_crowdedCount++] = c;
        }
    }

    public int Count { get; }

    /// <summary>
    /// The candidate that stands for a slot without an ad, which shows the next organic result while there is one. It
    /// has a class of its own and may repeat. Its own value is 0: a prefix and a diagram count the result.
    /// </summary>
    public int EmptySlot => Count;

    /// <summary>Whether the search has to try empty slots above the last ad.</summary>
    public bool MayLeaveEmpty { get; }

    /// <summary>Exact classes come first, then merged ones, and then the empty slot's.</summary>
    public int ExactClasses { get; }

    public int AdClasses { get; }

    public int Classes { get; }

    public bool HasMergedClasses => ExactClasses < AdClasses;

    /// <summary>The length of a vector over the classes.</summary>
    public int Stride { get; }

    /// <summary>Rises with each change of values, so that a table can tell that it is out of date.</summary>
    public int Version { get; private set; }

    /// <summary>Each candidate's ad in the market.</summary>
    public int[] Ad { get; }

    public double[] Value { get; }

    public int[] Class { get; }

    /// <summary>The candidate before each in its chain, or <see cref="None"/>.</summary>
    public int[] Better { get; }

    /// <summary>The candidate after each in its chain, or <see cref="None"/>.</summary>
    public int[] Worse { get; }

    /// <summary>The first candidate of each one's chain.</summary>
    public int[] Head { get; }

    /// <summary>The classes of more than one candidate.</summary>
    public ReadOnlySpan<int> Crowded => _crowded.AsSpan(0, _crowdedCount);

    /// <summary>Those for which <see cref="IsLowered"/> holds.</summary>
    public ReadOnlySpan<int> Lowered => _lowered.AsSpan(0, _loweredCount);

    /// <summary>The first candidate of each class.</summary>
    public int[] Top { get; }

    public double[] TopValue { get; }

    /// <summary>The candidates of a class by falling value.</summary>
    public ReadOnlySpan<int> Members(int c) => _members.AsSpan(_classStart[c], Size(c));

    public int Size(int c) => _classStart[c + 1] - _classStart[c];

    /// <summary>
    /// The ad of a class's first candidate in the ranking. In an exact class, any other has the same links.
    /// </summary>
    public int AnyAd(int c) => Ad[_rankedMembers[_classStart[c]]];

    /// <summary>Whether the candidate is worth less than in the market, as an owner's are in its pivot.</summary>
    public bool IsLowered(int candidate) => candidate != EmptySlot && Value[candidate] < _market.Values[Ad[candidate]];

    public bool IsMerged(int c) => c >= ExactClasses && c < AdClasses;

    /// <summary>For each class of ads, a bit for each slot that one of them may take.</summary>
    public UInt128[] SlotsOfClasses(ConstraintSet constraints)
    {
        var slots = _market.Scratch.Zeroed<UInt128>(AdClasses);
        for (var j = 0; j < Count; j++)
            slots[Class[j]] |= constraints.SlotsOf(Ad[j]);
        return slots;
    }

    /// <summary>Takes the values of a pivot.</summary>
    public void Revalue(ReadOnlySpan<double> values)
    {
        var fullValues = _market.Values;
        _loweredCount = 0;
        for (var j = 0; j < Count; j++)
        {
            Debug.Assert(values[Ad[j]] >= 0, "more attention is never worth less");
            if (values[Ad[j]] < fullValues[Ad[j]])
                _lowered[_loweredCount++] = j;
            if (Value[j] == values[Ad[j]])
                continue;
            Debug.Assert(values[Ad[j]] <= _market.Values[Ad[j]], "the shortlist holds only for lower values");
            Value[j] = values[Ad[j]];
            _stale[Class[j]] = true;
        }

        foreach (var j in Lowered)
            Debug.Assert(OwnerOf(j) == OwnerOf(Lowered[0]), "the shortlist holds only where one owner is lowered");
        for (var c = 0; c < AdClasses; c++)
        {
            if (_stale[c])
                SortByValue(c);
        }
    }

    private int OwnerOf(int candidate) => _market.Names.Owner[Ad[candidate]];

    private void SortByClass()
    {
        for (var j = 0; j <= Count; j++)
            _classStart[Class[j] + 2]++;
        for (var c = 0; c <= AdClasses; c++)
            _classStart[c + 2] += _classStart[c + 1];
        for (var j = 0; j <= Count; j++)
            _rankedMembers[_classStart[Class[j] + 1]++] = j;
    }

    private void SortByValue(int c)
    {
        var members = _members.AsSpan(_classStart[c], Size(c));
        _rankedMembers.AsSpan(_classStart[c], members.Length).CopyTo(members);
        for (var i = 0; i < members.Length; i++)
            _keys[i] = -Value[members[i]];
        _keys.AsSpan(0, members.Length).Sort(members);
        LinkChains(c);
        _stale[c] = false;
    }

    private void LinkChains(int c)
    {
        Version++;
        var members = Members(c);
        Top[c] = members[0];
        TopValue[c] = Value[members[0]];
        for (var i = 0; i < members.Length; i++)
        {
            var j = members[i];
            Debug.Assert(i == 0 || Value[j] <= Value[members[i - 1]], "a class falls in value");
            var better = IsMerged(c) ? None : LastAlike(members[..i], j);
            Better[j] = better;
            Worse[j] = None;
            Head[j] = better == None ? j : Head[better];
            if (better != None)
                Worse[better] = j;
        }
    }

    /// <summary>Under rules a class has many chains. Looking only so far back may split one, which is safe.</summary>
    private int LastAlike(ReadOnlySpan<int> better, int candidate)
    {
        for (var i = better.Length - 1; i >= 0 && i >= better.Length - _chainReach; i--)
        {
            if (_usage.AreAlike(candidate, better[i]))
                return better[i];
        }

        return None;
    }
}
