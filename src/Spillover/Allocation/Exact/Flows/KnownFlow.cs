using System.Diagnostics;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Flows;

/// <summary>A <see cref="KnownOptimum"/> as a solution of the program, to hold its rows and bounds to.</summary>
internal sealed class KnownFlow
{
    private readonly KnownOptimum _known;
    private readonly LinearProgram _linear;

    // A column for each slot down to the last ad. Of empty slots in a row, the program has only one.
    private readonly List<int> _columns = [];

    public KnownFlow(KnownOptimum known, FlowProgram program, int emptySlot)
    {
        _known = known;
        _linear = program.Linear;
        var last = new Arc(program.Top, Candidate: -1);
        foreach (var candidate in known.Slate.TrimEnd(emptySlot))
        {
            if (candidate == emptySlot && last.Candidate == emptySlot)
                continue;
            last = new Arc(_columns.Count == 0 ? program.Top : program.To(last), candidate);
            _columns.Add(Enumerable.Range(0, _linear.Columns).First(column => program[column] == last));
        }
    }

    /// <summary>Whether it is within a variable's limits as they now are.</summary>
    public bool Obeys(int variable)
    {
        var value =
            variable < _linear.Columns
                ? _columns.Count(column => column == variable)
                : _columns.Sum(column => _linear.Entry(variable - _linear.Columns, column));
        return value >= _linear.Lower[variable] && value <= _linear.Upper[variable];
    }

    /// <summary>At a node whose splits it obeys.</summary>
    [Conditional("DEBUG")]
    public void AssertHeld(double bound, double cutoff)
    {
        if (!_known.MustPass(cutoff))
            return;
        Debug.Assert(Enumerable.Range(_linear.Columns, _linear.Rows).All(Obeys), "a row shuts out the known optimum");
        Debug.Assert(_columns.All(column => _linear.Live.Contains(column)), "the known optimum lost a column");
        _known.AssertBound(bound, Part.Flows);
    }
}
