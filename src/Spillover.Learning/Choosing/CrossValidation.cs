// Tunes and scores candidates on some pages. Every page is predicted once, by a fit to the other four fifths, and a
// candidate's score is its log-loss on all of them.

using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

internal sealed class CrossValidation(Pages pages, CancellationToken cancellation)
{
    private const double LeastShrinkage = 0.125;
    private const double MostShrinkage = 256;

    // A smaller gain over the whole log isn't worth another step.
    private const double LeastGainInNats = 0.2;

    // Past this, the counts of each fold are made anew for each fit.
    private const int MostRowsToKeepCounts = 2_000_000;

    private readonly (double, double)[]?[] _counts = new (double, double)[Pages.Folds][];
    private Parameters? _nodes;

    public Pages Pages => pages;

    public Folds Fit(Candidate candidate, Folds? near)
    {
        if (_nodes?.Type != candidate.Type)
            _nodes = new Parameters(pages, candidate.Type);
        return new Folds(_nodes, candidate, CountsWithout, near, cancellation);
    }

    /// <summary>Tunes the shrinkage of qualities, which the other types then keep.</summary>
    public Folds Position(Candidate start) => Tune(Fit(start, near: null), Level.Quality, Level.Query, Level.Scale);

    /// <summary>
    /// One type at several windows. The shrinkage is tuned on the best of them and then offered to the others, since
    /// too little of it makes a wrong window look best.
    /// </summary>
    public List<Folds> Rivals(Folds position, ClickModelType type, int?[] windows)
    {
        var rivals = new List<Folds>();
        foreach (var window in windows)
            rivals.Add(
                Fit(position.Settings with { Type = type, Window = window }, rivals.LastOrDefault() ?? position)
            );

        var first = Best(rivals);
        var tuned = Tune(first, Level.Link, Level.GroupLink);
        if (tuned != first)
            rivals = rivals.ConvertAll(rival =>
                rival == first
                    ? tuned
                    : Best([rival, Fit(tuned.Settings with { Window = rival.Settings.Window }, tuned)])
            );

        var top = Best(rivals);
        if (Diagnostics.HasEmptyAdSlots(pages.Log))
            rivals[rivals.IndexOf(top)] = Best([top, Fit(top.Settings with { EmptySlot = EmptySlot.Resets }, top)]);
        return rivals;
    }

    private static Folds Best(List<Folds> candidates) => candidates.MinBy(candidate => candidate.Nats)!;

    private (double, double)[] CountsWithout(int fold) =>
        pages.Rows > MostRowsToKeepCounts ? pages.CountsWithout(fold) : _counts[fold] ??= pages.CountsWithout(fold);

    /// <summary>Climbs each shrinkage in turn, by factors of 4 and then of 2.</summary>
    private Folds Tune(Folds best, params Level[] levels)
    {
        foreach (var level in levels.Where(best.Fits[0].Nodes.Tree.Has))
        {
            var tried = new HashSet<double> { best.Settings.ShrinkageOf(level) };
            foreach (var step in (double[])[4, 0.25, 2, 0.5])
            {
                while (Step(best, level, step, tried) is { } better)
                    best = better;
            }
        }

        return best;
    }

    private Folds? Step(Folds from, Level level, double step, HashSet<double> tried)
    {
        var shrinkage = Math.Clamp(from.Settings.ShrinkageOf(level) * step, LeastShrinkage, MostShrinkage);
        if (!tried.Add(shrinkage))
            return null;
        var next = Fit(from.Settings.With(level, shrinkage), from);
        return next.Nats < from.Nats - LeastGainInNats ? next : null;
    }
}
