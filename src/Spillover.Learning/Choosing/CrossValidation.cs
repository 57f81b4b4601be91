// Tunes and scores candidates on some pages. Every page is predicted once, by a fit to the other four fifths, and a
// candidate's score is its log-loss on all of them.

using System.Collections.Concurrent;
using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

internal sealed class CrossValidation(Pages pages, CancellationToken cancellation)
{
    private const double LeastShrinkage = 0.125;
    private const double MostShrinkage = 4096;

    // A smaller gain over the whole log isn't worth another step.
    private const double LeastGainInNats = 0.2;

    // Past this, each fold's counts are made anew for each fit.
    private const int MostRowsToKeepCounts = 2_000_000;

    private readonly (double, double)[]?[] _counts = new (double, double)[Pages.Folds][];
    private readonly ConcurrentQueue<(double, double)[]> _spareCounts = [];
    private Parameters? _nodes;

    public Pages Pages => pages;

    /// <summary>An ad-ad model whose links tell little but whether two neighbours are of one group.</summary>
    public static Candidate OfRivalsAlone(Candidate position) =>
        position with
        {
            Type = ClickModelType.AdAd,
            Window = 1,
            HasAdPairs = false,
            LinkShrinkage = MostShrinkage,
            GroupLinkShrinkage = MostShrinkage,
        };

    public Folds Fit(Candidate candidate, Folds? near)
    {
        if (_nodes?.Type != candidate.Type || _nodes.HasAdPairs != candidate.HasAdPairs)
            _nodes = new Parameters(pages, candidate);

        // A fold starts only from a fit without the same fold, so that none has seen the clicks that score it.
        var nodes = _nodes;
        return new Folds(
            pages,
            candidate,
            fold => FitWithout(fold, nodes, candidate, near?.Fits[fold].StartFor(nodes) ?? []),
            cancellation
        );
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

    private ClickFit FitWithout(int fold, Parameters nodes, Candidate candidate, double[] start)
    {
        if (pages.Rows <= MostRowsToKeepCounts)
            return new ClickFit(nodes, candidate, _counts[fold] ??= pages.CountsWithout(fold), start, cancellation);
        var counts = pages.CountsWithout(fold, _spareCounts.TryDequeue(out var spare) ? spare : null);
        var fit = new ClickFit(nodes, candidate, counts, start, cancellation);
        _spareCounts.Enqueue(counts);
        return fit;
    }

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
