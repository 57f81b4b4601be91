// A bundle's next step: that which makes the highest plane + (length of the step)² / (2 × reach) least.
//
// It is found through the dual problem. Some portions mix the planes into one, and the step is the reach times that
// plane's falls, cut short wherever a multiplier would go under 0. The portions are right once no plane is higher at
// the end of the step than the mix is. Until then the highest plane joins the mix, and Newton's method levels those in
// it. A plane whose portion reaches 0 leaves.

using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots.Bundles;

internal sealed class ModelMinimum(Planes planes, Scratch scratch)
{
    private const int MostIterations = 60;
    private const int MostShortenings = 6;

    // The step may fall short of the best by this share.
    private const double Shortfall = 0.02;

    private readonly Mix _mix = new(planes, scratch);

    // By plane: its height at the end of the step. By place in the mix: the change of portion.
    private readonly double[] _heights = scratch.Dirty<double>(Planes.Most);
    private readonly double[] _changes = scratch.Dirty<double>(Planes.Most);

    // By axis: the mix's fall, and how those changes alter it.
    private readonly double[] _falls = scratch.Dirty<double>(planes.MostAxes);
    private readonly double[] _turn = scratch.Dirty<double>(planes.MostAxes);
    private double _reach;

    /// <summary>Call when the planes are cleared.</summary>
    public void Clear() => _mix.Clear();

    /// <summary>Writes the step and the portions, starting from the last ones. Returns the height at its end.</summary>
    public double Find(double reach, double rounding)
    {
        _reach = reach;
        var centre = planes.HighestAtCentre();
        for (var plane = 0; plane < planes.Count && _mix.Members.IsEmpty; plane++)
        {
            if (planes.HeightAtCentre(plane) < centre)
                continue;
            planes.Portions[plane] = 1;
            _mix.Add(plane);
        }

        var hasMoved = true;
        for (var iteration = 0; ; iteration++)
        {
            WriteStep();
            var (highest, mixed) = Measure();
            var lead = _heights[highest] - mixed;
            var isGood = !(lead > Math.Max(rounding, Shortfall * (centre - _heights[highest])));
            if (isGood || iteration == MostIterations)
            {
                planes.CountStep();
                return _heights[highest];
            }

            // A plane that joins before the others are quite level may be turned away. They are then levelled first.
            if (hasMoved && planes.Portions[highest] == 0 && IsLevel(mixed + lead / 10))
                _mix.Add(highest);
            hasMoved = Level(mixed) > 0;
        }
    }

    private void WriteStep()
    {
        var step = planes.Step;
        var centre = planes.Centre;
        var falls = _falls.AsSpan(0, step.Length);
        var total = 0.0;
        foreach (var plane in _mix.Members)
            total += planes.Portions[plane];
        falls.Clear();
        foreach (var plane in _mix.Members)
        {
            planes.Portions[plane] /= total;
            Dense.Add(planes.Falls(plane), planes.Portions[plane], falls);
        }

        for (var axis = 0; axis < planes.Axes; axis++)
        {
            step[axis] = double.MaxNative(_reach * falls[axis], -centre[axis]);
            _mix.SetFree(axis, step[axis] > -centre[axis]);
        }
    }

    /// <summary>The plane that is highest at the end of the step, and the mix's height there.</summary>
    private (int Highest, double Mixed) Measure()
    {
        var highest = 0;
        var mixed = 0.0;
        for (var plane = 0; plane < planes.Count; plane++)
        {
            _heights[plane] = planes.HeightAtStep(plane);
            mixed += planes.Portions[plane] * _heights[plane];
            highest = _heights[plane] > _heights[highest] ? plane : highest;
        }

        return (highest, mixed);
    }

    private bool IsLevel(double limit)
    {
        foreach (var plane in _mix.Members)
        {
            if (_heights[plane] > limit)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Moves portion to the higher planes of the mix, until they are level or one has no portion left. Returns the
    /// share of the way that it went.
    /// </summary>
    private double Level(double mixed)
    {
        var members = _mix.Members;
        var changes = _changes.AsSpan(0, members.Length);
        for (var i = 0; i < members.Length; i++)
            changes[i] = (_heights[members[i]] - mixed) / _reach;
        _mix.SolveForChanges(changes);

        var turn = _turn.AsSpan(0, planes.Step.Length);
        turn.Clear();
        var gain = 0.0;
        var share = 1.0;
        var emptied = -1;
        for (var i = 0; i < members.Length; i++)
        {
            Dense.Add(planes.Falls(members[i]), changes[i], turn);
            gain += changes[i] * (_heights[members[i]] - mixed);
            if (planes.Portions[members[i]] >= -changes[i] * share)
                continue;
            share = planes.Portions[members[i]] / -changes[i];
            emptied = i;
        }

        var taken = Shorten(share, gain);
        for (var i = members.Length - 1; i >= 0; i--)
        {
            ref var portion = ref planes.Portions[members[i]];
            portion = i == emptied && taken == share ? 0 : Math.Max(0, portion + taken * changes[i]);
            if (portion == 0)
                _mix.RemoveAt(i);
        }

        return taken;
    }

    /// <summary>
    /// The changes go too far if they free an axis that was held at 0. Returns the share of them at which they stop
    /// gaining, given their gain at the start.
    /// </summary>
    private double Shorten(double share, double firstGain)
    {
        var step = planes.Step;
        var centre = planes.Centre;
        for (var shortenings = 0; shortenings < MostShortenings; shortenings++)
        {
            var gain = firstGain;
            var curvature = 0.0;
            for (var axis = 0; axis < planes.Axes; axis++)
            {
                var wanted = _reach * (_falls[axis] + share * _turn[axis]);
                gain -= _turn[axis] * (double.MaxNative(wanted, -centre[axis]) - step[axis]);
                curvature += wanted > -centre[axis] ? _reach * _turn[axis] * _turn[axis] : 0;
            }

            if (gain >= -1e-3 * firstGain || !(firstGain > 0))
                break;
            var byTangent = share + gain / curvature;
            var bySecant = share * firstGain / (firstGain - gain);
            share = Math.Max(byTangent, bySecant);
        }

        return share;
    }
}
