// The multipliers as the axes of a bundle's model. A resource gets an axis once it has a multiplier, or some slate
// overdraws it. All other multipliers stay 0.
//
// Along a chain, an axis is the difference between two neighbours' multipliers, which is the multiplier on showing the
// best k ads more than k times. It moves in proportion to their difference in value, or near-equal ads would change
// places at every step.

using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;

namespace Spillover.Allocation.Exact.Slots.Bundles;

internal sealed class Axes(Problem problem, IResources multipliers, Planes planes)
{
    private const int None = Candidates.None;

    // About how far from the centre the best multipliers may still lie, as a share of the scale.
    private const double Distance = 0.2;

    private readonly IResources _multipliers = multipliers;
    private readonly Candidates _candidates = problem.Candidates;

    // By axis: its resource, and how much of a multiplier its unit is.
    private readonly int[] _resources = problem.Market.Scratch.Dirty<int>(planes.MostAxes);
    private readonly double[] _units = problem.Market.Scratch.Dirty<double>(planes.MostAxes);
    private readonly bool[] _hasAxis = problem.Market.Scratch.Dirty<bool>(multipliers.Count);

    // By plane and resource: how far its slate overdraws that. An axis that comes later needs it.
    private double[] _excess = [];

    /// <summary>The size of a usual multiplier.</summary>
    public double Scale { get; private set; }

    /// <summary>Drops all planes, and puts the centre at the multipliers as they are.</summary>
    public void Start()
    {
        planes.Clear();
        Array.Clear(_hasAxis, 0, _multipliers.Count);
        var firstLoser = _candidates.Ad[Math.Min(problem.Constraints.MostAds, _candidates.Count - 1)];
        var best = problem.Market.Values[_candidates.Ad[0]];
        Scale = best == 0 ? 1 : Math.Max(problem.Market.Values[firstLoser], 1e-3 * best) / 3;
        var multipliers = _multipliers.Values;
        for (var resource = 0; resource < multipliers.Length; resource++)
        {
            if (multipliers[resource] == 0)
                continue;
            var worse = WorseOf(resource);
            var own = multipliers[resource] - (worse == None ? 0 : multipliers[worse]);
            if (own > 0)
                AddAxis(resource, own);
        }
    }

    /// <summary>Adds the plane of a slate, which may repeat ads and break rules. Null if there is no room.</summary>
    public int? AddPlane(ReadOnlySpan<int> slate, double score)
    {
        if (planes.Add() is not { } plane)
            return null;
        problem.Market.Scratch.Grow(ref _excess, Math.Max(plane + 1, 16) * _multipliers.Count);
        var excess = _excess.AsSpan(plane * _multipliers.Count, _multipliers.Count);
        WriteExcess(slate, excess);
        for (var resource = 0; resource < excess.Length; resource++)
        {
            if (excess[resource] > 0 && !_hasAxis[resource])
                AddAxis(resource, 0);
        }

        var falls = planes.Falls(plane);
        for (var axis = 0; axis < planes.Axes; axis++)
            falls[axis] = _units[axis] * excess[_resources[axis]];
        planes.SetHeightAtZero(plane, score);
        return plane;
    }

    /// <summary>Sets the multipliers to the centre, or to the end of the step from there.</summary>
    public void WriteMultipliers(bool atStep)
    {
        var multipliers = _multipliers.Edit();
        multipliers.Clear();
        var centre = planes.Centre;
        var step = planes.Step;
        for (var axis = 0; axis < planes.Axes; axis++)
        {
            var own = _units[axis] * (centre[axis] + (atStep ? step[axis] : 0));
            for (var resource = _resources[axis]; resource != None && own > 0; resource = BetterOf(resource))
                multipliers[resource] += own;
        }
    }

    /// <summary>About how much further the model could fall, by its slope at the end of a step of some reach.</summary>
    public double FallBeyondStep(double reach)
    {
        var steepest = 0.0;
        for (var axis = 0; axis < planes.Axes; axis++)
            steepest = Math.Max(steepest, Math.Abs(planes.Step[axis]) / (reach * _units[axis]));
        return steepest * Distance * Scale;
    }

    private int WorseOf(int resource) => resource < _candidates.Count ? _candidates.Worse[resource] : None;

    private int BetterOf(int resource) => resource < _candidates.Count ? _candidates.Better[resource] : None;

    private void WriteExcess(ReadOnlySpan<int> slate, Span<double> excess)
    {
        _multipliers.WriteExcess(slate, excess);
        var better = _candidates.Better;
        foreach (var c in _candidates.Crowded)
        {
            foreach (var j in _candidates.Members(c))
                excess[j] += better[j] == None ? 0 : excess[better[j]];
        }
    }

    /// <summary>Twins need no axis between them.</summary>
    private void AddAxis(int resource, double multiplier)
    {
        var worse = WorseOf(resource);
        var difference = worse == None ? Scale : _candidates.Value[resource] - _candidates.Value[worse];
        if (planes.Axes == planes.MostAxes || !(difference > 1e-12 * Scale))
            return;
        var unit = Math.Sqrt(Math.Min(difference / Scale, 1));
        var axis = planes.AddAxis(multiplier / unit);
        _hasAxis[resource] = true;
        _resources[axis] = resource;
        _units[axis] = unit;
        for (var plane = 0; plane < planes.Count; plane++)
            planes.Falls(plane)[axis] = unit * _excess[plane * _multipliers.Count + resource];
    }
}
