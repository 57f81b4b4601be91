// Chooses the multipliers. Nothing here affects what is proved, only how fast.
//
// The bound is convex in the multipliers, and the excess of the relaxation's best slate points downhill. A short run
// steps along that excess, with some momentum, by a share of what would close the optimality gap (Polyak's rule). On a
// long page that zigzags, because each relaxed slate repeats a few ads many times. So a long run steps from the best
// multipliers so far along the mean of many excesses (Barahona and Anbil's volume algorithm), which is slower to start
// and gets much closer.
//
// Along a chain, steps are taken in the differences between neighbours' multipliers, each of which is the multiplier on
// showing the best k ads more than k times. A difference moves in proportion to that in value, or near-equal ads would
// change places at every step.

using Spillover.Allocation.Exact.Presolve;

namespace Spillover.Allocation.Exact.Bounds;

internal sealed class Subgradient(SolverState state, Bounder bounder)
{
    private const int None = Candidates.None;

    private readonly Multipliers _multipliers = state.Multipliers;
    private readonly Candidates _candidates = state.Candidates;
    private readonly double[] _best = state.Market.Scratch.Dirty<double>(state.Multipliers.Count);
    private readonly double[] _excess = state.Market.Scratch.Zeroed<double>(state.Multipliers.Count);
    private readonly double[] _direction = state.Market.Scratch.Dirty<double>(state.Multipliers.Count);

    // The heads of the chains that have a multiplier or a direction, and by head the last candidate that has.
    private readonly int[] _heads = state.Market.Scratch.Dirty<int>(state.Candidates.Count);
    private readonly int[] _last = state.Market.Scratch.Filled(state.Candidates.Count + 1, None);
    private int _headCount;

    // How far a rule's multiplier moves for each unit of excess.
    private double _scale;

    /// <summary>
    /// Rebuilds the bounds and moves the multipliers, so many times, and leaves them near
    /// where the bound was lowest. Returns that bound.
    /// </summary>
    public double Improve(int rounds)
    {
        var effort = state.Effort;
        var incumbent = state.Incumbent;
        var averages = rounds >= effort.AveragingFrom;
        var patience = averages ? effort.AveragedPatience : Math.Max(effort.Patience, rounds / 12);
        var pace = averages ? effort.AveragedPace : effort.Pace;
        var best = _best.AsSpan(0, _multipliers.Count);
        var lowest = double.PositiveInfinity;
        var stalled = 0;
        for (var round = 1; round <= rounds; round++)
        {
            var bound = bounder.Rebuild(forSearch: false);
            if (!state.IsOpen(bound))
                return Math.Min(lowest, bound);
            stalled = bound < lowest ? 0 : stalled + 1;
            if (stalled == 0)
            {
                lowest = bound;
                pace = averages ? Math.Min(2, 1.1 * pace) : pace;
                _multipliers.Values.CopyTo(best);
            }
            else if (stalled % patience == 0)
            {
                pace *= effort.Slowing;
            }

            if (round == 1)
                Restart();
            if (averages)
                best.CopyTo(_multipliers.Edit());
            var optimalityGap = Math.Min(averages ? lowest : bound, 2 * lowest - incumbent.Score) - incumbent.Score;
            var fresh = averages ? Math.Max(1.0 / round, effort.Freshness / Math.Sqrt(rounds)) : 1;
            var mix = new Mix(fresh, averages ? 1 - fresh : effort.Momentum);
            var length = Turn(mix);
            if (!(length > 1e-6 * _scale))
                break;
            Step(pace * optimalityGap / length);
        }

        // After a short run's step that helped, the next one most likely does too.
        if (stalled > 0 || averages)
            best.CopyTo(_multipliers.Edit());
        return lowest;
    }

    private void Restart()
    {
        foreach (var head in _heads.AsSpan(0, _headCount))
            _last[head] = None;
        _headCount = 0;
        Array.Clear(_direction, 0, _multipliers.Count);
        var multipliers = _multipliers.Values[.._candidates.Count];
        for (var j = 0; j < multipliers.Length; j++)
        {
            if (multipliers[j] != 0)
                Reach(j);
        }

        var firstLoser = _candidates.Ad[Math.Min(state.Constraints.MostAds, _candidates.Count - 1)];
        _scale = Math.Max(state.Market.Values[firstLoser], 1e-3 * _candidates.Value[0]) / 3;
    }

    /// <summary>Makes the candidate's chain, as far as the candidate, take part in the steps.</summary>
    private void Reach(int candidate)
    {
        var head = _candidates.Head[candidate];
        if (_last[head] == None)
        {
            _heads[_headCount++] = head;
            _last[head] = head;
        }

        if (candidate == head)
            return;
        var values = _candidates.Value;
        for (var j = _last[head]; j != None && values[j] >= values[candidate]; j = _candidates.Worse[j])
        {
            if (j == candidate)
                _last[head] = j;
        }
    }

    /// <summary>
    /// Mixes the relaxed slate's excess into the direction. Returns how fast a step along that lowers a linear bound.
    /// </summary>
    private double Turn(Mix mix)
    {
        var relaxed = bounder.RelaxedSlate;
        foreach (var j in relaxed)
        {
            if (j == _candidates.EmptySlot || _multipliers.Once(j) != j)
                continue;
            if (_excess[j] == 0)
                Reach(j);
            _excess[j]++;
        }

        var length = 0.0;
        foreach (var head in _heads.AsSpan(0, _headCount))
            TurnChain(head, mix, ref length);
        if (!state.Constraints.Any)
            return length;

        var multipliers = _multipliers.Values;
        _multipliers.Excess(relaxed, _excess.AsSpan(0, multipliers.Length));
        for (var resource = _multipliers.FirstOfRules; resource < multipliers.Length; resource++)
        {
            var along = mix.Fresh * _excess[resource] + mix.Kept * _direction[resource];
            var blocked = along < 0 && multipliers[resource] == 0;
            _direction[resource] = blocked && mix.Fresh == 1 ? 0 : along;
            length += blocked ? 0 : _scale * along * along;
        }

        return length;
    }

    /// <summary>
    /// Goes on past the chain's last candidate for as long as those so far are shown too often by more than one.
    /// </summary>
    private void TurnChain(int head, Mix mix, ref double length)
    {
        var multipliers = _multipliers.Values;
        var worse = _candidates.Worse;
        var excess = 0.0;
        var pastLast = false;
        for (var j = head; j != None && !(pastLast && excess <= 1); j = worse[j])
        {
            excess = excess + _excess[j] - 1;
            _excess[j] = 0;
            var along = mix.Fresh * excess + mix.Kept * _direction[j];
            var blocked = along < 0 && multipliers[j] <= (worse[j] == None ? 0 : multipliers[worse[j]]);
            _direction[j] = blocked && mix.Fresh == 1 ? 0 : along;
            length += blocked ? 0 : ScaleOf(j) * along * along;
            pastLast |= j == _last[head];
            if (pastLast)
                _last[head] = j;
        }
    }

    private void Step(double size)
    {
        var multipliers = _multipliers.Edit();
        for (var resource = _multipliers.FirstOfRules; resource < multipliers.Length; resource++)
            multipliers[resource] = double.MaxNative(multipliers[resource] + size * _scale * _direction[resource], 0);
        foreach (var head in _heads.AsSpan(0, _headCount))
        {
            var ofWorseBefore = 0.0;
            var moved = 0.0;
            for (var j = _last[head]; j != None; j = _candidates.Better[j])
            {
                moved += double.MaxNative(multipliers[j] - ofWorseBefore + size * ScaleOf(j) * _direction[j], 0);
                ofWorseBefore = multipliers[j];
                multipliers[j] = moved;
            }
        }
    }

    /// <summary>
    /// How far a candidate's multiplier moves against that of the next in its chain, for each unit of excess.
    /// </summary>
    private double ScaleOf(int candidate)
    {
        var worse = _candidates.Worse[candidate];
        return worse == None
            ? _scale
            : double.MinNative(_candidates.Value[candidate] - _candidates.Value[worse], _scale);
    }

    /// <summary>The shares of the newest excess and of the last direction in the next direction.</summary>
    private readonly record struct Mix(double Fresh, double Kept);
}
