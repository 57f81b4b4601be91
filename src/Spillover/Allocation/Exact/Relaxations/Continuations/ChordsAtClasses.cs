using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Vectors;

namespace Spillover.Allocation.Exact.Relaxations.Continuations;

/// <summary>Some chords over the link out of a slot, to be read at each class's own continuation.</summary>
internal sealed class ChordsAtClasses(Problem problem, int most)
{
    private readonly double[] _intercepts = problem.Market.Scratch.Dirty<double>(most + 1);
    private readonly double[] _slopes = problem.Market.Scratch.Dirty<double>(most + 1);
    private int _count;

    public void Add(double intercept, double slope)
    {
        _intercepts[_count] = intercept;
        _slopes[_count] = slope;
        _count++;
    }

    /// <summary>Writes the highest of them and 0 for each class, and forgets them.</summary>
    public void Read(int slot, Span<double> heights)
    {
        // The kernel takes them in pairs.
        if (_count % 2 == 1)
            Add(0, 0);
        ContinuationKernels.MaxAtPoints(
            _intercepts.AsSpan(0, _count),
            _slopes,
            problem.Links.ContinuationBounds(slot),
            heights
        );
        _count = 0;
    }
}
