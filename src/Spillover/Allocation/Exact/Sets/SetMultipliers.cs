// A multiplier of 0 or more for each resource. An ad's reduced value is its value less multiplier × what it uses. A set
// within the limits is then worth at most its reduced values + multiplier × capacity, whatever the multipliers are. The
// limit on the number of ads needs no steps: the best multiplier for it is the reduced value of the first ad left out.
//
// The others move by subgradient steps with some momentum, each by a share of what would close the slack.

using System.Diagnostics;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Vectors;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Sets;

internal sealed class SetMultipliers(SetProblem problem)
{
    private const double Momentum = 0.6;
    private const double Slowing = 0.7;

    private readonly int _mostAds = problem.Constraints.MostAds;
    private readonly double[] _direction = new double[problem.Capacities.Length];
    private readonly double[] _best = new double[problem.Capacities.Length];

    // The candidates of the highest reduced values above 0, from the best: one more than a set may have.
    private readonly int[] _top = new int[problem.Constraints.MostAds + 1];
    private int _topCount;

    public double[] Values { get; } = new double[problem.Capacities.Length];

    /// <summary>Each candidate's reduced value, but for <see cref="OfCount"/>.</summary>
    public double[] Reduced { get; } = new double[problem.Count];

    /// <summary>The multiplier on the number of ads.</summary>
    public double OfCount => _topCount > _mostAds ? Reduced[_top[_mostAds]] : 0;

    private ReadOnlySpan<int> Relaxed => _top.AsSpan(0, Math.Min(_topCount, _mostAds));

    /// <summary>
    /// Leaves the multipliers where the bound was lowest, and returns that. The search gets a set to try now and then.
    /// </summary>
    public double Improve(int rounds, SetSearch search, Deadline deadline)
    {
        var lowest = double.PositiveInfinity;
        var pace = 1.0;
        var stalled = 0;
        var patience = Math.Max(3, rounds / 16);
        Array.Clear(_direction);
        for (var round = 0; round <= rounds; round++)
        {
            var bound = Evaluate();
            stalled = bound < lowest ? 0 : stalled + 1;
            if (stalled == 0)
            {
                lowest = bound;
                Values.CopyTo(_best, 0);
            }
            else if (stalled % patience == 0)
            {
                pace *= Slowing;
            }

            if (round % 4 == 0)
                search.Offer(_top.AsSpan(0, _topCount));
            if (lowest <= search.Cutoff || deadline.Spend(8L * problem.Count))
                break;
            Step(pace * (Math.Min(bound, 2 * lowest - search.BestScore) - search.BestScore));
        }

        _best.CopyTo(Values, 0);
        return Evaluate();
    }

    /// <summary>Works out the reduced values, and returns the bound.</summary>
    public double Evaluate()
    {
        Debug.Assert(Multipliers.AreValid(Values), "a bound holds only at multipliers of 0 or more");
        var multipliers = Values;
        var reduced = Reduced;
        var uses = problem.AllUses;
        var users = problem.Users.AsSpan(0, uses.Length);
        problem.Value.CopyTo(reduced, 0);
        for (var i = 0; i < uses.Length; i++)
            reduced[users[i]] -= multipliers[uses[i].Resource] * uses[i].Amount;

        var least = 0.0;
        _topCount = 0;
        for (var j = 0; j < reduced.Length; j++)
        {
            if (reduced[j] > least)
                least = Insert(j);
        }

        var bound = Dense.Dot(multipliers, problem.Capacities);
        foreach (var j in Relaxed)
            bound += Reduced[j];
        return bound;
    }

    /// <summary>Returns what the next candidate must beat to be among the best.</summary>
    private double Insert(int candidate)
    {
        _topCount = Math.Min(_topCount + 1, _top.Length);
        var at = _topCount - 1;
        for (; at > 0 && Reduced[_top[at - 1]] < Reduced[candidate]; at--)
            _top[at] = _top[at - 1];
        _top[at] = candidate;
        return OfCount;
    }

    /// <summary>Steps so far along the excess that a linear bound would fall by <paramref name="drop"/>.</summary>
    private void Step(double drop)
    {
        var direction = _direction;
        var values = Values;
        var capacities = problem.Capacities;
        for (var resource = 0; resource < direction.Length; resource++)
            direction[resource] = Momentum * direction[resource] - capacities[resource];
        foreach (var j in Relaxed)
        {
            foreach (var use in problem.Uses(j))
                direction[use.Resource] += use.Amount;
        }

        // A multiplier of 0 can't fall. Which are 0 is hard to predict, so this takes no jumps.
        for (var resource = 0; resource < direction.Length; resource++)
            direction[resource] = double.MaxNative(direction[resource], -1e100 * values[resource]);
        var length = Dense.Dot(direction, direction);
        if (length <= 1e-9)
            return;
        var size = drop / length;
        for (var resource = 0; resource < direction.Length; resource++)
            values[resource] = double.MaxNative(0, values[resource] + size * direction[resource]);
    }
}
