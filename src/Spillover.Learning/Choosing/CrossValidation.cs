// Tunes and scores candidates on some pages. Every page is predicted once, by a fit to the other four fifths, and a
// candidate's score is its log-loss on all of them.

using System.Collections.Concurrent;
using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

internal sealed class CrossValidation(Pages pages, CancellationToken cancellation)
{
    // A smaller gain is mostly luck.
    private const double LeastPromiseInNats = 2;
    private const double StandardErrorsOfNeed = 2;

    // Past this, each fold's counts are made anew for each fit.
    private const int MostRowsToKeepCounts = 2_000_000;

    private readonly (double, double)[]?[] _counts = new (double, double)[Pages.Folds][];
    private readonly ConcurrentQueue<(double, double)[]> _spareCounts = [];
    private Parameters? _nodes;

    public Pages Pages => pages;

    public CancellationToken Cancellation => cancellation;

    /// <summary>An ad-ad model whose links tell little but whether two neighbours are of one group.</summary>
    public static Candidate OfRivalsAlone(Candidate position) =>
        position with
        {
            Type = ClickModelType.AdAd,
            Window = 1,
            HasAdPairs = false,
            LinkShrinkage = Tuning.MostShrinkage,
            GroupLinkShrinkage = Tuning.MostShrinkage,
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
            fold =>
                WithCountsWithout(fold, counts => new ClickFit(
                    nodes,
                    candidate,
                    counts,
                    near?.Fits[fold].StartFor(nodes) ?? [],
                    cancellation
                )),
            cancellation
        );
    }

    /// <summary>Tunes the shrinkage of qualities, which the other types then keep.</summary>
    public Folds Position(Candidate start) => Tune(Fit(start, near: null), Level.Quality, Level.Query, Level.Scale);

    /// <summary>What links must beat: position, with terms for who else is on the page if they help it.</summary>
    public Folds Baseline(Folds position)
    {
        var even = Fit(position.Settings with { Presence = PresenceWeight.Even }, position);
        even = Tune(even, Level.Presence);
        var bySlot = Fit(even.Settings with { Presence = PresenceWeight.BySlot }, even);
        var best = bySlot.Nats < even.Nats ? Tune(bySlot, Level.Presence) : even;
        return ShowsPromise(best, position) ? best : position;
    }

    /// <inheritdoc cref="ClickFit.WithoutPresence"/>
    public Folds WithoutPresence(Folds folds) =>
        new(
            pages,
            folds.Settings with
            {
                Presence = PresenceWeight.None,
            },
            fold => WithCountsWithout(fold, counts => folds.Fits[fold].WithoutPresence(counts, cancellation)),
            cancellation
        );

    /// <summary>
    /// One type at several windows. The settings are tuned on the best of them. If it shows promise they are then
    /// offered to the others, since too little shrinkage makes a wrong window look best.
    /// </summary>
    public List<Folds> Rivals(Folds baseline, ClickModelType type, int?[] windows)
    {
        var rivals = new List<Folds>();
        foreach (var window in windows)
        {
            var near = rivals.LastOrDefault() ?? baseline;
            rivals.Add(Fit(baseline.Settings with { Type = type, Window = window }, near));
        }

        var first = Best(rivals);
        var tuned = WithPresenceOnlyIfNeeded(first);
        tuned = Tune(tuned, Level.Link, Level.GroupLink);
        tuned = WithAdPairsOnlyIfNeeded(tuned, baseline);
        rivals[rivals.IndexOf(first)] = tuned;
        if (tuned != first && ShowsPromise(tuned, baseline))
            rivals = rivals.ConvertAll(rival => rival == tuned ? rival : WithSettingsOf(tuned, rival));

        var top = Best(rivals);
        if (type != ClickModelType.Neighbours && Diagnostics.HasEmptyAdSlots(pages.Log))
            rivals[rivals.IndexOf(top)] = Best([top, Fit(top.Settings with { EmptySlot = EmptySlot.Resets }, top)]);
        return rivals;
    }

    private static bool ShowsPromise(Folds rival, Folds baseline) => rival.Nats < baseline.Nats - LeastPromiseInNats;

    private static Folds Best(List<Folds> candidates) => candidates.MinBy(candidate => candidate.Nats)!;

    /// <summary>A rival keeps its own settings only if they do better, and have no terms that tuning dropped.</summary>
    private Folds WithSettingsOf(Folds tuned, Folds rival)
    {
        var offered = Fit(tuned.Settings with { Window = rival.Settings.Window }, tuned);
        var hasSameTerms = tuned.Settings.Presence == rival.Settings.Presence && tuned.Settings.HasAdPairs;
        return hasSameTerms ? Best([rival, offered]) : offered;
    }

    /// <summary>
    /// Links that are real explain what presence seemed to. They are then found better without it, and served as they
    /// were scored.
    /// </summary>
    private Folds WithPresenceOnlyIfNeeded(Folds rival)
    {
        if (rival.Settings.Presence == PresenceWeight.None)
            return rival;

        var without = Fit(rival.Settings with { Presence = PresenceWeight.None }, rival);
        var gain = Gain.Of(rival.LossOfPage, without.LossOfPage);
        return gain.IsSure(StandardErrorsOfNeed) ? rival : without;
    }

    /// <summary>
    /// Ads make so many pairs that some links of their own fit by luck, and the best slate seeks those out. Where pages
    /// differ, they would also learn what two ads together tell of a page. So they need a sure gain, unless they are
    /// the only sign of an effect, which the contest then judges.
    /// </summary>
    private Folds WithAdPairsOnlyIfNeeded(Folds rival, Folds baseline)
    {
        if (rival.Settings.Type is not (ClickModelType.AdAd or ClickModelType.Neighbours))
            return rival;

        var without = Fit(rival.Settings with { HasAdPairs = false }, rival);
        var areOnlySign = rival.Settings.Presence == PresenceWeight.None && !ShowsPromise(without, baseline);
        var gain = Gain.Of(rival.LossOfPage, without.LossOfPage);
        return areOnlySign || gain.IsSure(Contest.StandardErrorsToWin) ? rival : without;
    }

    private ClickFit WithCountsWithout(int fold, Func<(double, double)[], ClickFit> fitTo)
    {
        if (pages.Rows <= MostRowsToKeepCounts)
            return fitTo(_counts[fold] ??= pages.CountsWithout(fold));
        var counts = pages.CountsWithout(fold, _spareCounts.TryDequeue(out var spare) ? spare : null);
        var fit = fitTo(counts);
        _spareCounts.Enqueue(counts);
        return fit;
    }

    private Folds Tune(Folds best, params Level[] levels)
    {
        foreach (var level in levels.Where(best.Fits[0].Nodes.Tree.Has))
            best = new Tuning(best, level, Fit).Best();
        return best;
    }
}
