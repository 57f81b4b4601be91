using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Relaxations;
using Spillover.Runtime;

namespace Spillover.Allocation.Exact.Slots;

/// <summary>
/// The candidates as the search lists them. The few that have a discount are listed one by one. The others are plain,
/// and a whole class of them is bounded at once, by its highest value and its least penalty.
/// </summary>
internal sealed class SearchTables
{
    private const double Endless = 1e100;

    private readonly Problem _problem;
    private readonly Multipliers _multipliers;
    private readonly Candidates _candidates;
    private readonly int[] _firstPlain;
    private PenalisedCandidate[] _penalised = [];

    public SearchTables(Problem problem, Multipliers multipliers, Deadline deadline)
    {
        var scratch = problem.Market.Scratch;
        _problem = problem;
        _multipliers = multipliers;
        _candidates = problem.Candidates;
        _firstPlain = scratch.Dirty<int>(_candidates.Stride);
        Discounts = new Discounts(problem, multipliers, deadline);
        PlainValue = scratch.Zeroed<double>(_candidates.Stride);
        PlainPenalty = scratch.Filled(_candidates.Stride, Endless);
    }

    public Discounts Discounts { get; }

    /// <summary>For each class, the highest value of a plain candidate.</summary>
    public double[] PlainValue { get; }

    /// <summary>For each class, the least penalty of a plain candidate.</summary>
    public double[] PlainPenalty { get; }

    /// <summary>In the order of the discounts.</summary>
    public ReadOnlySpan<PenalisedCandidate> Penalised => _penalised.AsSpan(0, Discounts.Penalised.Length);

    /// <summary>A class's candidates from its first plain one on.</summary>
    public ReadOnlySpan<int> FromFirstPlain(int c) => _candidates.Members(c)[_firstPlain[c]..];

    /// <summary>Call after the relaxation is built, and before <see cref="Update"/>.</summary>
    public void Start(bool withDiscounts)
    {
        Discounts.Start(none: !withDiscounts);

        // Otherwise a plain candidate has no penalty.
        if (_problem.Constraints.Any || _multipliers.Limits.Count > 0 || !withDiscounts)
            FindLeastPenalties();
        else
            Array.Clear(PlainPenalty, 0, _candidates.Classes);
    }

    /// <summary>Takes in the candidates' present values.</summary>
    public void Update(Relaxation relaxation)
    {
        Discounts.Update(relaxation);
        FindFirstPlain();
        var penalties = _multipliers.Penalty;
        _problem.Market.Scratch.Grow(ref _penalised, Discounts.Penalised.Length);
        foreach (var j in Discounts.Penalised)
        {
            var c = _candidates.Class[j];
            _penalised[Discounts.Column[j] - 1] = new PenalisedCandidate(
                _candidates.Value[j],
                penalties[j] - PlainPenalty[c],
                j,
                c
            );
        }
    }

    private void FindFirstPlain()
    {
        var column = Discounts.Column;
        _candidates.TopValue.AsSpan(0, _candidates.Classes).CopyTo(PlainValue);
        _firstPlain.AsSpan(0, _candidates.Classes).Clear();
        foreach (var j in Discounts.Penalised)
        {
            var c = _candidates.Class[j];
            var members = _candidates.Members(c);
            ref var first = ref _firstPlain[c];
            while (first < members.Length && column[members[first]] > 0)
                first++;
            PlainValue[c] = first < members.Length ? _candidates.Value[members[first]] : -Endless;
        }
    }

    private void FindLeastPenalties()
    {
        var column = Discounts.Column;
        var penalties = _multipliers.Penalty;
        for (var c = 0; c < _candidates.Classes; c++)
        {
            var least = Endless;
            foreach (var j in _candidates.Members(c))
                least = column[j] == 0 ? double.MinNative(least, penalties[j]) : least;
            PlainPenalty[c] = least == Endless ? 0 : least;
        }
    }
}

/// <summary>
/// A candidate that has a discount. <paramref name="Extra"/> is its penalty less its class's least plain one.
/// </summary>
internal readonly record struct PenalisedCandidate(double Value, double Extra, int Candidate, int Class);
