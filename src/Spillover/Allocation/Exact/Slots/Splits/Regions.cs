// Proves a solve region by region. At first there is one, with all slates. Where the prover finds that its bound rests
// on a fraction of some ads, the region is split on their count, and each side gets multipliers of its own.
//
// The two sides hold every slate between them. The search's cuts keep some optimal slate whatever the region, and a
// transposition only ever puts another order of the same ads in its place. So that slate is found in its own region.
//
// Splits on lengths are kept, each side with its multipliers, and later pivots start from those sides.

using System.Diagnostics;
using Spillover.Allocation.Exact.Heuristics;
using Spillover.Allocation.Exact.Model;
using Spillover.Allocation.Exact.Penalties;
using Spillover.Allocation.Exact.Slots.Bundles;
using Spillover.Allocation.Exact.Solving;

namespace Spillover.Allocation.Exact.Slots.Splits;

internal sealed class Regions(Problem problem, Multipliers multipliers, Solve solve, Greedy greedy, Prover prover)
{
    private readonly MultiplierGuess _guess = new(problem, multipliers);
    private readonly Region _whole = new(new WarmStart(problem, multipliers));
    private ReadOnlyMemory<int> _chosen;

    /// <summary>Whether any solve has needed a split.</summary>
    public bool HasSplit { get; private set; }

    /// <summary>
    /// Starts from the incumbent. Returns a bound, which is at most the cutoff unless the time ran out.
    /// </summary>
    public double ProveSlate()
    {
        var good = greedy.Complete([]);
        _guess.Guess(good);
        _guess.Fit(good);
        return Prove(_whole, prover.TakeFirstTurn(isPivot: false));
    }

    /// <summary>The same at a pivot's values, given the chosen slate.</summary>
    public double ProvePivot(ReadOnlyMemory<int> chosen)
    {
        Debug.Assert(multipliers.Limits.Count == 0, "a solve starts with all slates");
        _chosen = chosen;
        return Revisit(_whole);
    }

    private double Revisit(Region region)
    {
        if (region.Split is not null)
            return ProveSides(region, double.PositiveInfinity, parent: null);
        region.Start!.Load(greedy.Rated(_chosen.Span));
        prover.Bundle.Forget();
        if (region != _whole)
            return Prove(region, double.PositiveInfinity);
        _guess.Fit(greedy.Rated(solve.Incumbent.Shown));
        return Prove(region, prover.TakeFirstTurn(isPivot: true));
    }

    private double Prove(Region region, double bound)
    {
        var split = prover.TakeTurns(ref bound);
        var snapshot = split is null ? null : prover.Bundle.TakeSnapshot();
        if (prover.Bundle.IsStarted || _chosen.IsEmpty)
            region.Start?.Save();
        if (split is null)
            return bound;
        HasSplit = true;
        var parent = split.Lasts && region.Start is not null ? region : new Region(start: null);
        parent.Split = split;
        parent.FirstSide = split.NearerSide;
        parent.Sides = [new Region(parent.Start?.Copy()), new Region(parent.Start?.Copy())];
        return ProveSides(parent, bound, snapshot);
    }

    /// <summary>New sides start from their parent's bundle. The side that last had a better slate goes first.</summary>
    private double ProveSides(Region region, double bound, Snapshot? parent)
    {
        var limits = multipliers.Limits;
        var highest = 0.0;
        Debug.Assert(region.Split!.Side(1).Count == region.Split.Side(0).Count + 1, "no count lies between the sides");
        foreach (var side in (ReadOnlySpan<int>)[region.FirstSide, 1 - region.FirstSide])
        {
            if (!solve.IsOpen(bound))
                return bound;
            var before = solve.Incumbent.Score;
            limits.Push(region.Split!.Side(side));
            if (parent is not null)
                prover.Bundle.Resume(parent);
            highest = Math.Max(
                highest,
                parent is null ? Revisit(region.Sides[side]) : Prove(region.Sides[side], bound)
            );
            limits.Pop();
            if (solve.Incumbent.Score > before)
                region.FirstSide = side;
        }

        return Math.Max(highest, solve.Incumbent.Score);
    }

    /// <param name="start">Null if the region serves one solve only.</param>
    private sealed class Region(WarmStart? start)
    {
        public WarmStart? Start => start;

        public CountSplit? Split { get; set; }

        public Region[] Sides { get; set; } = [];

        public int FirstSide { get; set; }
    }
}
