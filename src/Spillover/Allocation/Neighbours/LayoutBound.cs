// The relaxation: the longest path through the layouts, where a slot for an ad is worth its best ad less that ad's
// penalty. Ads may repeat in it. Every slate is a path that is worth at least its score − penalties, so with the
// allowance it is a bound.
//
// Where every link counts for all slots below, what a node is worth depends on the attention that reaches it. Any one
// way down is linear in that, so the best is convex. Each node then has its worth at some points, and a blend of the
// two around an attention is never under the truth.

using System.Runtime.CompilerServices;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Constraints;
using Spillover.Runtime;

namespace Spillover.Allocation.Neighbours;

internal sealed class LayoutBound : IPenalisedBound, IMargins
{
    // The points are the squares of even steps from 0 to 1, since attention soon gets small.
    private const int PointsOfAttention = 24;

    // About the nanoseconds that a step takes at one point, and the steps between two looks at the clock.
    private const int StepWork = 3;
    private const int StepsAtOnce = 512;

    // A build of no more work is finished even past the deadline, since nothing quicker guesses a slate as well.
    private const int QuickWork = 50_000;

    private readonly Problem _problem;
    private readonly Effects _effects;
    private readonly Promotions _promotions;
    private readonly PageMultipliers _multipliers;
    private readonly Deadline _deadline;
    private readonly double[] _points;
    private readonly int[] _relaxed;

    // By node and point: the best score − penalties from there on. By place and point: the same for its slot alone.
    private double[] _rests = [];
    private double[] _placeWorth = [];

    // By place and point: the most that an ad could be worth there without raising any node.
    private double[] _ceilings = [];
    private bool _hasCeilings;

    public LayoutBound(PageModel model, PageMultipliers multipliers, Layouts layouts, Deadline deadline)
    {
        _problem = model.Problem;
        _effects = model.Effects;
        _promotions = model.Promotions;
        _multipliers = multipliers;
        _deadline = deadline;
        Layouts = layouts;
        Choices = new Choices(model);
        _points = model.Effects.Carries ? [.. Enumerable.Range(0, PointsOfAttention).Select(PointAt)] : [1];
        _relaxed = model.Scratch.Dirty<int>(model.Slots);
    }

    /// <summary>Other ones take effect at the next <see cref="Rebuild"/>.</summary>
    public Layouts Layouts { get; set; }

    public Choices Choices { get; }

    /// <summary>About the nanoseconds that a build takes.</summary>
    public long Work => (long)StepWork * Layouts.Size * _points.Length + 10L * Choices.Count;

    public ReadOnlySpan<int> RelaxedSlate => _relaxed.AsSpan(0, _problem.Market.Slots);

    public double RelaxedScore { get; private set; }

    /// <summary>No real slate is made of the relaxed one, since the search's first descent does as well.</summary>
    public double Rebuild(bool repairs)
    {
        _hasCeilings = false;
        _multipliers.Apply();
        Choices.List(_multipliers.Penalty);
        if (GivesUpAfter(10L * Choices.Count) || !TryFillPlaces() || !TryFillNodes())
            return double.PositiveInfinity;
        FollowBest();
        return _multipliers.Allowance + Rest(Layouts.Root, attention: 1);
    }

    /// <summary>The most that the steps from a node on add to score − penalties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rest(int node, double attention) => _points.Length == 1 ? _rests[node] : Blend(node, attention);

    public void LowerToMargins(int slot, ReadOnlySpan<int> candidates, Span<double> margins, Deadline deadline)
    {
        var first = Layouts.FirstPlaceOf(slot + 1);
        var end = Layouts.FirstPlaceOf(slot + 2);
        if (deadline.Spend(2L * (end - first) * candidates.Length * _points.Length))
        {
            margins.Clear();
            return;
        }

        if (!_hasCeilings)
            FindCeilings();
        for (var i = 0; i < candidates.Length && first < end; i++)
        {
            var j = candidates[i];
            var mayStand = SlotMask.Has(_promotions.SlotsOf(_problem.Candidates.Class[j]), slot + 1);
            for (var place = first; place < end && mayStand && margins[i] > 0; place++)
                margins[i] = double.MinNative(margins[i], MarginOf(j, place));
        }
    }

    private static double PointAt(int step) =>
        (double)(step * step) / ((PointsOfAttention - 1) * (PointsOfAttention - 1));

    private bool GivesUpAfter(long work) => _deadline.Spend(work) && Work > QuickWork;

    private double Blend(int node, double attention)
    {
        var lower = Math.Min((int)(Math.Sqrt(attention) * (PointsOfAttention - 1)), PointsOfAttention - 2);
        var share = (attention - _points[lower]) / (_points[lower + 1] - _points[lower]);
        var at = node * PointsOfAttention + lower;
        return _rests[at] + share * (_rests[at + 1] - _rests[at]);
    }

    /// <summary>What a step and those after it add, but for an ad in the slot that it closes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BesideAd(in Step step, double attention) =>
        attention * step.Worth - _multipliers.TollOf(step.Results) + Rest(step.Child, attention * step.Carry);

    private (double Worth, int Candidate) BestAd(int number, double attention)
    {
        ref readonly var place = ref Layouts.PlaceAt(number);
        return Choices.Best(place, Layouts.ExposuresOf(place), attention);
    }

    private bool TryFillPlaces()
    {
        var points = _points.Length;
        _problem.Market.Scratch.Grow(ref _placeWorth, Layouts.Places * points);
        _placeWorth.AsSpan(Layouts.NoPlace, points).Clear();
        for (var place = Layouts.NoPlace + 1; place < Layouts.Places; place++)
        {
            for (var point = 0; point < points; point++)
                _placeWorth[place * points + point] = BestAd(place, _points[point]).Worth;
            if (GivesUpAfter(4 * Layouts.PlaceAt(place).Kinds * points))
                return false;
        }

        return true;
    }

    private bool TryFillNodes()
    {
        var points = _points.Length;
        _problem.Market.Scratch.Grow(ref _rests, Layouts.Nodes * points);
        _rests.AsSpan(0, Layouts.Nodes * points).Fill(double.NegativeInfinity);
        _rests.AsSpan((Layouts.FirstLastNode * points)..(Layouts.Nodes * points)).Clear();
        for (var end = Layouts.Steps.Length; end > 0; end -= StepsAtOnce)
        {
            var steps = Layouts.Steps[Math.Max(0, end - StepsAtOnce)..end];
            if (points == 1)
                RaiseNodes(steps);
            else
                RaiseNodesAtPoints(steps);
            if (GivesUpAfter(StepWork * steps.Length * points))
                return false;
        }

        return true;
    }

    /// <summary>Steps go from the last, so that each finds its child complete.</summary>
    private void RaiseNodes(ReadOnlySpan<Step> steps)
    {
        var rests = _rests;
        var placeWorth = _placeWorth;
        var multipliers = _multipliers;
        for (var i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly var step = ref steps[i];
            var worth = placeWorth[step.Place] + (step.Worth - multipliers.TollOf(step.Results) + rests[step.Child]);
            rests[step.Parent] = double.MaxNative(rests[step.Parent], worth);
        }
    }

    private void RaiseNodesAtPoints(ReadOnlySpan<Step> steps)
    {
        for (var i = steps.Length - 1; i >= 0; i--)
        {
            ref readonly var step = ref steps[i];
            var rests = _rests.AsSpan(step.Parent * _points.Length, _points.Length);
            var placeWorth = _placeWorth.AsSpan(step.Place * _points.Length, _points.Length);
            for (var point = 0; point < rests.Length; point++)
                rests[point] = double.MaxNative(rests[point], placeWorth[point] + BesideAd(step, _points[point]));
        }
    }

    private void FollowBest()
    {
        var node = Layouts.Root;
        var attention = 1.0;
        RelaxedScore = 0;
        for (var layer = 0; layer < Layouts.Layers; layer++)
        {
            var step = BestStep(node, attention);
            if (layer < _problem.Market.Slots)
                _relaxed[layer] = step.Laid < 0 ? step.Laid : _problem.Candidates.EmptySlot;
            RelaxedScore += attention * step.Worth;
            if (step.Place != Layouts.NoPlace)
            {
                var (worth, j) = BestAd(step.Place, attention);
                _relaxed[layer - Layouts.Ahead] = j;
                RelaxedScore += worth + _multipliers.Penalty[j];
            }

            attention *= step.Carry;
            node = step.Child;
        }
    }

    private Step BestStep(int node, double attention)
    {
        var best = (Worth: double.NegativeInfinity, Step: default(Step));
        foreach (var step in Layouts.StepsOf(node))
        {
            var ofAd = step.Place == Layouts.NoPlace ? 0 : BestAd(step.Place, attention).Worth;
            var worth = ofAd + BesideAd(step, attention);
            if (worth > best.Worth)
                best = (worth, step);
        }

        return best.Step;
    }

    private void FindCeilings()
    {
        var points = _points.Length;
        _problem.Market.Scratch.Grow(ref _ceilings, Layouts.Places * points);
        _ceilings.AsSpan(0, Layouts.Places * points).Fill(double.PositiveInfinity);
        foreach (ref readonly var step in Layouts.Steps)
        {
            for (var point = 0; step.Place != Layouts.NoPlace && point < points; point++)
            {
                ref var ceiling = ref _ceilings[step.Place * points + point];
                var room = _rests[step.Parent * points + point] - BesideAd(step, _points[point]);
                ceiling = double.MinNative(ceiling, room);
            }
        }

        _hasCeilings = true;
    }

    private double MarginOf(int candidate, int number)
    {
        var margin = double.PositiveInfinity;
        ref readonly var place = ref Layouts.PlaceAt(number);
        var kind = _effects.OfCandidate(candidate) - place.FirstKind;
        if (kind < 0 || kind >= place.Kinds)
            return margin;
        var gain = Layouts.ExposuresOf(place)[kind] * _problem.Candidates.Value[candidate];
        for (var point = 0; point < _points.Length; point++)
        {
            var worth = _points[point] * gain - _multipliers.Penalty[candidate];
            margin = double.MinNative(margin, _ceilings[number * _points.Length + point] - worth);
        }

        return margin;
    }
}
