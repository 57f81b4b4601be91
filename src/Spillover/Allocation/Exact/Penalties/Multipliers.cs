// Lagrange multipliers for all that the relaxation leaves out: each ad once, the quotas, the knapsacks and the
// spacings.
//
// Each such limit is a resource with a capacity and a multiplier of 0 or more. An ad's penalty is the sum of multiplier
// × what it uses, and the allowance is the sum of multiplier × capacity. A slate within the limits has no more
// penalties than the allowance, so its score is at most score − penalties + allowance. That holds at any
// multipliers: choosing them well only makes the bound tight.

using System.Diagnostics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Constraints;

namespace Spillover.Allocation.Exact.Penalties;

internal sealed class Multipliers : IResources
{
    // Rounding in the tables grows with the multipliers, and must not take a bound under the truth.
    private const double Margin = 1e-13;

    // The penalty of the classes that only pad a vector.
    private const double Unaffordable = 1e100;

    private readonly Candidates _candidates;
    private readonly Usage _usage;
    private readonly Stretches? _stretches;
    private readonly bool _constrained;
    private readonly int _slots;
    private readonly double[] _values;
    private readonly (int Candidate, int Class)[] _extras;
    private int _extraCount;
    private int _appliedVersion = -1;

    public Multipliers(ConstraintSet constraints, Candidates candidates, Usage usage, bool countsAds, Effort effort)
    {
        var scratch = constraints.Market.Scratch;
        _candidates = candidates;
        _usage = usage;
        _constrained = constraints.Any;
        FirstOfRules = candidates.Count + 1;
        Count = FirstOfRules + usage.Resources;
        if (constraints.DependsOnSlot && effort.Uses(Device.Stretches))
            _stretches = new Stretches(constraints, candidates, firstResource: Count, countsAds);
        if (_stretches is { HasEffect: false } && countsAds)
            _stretches = null;
        Count += _stretches?.Count ?? 0;
        Limits = new CountLimits(candidates.Count, firstResource: Count, scratch);
        Count += CountLimits.Most;
        _slots = constraints.Market.Slots;
        _values = scratch.Zeroed<double>(Count);
        Penalty = scratch.Zeroed<double>(candidates.Count + 1);
        TopPenalty = scratch.Filled(candidates.Stride, Unaffordable);
        _extras = scratch.Dirty<(int, int)>(candidates.Count + 1);
    }

    /// <summary>
    /// The number of resources. The first are the candidates themselves, with the empty slot, whose multiplier stays 0.
    /// </summary>
    public int Count { get; }

    /// <summary>The first resource of the rules: those of <see cref="Usage"/>, and then the stretches.</summary>
    public int FirstOfRules { get; }

    /// <summary>Their resources come last. Only under these can a penalty be negative.</summary>
    public CountLimits Limits { get; }

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Rises with each <see cref="Edit"/>, so that a table can tell that it is out of date.</summary>
    public int Version { get; private set; }

    /// <summary>Whether the penalties and the allowance follow from the multipliers as they now are.</summary>
    public bool IsApplied => _appliedVersion == Version;

    public double Allowance { get; private set; }

    /// <summary>Each candidate's penalty in any slot.</summary>
    public double[] Penalty { get; }

    /// <summary>Each class's further penalty, slot by slot. Null where no rule depends on the slot.</summary>
    public double[]? SlotPenalty => _stretches?.SlotPenalty;

    /// <summary>The penalty of each class's first candidate.</summary>
    public double[] TopPenalty { get; }

    /// <summary>
    /// The other candidates that the relaxation can pick: each has a lower penalty than all better ones in its class.
    /// </summary>
    public ReadOnlySpan<(int Candidate, int Class)> Extras => _extras.AsSpan(0, _extraCount);

    public static bool AreValid(ReadOnlySpan<double> multipliers)
    {
        foreach (var multiplier in multipliers)
        {
            if (multiplier is not (>= 0 and < double.PositiveInfinity))
                return false;
        }

        return true;
    }

    public Span<double> Edit()
    {
        Version++;
        return _values.AsSpan(0, Count);
    }

    /// <summary>The resource that keeps a candidate from showing twice: a row that takes one ad does so too.</summary>
    public int Once(int candidate)
    {
        var row = _usage.ExclusiveRow(candidate);
        return row == Usage.None ? candidate : FirstOfRules + row;
    }

    /// <summary>The resource of a candidate's owner, or its own if the owner has none.</summary>
    public int OfOwner(int candidate)
    {
        var uses = _usage.OwnerResources > 0 ? _usage.Of(candidate) : [];
        return !uses.IsEmpty && uses[0].Resource < _usage.OwnerResources ? FirstOfRules + uses[0].Resource : candidate;
    }

    /// <summary>
    /// The resource whose multiplier can be discounted for a candidate: its own, or its owner's if that shows one ad.
    /// All who use such a resource name it here, which a discount needs.
    /// </summary>
    public int Discountable(int candidate)
    {
        var once = Once(candidate);
        return once < FirstOfRules + _usage.OwnerResources ? once : candidate;
    }

    /// <summary>Works out the penalties and the allowance.</summary>
    public void Apply()
    {
        Debug.Assert(_values[_candidates.EmptySlot] == 0, "an empty slot may repeat");
        Debug.Assert(AreValid(Values), "a bound holds only at multipliers of 0 or more");
        var ofRules = Values[FirstOfRules..Limits.FirstResource];
        var capacities = _usage.Capacities;
        var allowance = Kernels.Sum(Values[..FirstOfRules]);
        for (var resource = 0; resource < ofRules.Length; resource++)
            allowance += ofRules[resource] * (resource < capacities.Length ? capacities[resource] : 1);

        Values[.._candidates.Count].CopyTo(Penalty);
        if (_constrained)
        {
            AddRulePenalties(ofRules);
            _stretches?.Apply(Values);
        }

        var (ofLimits, size) = Limits.Apply(Values, Penalty);
        Allowance = allowance + ofLimits + Margin * (allowance + _slots * size);
        ListCheapest();
        _appliedVersion = Version;
    }

    public void WriteExcess(ReadOnlySpan<int> shown, Span<double> excess)
    {
        excess[..FirstOfRules].Fill(-1);
        foreach (var j in shown)
        {
            if (j != _candidates.EmptySlot && Once(j) == j)
                excess[j]++;
        }

        for (var limit = 0; limit < CountLimits.Most; limit++)
            excess[Limits.FirstResource + limit] = limit < Limits.Count ? Limits.Excess(shown, limit) : 0;
        if (!_constrained)
            return;
        var ofRules = excess[FirstOfRules..Limits.FirstResource];
        var capacities = _usage.Capacities;
        for (var resource = 0; resource < ofRules.Length; resource++)
            ofRules[resource] = resource < capacities.Length ? -capacities[resource] : -1;
        for (var slot = 0; slot < shown.Length; slot++)
        {
            foreach (var use in _usage.Of(shown[slot]))
                ofRules[use.Resource] += use.Amount;
            _stretches?.AddUse(slot, _candidates.Class[shown[slot]], excess);
        }
    }

    /// <summary>One entry of <see cref="SlotPenalty"/>, or 0.</summary>
    public double InSlot(int slot, int c) =>
        _stretches is null ? 0 : _stretches.SlotPenalty[slot * _candidates.Stride + c];

    /// <summary>Takes a slot's <see cref="SlotPenalty"/> off a vector over the classes.</summary>
    public void TakeOffSlotPenalties(int slot, Span<double> values)
    {
        if (_stretches is not null)
            Kernels.AddScaled(_stretches.SlotPenalty.AsSpan(slot * _candidates.Stride), -1, values);
    }

    /// <summary>The allowance that the last slot takes beyond its ad's penalty.</summary>
    public double SpentOnStretches(ReadOnlySpan<int> shown) => _stretches?.Spent(shown, Values) ?? 0;

    private void AddRulePenalties(ReadOnlySpan<double> ofRules)
    {
        for (var j = 0; j < _candidates.Count; j++)
        {
            var penalty = Penalty[j];
            foreach (var use in _usage.Of(j))
                penalty += ofRules[use.Resource] * use.Amount;
            Penalty[j] = penalty;
        }
    }

    private void ListCheapest()
    {
        var penalty = Penalty;
        var top = _candidates.Top;
        var topPenalty = TopPenalty.AsSpan(0, _candidates.Classes);
        for (var c = 0; c < topPenalty.Length; c++)
            topPenalty[c] = penalty[top[c]];
        var floor = Limits.Count == 0 ? 0 : double.NegativeInfinity;
        var extras = 0;
        foreach (var c in _candidates.Crowded)
        {
            var least = topPenalty[c];
            foreach (var j in _candidates.Members(c))
            {
                Debug.Assert(penalty[j] >= floor, "only a limit on counts makes a penalty negative");
                if (least == floor)
                    break;
                if (penalty[j] >= least)
                    continue;
                least = penalty[j];
                _extras[extras++] = (j, c);
            }
        }

        _extraCount = extras;
    }
}
