// Is it the order that a model has learnt? Its placebo predicts the same held-out rows with the same values, but takes
// the neighbours of each row from its page's other rows in a random order. If the pages were shuffled and order does
// nothing, the real order is just one more such draw. The model then does no better than its placebo, whatever else it
// has found, and however wrong it is about the rest.

using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

internal sealed class Placebo
{
    // More draws make the test sharper, which a long log doesn't need.
    private const int MostDraws = 8;
    private const int RowsToDraw = 2_000_000;

    private readonly Folds _folds;
    private readonly Pages _pages;
    private readonly ClickLog _log;
    private readonly SlotUse[] _uses;
    private readonly int _draws;

    private Placebo(Folds folds)
    {
        _folds = folds;
        _pages = folds.Fits[0].Nodes.Pages;
        _log = _pages.Log;
        _uses = _log.SlotUses();
        _draws = (int)Math.Clamp(RowsToDraw / ((long)_pages.All.Count * _log.HeldSlots.Length), 1, MostDraws);
    }

    /// <summary>A model's gain over its placebo; null where no other order changes a link, as with two ads.</summary>
    public static Gain? GainOf(Folds folds, CancellationToken cancellation)
    {
        var placebo = new Placebo(folds);
        var losses = new double[folds.LossOfPage.Length];
        var options = new ParallelOptions { CancellationToken = cancellation };
        Parallel.For(0, losses.Length, options, place => losses[place] = placebo.LossOfPage(place));

        var differs = losses.Zip(folds.LossOfPage).Any(page => Math.Abs(page.First - page.Second) > 1e-9 * page.Second);
        return differs ? Gain.Of(folds.LossOfPage, losses) : null;
    }

    private double LossOfPage(int place)
    {
        var (page, distinct) = _pages.All[place];
        var (_, length, at) = _pages.Distinct[distinct];
        var start = _log.PageStart[page];
        var fit = _folds.Fits[_pages.FoldOf(page)];
        var dice = new Dice(_log.PageHash[page]);
        Span<double> withoutLinks = stackalloc double[length];
        Span<int> order = stackalloc int[length];
        fit.RatesWithoutLinks(distinct, withoutLinks);

        var loss = 0.0;
        for (var draw = 0; draw < _draws; draw++)
        {
            Shuffle(order, start, dice);
            for (var i = 0; i < length; i++)
            {
                var attention = fit.Nodes.Grid is { } grid
                    ? AttentionIn(grid, fit, order, start, i)
                    : Attention(fit, order, start, i, fit.Reach(at + i));
                loss += Loss.Of(_log, start + i, fit.Capped(withoutLinks[i] * attention));
            }
        }

        return loss / _draws;
    }

    /// <summary>
    /// Deals a page's rows among the slots of the same use. A slot that never holds an ad keeps its row.
    /// </summary>
    private void Shuffle(Span<int> order, int start, Dice dice)
    {
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = start + i;
            var use = _uses[_log.Slot[start + i]];
            if (use == SlotUse.Results)
                continue;

            var other = dice.Roll(i + 1);
            while (_uses[_log.Slot[start + other]] != use)
                other = dice.Roll(i + 1);
            (order[i], order[other]) = (order[other], order[i]);
        }
    }

    /// <summary>
    /// The ad that stands in one place, once a row has changed places with whoever was dealt its own.
    /// </summary>
    private int AdIn(int other, ReadOnlySpan<int> order, int start, int place) =>
        _log.AdAt(
            other == place ? start + place
            : order[other] == start + place ? order[place]
            : order[other]
        );

    private double AttentionIn(GridLinks grid, ClickFit fit, ReadOnlySpan<int> order, int start, int place)
    {
        Span<int> ads = stackalloc int[order.Length];
        for (var other = 0; other < ads.Length; other++)
            ads[other] = AdIn(other, order, start, place);
        return grid.Attention(fit, start, ads, place);
    }

    /// <summary>The product of the links above a row.</summary>
    private double Attention(ClickFit fit, ReadOnlySpan<int> order, int start, int place, int reach)
    {
        var attention = 1.0;
        var below = _log.AdAt(start + place);
        for (var upper = place - 1; upper >= place - reach; upper--)
        {
            var above = AdIn(upper, order, start, place);
            attention *= fit[fit.Nodes.LinkBelow(start + upper, above, below)];
            below = above;
        }

        return attention;
    }
}
