using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots.Bundles;

/// <summary>
/// Planes over some axes, a centre, and a step from there. Each plane also has a portion in the mix of them that led to
/// the step. Vectors over the axes are padded with zeros.
/// </summary>
internal sealed class Planes
{
    public const int Most = 128;

    // With so many, a new plane takes the place of the one that has gone longest without a portion.
    private const int Usual = 64;

    private readonly double[] _falls;
    private readonly double[] _heights;
    private readonly int[] _idleSteps;
    private readonly double[] _centre;
    private readonly double[] _step;

    public Planes(int resources, Scratch scratch)
    {
        MostAxes = Padded(Math.Min(resources, 512));
        _falls = scratch.Dirty<double>(Most * MostAxes);
        _heights = scratch.Dirty<double>(Most);
        _idleSteps = scratch.Dirty<int>(Most);
        Portions = scratch.Dirty<double>(Most);
        _centre = scratch.Dirty<double>(MostAxes);
        _step = scratch.Dirty<double>(MostAxes);
    }

    public int Count { get; private set; }

    public int Axes { get; private set; }

    public int MostAxes { get; }

    /// <summary>By plane. They add up to 1.</summary>
    public double[] Portions { get; }

    /// <summary>No coordinate of it is under 0, nor of the end of a step.</summary>
    public ReadOnlySpan<double> Centre => _centre.AsSpan(0, Padded(Axes));

    public Span<double> Step => _step.AsSpan(0, Padded(Axes));

    /// <summary>How far a plane falls along a unit of each axis.</summary>
    public Span<double> Falls(int plane) => _falls.AsSpan(plane * MostAxes, Padded(Axes));

    public void Clear()
    {
        Count = 0;
        Axes = 0;
    }

    /// <summary>The planes' falls along it are the caller's to write.</summary>
    public int AddAxis(double centre)
    {
        if (Axes == Padded(Axes))
        {
            for (var plane = 0; plane < Count; plane++)
                _falls.AsSpan(plane * MostAxes + Axes, Padded(1)).Clear();
            _centre.AsSpan(Axes, Padded(1)).Clear();
            _step.AsSpan(Axes, Padded(1)).Clear();
        }

        _centre[Axes] = centre;
        Axes++;
        return Axes - 1;
    }

    /// <summary>Its falls, and then its height, are the caller's to write. Null if there is no room.</summary>
    public int? Add()
    {
        var idlest = 0;
        for (var plane = 1; plane < Count && Count >= Usual; plane++)
            idlest = _idleSteps[plane] > _idleSteps[idlest] ? plane : idlest;
        var reuses = Count >= Usual && _idleSteps[idlest] > (Count == Most ? 0 : 2);
        if (!reuses && Count == Most)
            return null;
        var added = reuses ? idlest : Count;
        Count += reuses ? 0 : 1;
        Portions[added] = 0;
        _idleSteps[added] = 0;
        Falls(added).Clear();
        return added;
    }

    public void SetHeightAtZero(int plane, double height) => _heights[plane] = height - Dense.Dot(Falls(plane), Centre);

    public double HeightAtCentre(int plane) => _heights[plane];

    public double HeightAtStep(int plane) => _heights[plane] - Dense.Dot(Falls(plane), _step);

    public double HighestAtCentre()
    {
        var highest = double.MinValue;
        foreach (var height in _heights.AsSpan(0, Count))
            highest = double.MaxNative(highest, height);
        return highest;
    }

    /// <summary>The sum of the squares of a plane's falls, along the axes on which a step can go downhill.</summary>
    public double Steepness(int plane)
    {
        var falls = Falls(plane);
        var steepness = 0.0;
        for (var axis = 0; axis < Axes; axis++)
            steepness += falls[axis] > 0 || _centre[axis] > 0 ? falls[axis] * falls[axis] : 0;
        return steepness;
    }

    /// <summary>The steps since a plane last had a portion.</summary>
    public int IdleSteps(int plane) => _idleSteps[plane];

    /// <summary>Call once the portions and the step are found.</summary>
    public void CountStep()
    {
        for (var plane = 0; plane < Count; plane++)
            _idleSteps[plane] = Portions[plane] > 0 ? 0 : _idleSteps[plane] + 1;
    }

    /// <summary>To the end of the step.</summary>
    public void MoveCentre()
    {
        for (var plane = 0; plane < Count; plane++)
            _heights[plane] = HeightAtStep(plane);
        Dense.Add(Step, 1, _centre);
        Step.Clear();
    }

    private static int Padded(int axes) => (axes + 3) & ~3;
}
