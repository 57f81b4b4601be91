using Spillover.Learning.Fitting;

namespace Spillover.Learning.Choosing;

/// <summary>One candidate fitted once for each fold, without that fold's pages, and scored on them.</summary>
internal sealed class Folds
{
    public Folds(Pages pages, Candidate settings, Func<int, ClickFit> fitWithout, CancellationToken cancellation)
    {
        var losses = new Loss[Pages.Folds];
        var options = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        LossOfPage = new double[pages.All.Count];
        Parallel.For(0, Pages.Folds, options, fold =>
        {
            Fits[fold] = fitWithout(fold);
            losses[fold] = new Loss(pages.Log);
            ForEachHeldOut(fold, (page, row, rate) => LossOfPage[page] += losses[fold].Add(row, rate));
        });

        var loss = new Loss(pages.Log);
        Array.ForEach(losses, loss.Add);
        Nats = LossOfPage.Sum();
        Settings = settings with { LogLoss = loss.LogLoss, Perplexity = loss.Perplexity };
    }

    /// <summary>The candidate, with its log-loss and perplexity.</summary>
    public Candidate Settings { get; }

    public ClickFit[] Fits { get; } = new ClickFit[Pages.Folds];

    /// <summary>In the order of <see cref="Pages.All"/>.</summary>
    public double[] LossOfPage { get; }

    /// <summary>The loss of all pages.</summary>
    public double Nats { get; }

    /// <summary>Visits each row of a fold: its page's place, its number in the log, and its predicted rate.</summary>
    public void ForEachHeldOut(int fold, Action<int, int, double> visit)
    {
        var pages = Fits[fold].Nodes.Pages;
        var starts = pages.Log.PageStart;
        Span<double> rates = stackalloc double[pages.Log.Slots];
        for (var place = 0; place < pages.All.Count; place++)
        {
            var (page, distinct) = pages.All[place];
            if (pages.FoldOf(page) != fold)
                continue;
            Fits[fold].Rates(distinct, rates);
            for (var row = starts[page]; row < starts[page + 1]; row++)
                visit(place, row, rates[row - starts[page]]);
        }
    }

    /// <summary>The candidate, with its gain over another on the same pages.</summary>
    public Candidate Against(Folds other)
    {
        var gain = Gain.Of(LossOfPage, other.LossOfPage);
        return Settings with { Gain = gain.Mean, GainError = gain.Error };
    }
}
