// Lagrange multipliers for all that the relaxation leaves out: each ad once, the caps, the total duration, and one ad
// of a group in any stretch of minGroupDistance slots.
//
// Each such limit is a resource with a capacity and a price of 0 or more. An ad costs the price of what it uses, and the
// credit is the price of all capacity. A slate within the limits costs no more than the credit, so its welfare is at
// most welfare − cost + credit. That holds at any prices: choosing them well only makes the bound tight.

using Spillover.Allocation.Exact.Presolve;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Compilation;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Multipliers
{
    // Rounding in the tables grows with the prices, and must not take a bound below the truth.
    private const double Margin = 1 + 1e-13;

    // The cost of the classes that are empty, or only pad a vector.
    private const double Unaffordable = 1e100;

    private readonly Candidates _candidates;
    private readonly RuleBook _rules;
    private readonly int _slots;
    private readonly double[] _prices;
    private readonly double[] _capacity;
    private readonly double[] _duration = [];
    private readonly int[] _firstStretch = [];
    private readonly double[] _stretchesEndingAt = [];
    private readonly (int Candidate, int Class)[] _extras;
    private readonly int _advertisersAt, _groupsAt, _durationAt, _stretchesAt, _stretches;
    private int _extraCount;

    public Multipliers(Market market, Candidates candidates, RuleBook rules)
    {
        (_candidates, _rules, _slots) = (candidates, rules, market.Slots);
        var scratch = market.Scratch;
        _advertisersAt = candidates.Count + 1;
        _groupsAt = _advertisersAt + candidates.AdvertiserCaps;
        _durationAt = _groupsAt + candidates.GroupCaps;
        Count = _stretchesAt = _durationAt + 1;
        _stretches = _slots - rules.Distance + 1;
        if (rules.Distance > 1)
        {
            var firstOfGroup = scratch.Zeroed<int>(market.Names.Groups);
            _firstStretch = scratch.Zeroed<int>(candidates.Classes);
            for (var c = 0; c < candidates.Classes; c++)
            {
                if (candidates.SpacedGroup(c) is not (>= 0 and var group))
                    continue;
                if (firstOfGroup[group] == 0)
                    (firstOfGroup[group], Count) = (Count, Count + _stretches);
                _firstStretch[c] = firstOfGroup[group];
            }

            _stretchesEndingAt = scratch.Zeroed<double>(_slots);
            SlotCost = scratch.Zeroed<double>(_slots * candidates.Stride);
        }

        _prices = scratch.Zeroed<double>(Count);
        _capacity = scratch.Filled(Count, 1.0);
        _capacity.AsSpan(_advertisersAt.._groupsAt).Fill(rules.PerAdvertiser);
        _capacity.AsSpan(_groupsAt.._durationAt).Fill(rules.PerGroup);
        if (rules.MaxDuration > 0)
            _duration = MeasureDurations(market, (double)rules.MaxDuration.Value);
        Cost = scratch.Zeroed<double>(candidates.Count + 2);
        Cost[candidates.Nobody] = Unaffordable;
        TopCost = scratch.Filled(candidates.Stride, Unaffordable);
        _extras = scratch.Dirty<(int, int)>(candidates.Count + 1);
    }

    /// <summary>The number of resources. The first are the candidates themselves, with the gap, whose price stays 0.</summary>
    public int Count { get; }

    /// <summary>Call <see cref="Apply"/> after a change.</summary>
    public Span<double> Values => _prices.AsSpan(0, Count);

    public double Credit { get; private set; }

    /// <summary>What each candidate costs in any slot.</summary>
    public double[] Cost { get; }

    /// <summary>What each class costs on top, slot by slot. Null without a distance rule.</summary>
    public double[]? SlotCost { get; }

    /// <summary>The cost of each class's first candidate.</summary>
    public double[] TopCost { get; }

    /// <summary>The other candidates that the relaxation can pick: each costs less than all before it in its class.</summary>
    public ReadOnlySpan<(int Candidate, int Class)> Extras => _extras.AsSpan(0, _extraCount);

    /// <summary>The resource that keeps a candidate from showing twice: a cap of one does so too.</summary>
    public int Once(int candidate) =>
        Waivable(candidate) is var own && own == candidate && _rules.PerGroup == 1 && _candidates.GroupCap[candidate] >= 0 ? _groupsAt + _candidates.GroupCap[candidate] : own;

    /// <summary>The resource whose price can be discounted for a candidate: its own, or its advertiser's cap of one.</summary>
    public int Waivable(int candidate) =>
        _rules.PerAdvertiser == 1 && _candidates.AdvertiserCap[candidate] >= 0 ? _advertisersAt + _candidates.AdvertiserCap[candidate] : candidate;

    /// <summary>Works out the costs from the prices, and the credit that is left below a prefix whose candidates have no price.</summary>
    public void Apply(ReadOnlySpan<int> placed)
    {
        var (prices, cost, top) = (_prices, Cost, _candidates.Top);
        var credit = Kernels.Sum(prices.AsSpan(0, _advertisersAt));
        for (var i = _advertisersAt; i < Count; i++)
            credit += prices[i] * _capacity[i];
        Credit = credit * Margin;
        if (_rules.Any)
            AddRuleCosts();
        else
            prices.AsSpan(0, _candidates.Count).CopyTo(cost);
        if (SlotCost is not null)
            ApplyStretches(SlotCost);
        for (var slot = 0; _rules.Any && slot < placed.Length; slot++)
            Credit -= cost[placed[slot]] + SpentOnStretches(placed[..(slot + 1)]);

        var topCost = TopCost.AsSpan(0, _candidates.Classes);
        for (var c = 0; c < topCost.Length; c++)
            topCost[c] = cost[top[c]];
        var extras = 0;
        foreach (var c in _candidates.Crowded)
        {
            var least = topCost[c];
            foreach (var j in _candidates.Members(c))
            {
                if (least == 0)
                    break;
                if (cost[j] < least)
                    (least, _extras[extras++]) = (cost[j], (j, c));
            }
        }

        _extraCount = extras;
    }

    /// <summary>Writes how far a relaxed slate exceeds each capacity of the rules: the direction in which to move their prices.</summary>
    public void Excess(ReadOnlySpan<int> shown, Span<double> excess)
    {
        for (var i = _advertisersAt; i < excess.Length; i++)
            excess[i] = -_capacity[i];
        for (var slot = 0; slot < shown.Length; slot++)
        {
            var j = shown[slot];
            if (j == _candidates.Gap)
                continue;
            if (_candidates.AdvertiserCap[j] >= 0)
                excess[_advertisersAt + _candidates.AdvertiserCap[j]]++;
            if (_candidates.GroupCap[j] >= 0)
                excess[_groupsAt + _candidates.GroupCap[j]]++;
            if (_duration.Length > 0)
                excess[_durationAt] += _duration[j];
            if (SlotCost is null || _firstStretch[_candidates.Class[j]] is not (> 0 and var first))
                continue;
            for (var start = Math.Max(0, slot - _rules.Distance + 1); start <= Math.Min(slot, _stretches - 1); start++)
                excess[first + start]++;
        }
    }

    /// <summary>The credit that the last slot takes beyond its ad's cost: stretches that it uses, or that end unused.</summary>
    public double SpentOnStretches(ReadOnlySpan<int> shown)
    {
        if (SlotCost is null)
            return 0;
        var (slot, start) = (shown.Length - 1, shown.Length - _rules.Distance);
        var spent = SlotCost[slot * _candidates.Stride + _candidates.Class[shown[slot]]] + _stretchesEndingAt[slot];
        for (var upper = start; upper >= 0 && upper <= slot; upper++)
            spent -= _firstStretch[_candidates.Class[shown[upper]]] is > 0 and var first ? _prices[first + start] : 0;
        return spent;
    }

    // Durations are measured so that an ad uses about as much of them as of the other resources.
    private double[] MeasureDurations(Market market, double cap)
    {
        var durations = market.Scratch.Dirty<double>(_candidates.Count);
        var unit = cap / _slots;
        for (var j = 0; j < _candidates.Count; j++)
            durations[j] = (double)_rules.Duration(_candidates.Ad[j]);
        for (var j = 0; j < Math.Min(_candidates.Count, _slots); j++)
            unit = Math.Max(unit, durations[j]);
        unit /= 2;
        for (var j = 0; j < _candidates.Count; j++)
            durations[j] /= unit;
        _capacity[_durationAt] = cap / unit;
        return durations;
    }

    private void AddRuleCosts()
    {
        var (prices, cost, advertisers, groups, durations) = (_prices, Cost, _candidates.AdvertiserCap, _candidates.GroupCap, _duration);
        var perDuration = prices[_durationAt];
        for (var j = 0; j < _candidates.Count; j++)
        {
            cost[j] = prices[j]
                + (advertisers[j] < 0 ? 0 : prices[_advertisersAt + advertisers[j]])
                + (groups[j] < 0 ? 0 : prices[_groupsAt + groups[j]])
                + (durations.Length == 0 ? 0 : perDuration * durations[j]);
        }
    }

    private void ApplyStretches(double[] slotCost)
    {
        Array.Clear(slotCost, 0, _slots * _candidates.Stride);
        Array.Clear(_stretchesEndingAt, 0, _slots);
        for (var i = _stretchesAt; i < Count; i++)
            _stretchesEndingAt[(i - _stretchesAt) % _stretches + _rules.Distance - 1] += _prices[i];
        for (var c = 0; c < _candidates.Classes; c++)
        {
            for (int start = 0, first = _firstStretch[c]; first > 0 && start < _stretches; start++)
            {
                for (var slot = start; _prices[first + start] > 0 && slot < start + _rules.Distance; slot++)
                    slotCost[slot * _candidates.Stride + c] += _prices[first + start];
            }
        }
    }
}
