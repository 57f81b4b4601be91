using Spillover.Allocation.Exact.Model;

namespace Spillover.Allocation.Exact.Slots.Bundles;

/// <summary>A bundle's centre, and the slates of its recent planes with their scores.</summary>
internal sealed record Snapshot(double[] Multipliers, List<(int[] Slate, double Score)> Slates);

/// <summary>The slate behind each of a bundle's planes.</summary>
internal sealed class PlaneSlates(Problem problem, Planes planes)
{
    // A plane that has gone without a portion for so many steps is not worth handing on.
    private const int MostIdleSteps = 10;

    private readonly int[] _slates = problem.Market.Scratch.Dirty<int>(Planes.Most * problem.Market.Slots);
    private readonly (int Length, double Score)[] _entries = problem.Market.Scratch.Dirty<(int, double)>(Planes.Most);

    public void Set(int plane, ReadOnlySpan<int> slate, double score)
    {
        slate.CopyTo(_slates.AsSpan(plane * problem.Market.Slots));
        _entries[plane] = (slate.Length, score);
    }

    public List<(int[] Slate, double Score)> Recent() =>
        [
            .. Enumerable
                .Range(0, planes.Count)
                .Where(plane => planes.IdleSteps(plane) < MostIdleSteps)
                .Select(plane => (Of(plane).ToArray(), _entries[plane].Score)),
        ];

    /// <summary>The candidates that the planes' mix shows, and how often on average.</summary>
    public List<(int Candidate, double Mean)> MeanUses()
    {
        var means = new double[problem.Candidates.Count + 1];
        for (var plane = 0; plane < planes.Count; plane++)
        {
            foreach (var j in Of(plane))
                means[j] += planes.Portions[plane];
        }

        return [.. Enumerable.Range(0, problem.Candidates.Count).Where(j => means[j] > 0).Select(j => (j, means[j]))];
    }

    private ReadOnlySpan<int> Of(int plane) => _slates.AsSpan(plane * problem.Market.Slots, _entries[plane].Length);
}
